"""Rows and columns of totals, known by their name or by their sums."""

from itertools import product

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.files.numerals import Texts

_CASES = (str.lower, str.capitalize, str.upper)
_WORDS = [
    *product(("", "grand ", "sub", "sub-"), ("total", "totals")),
    *product([""], ("sum", "summe", "gesamt", "mean", "average")),
]
#: Every usual spelling, since a set finds them among millions of labels faster than a pattern.
_TOTALS = frozenset(
    first(prefix) + second(word) + colon
    for (prefix, word), first, second, colon in product(_WORDS, _CASES, _CASES, ("", ":"))
)
_FEWEST_TERMS = 8  # fewer may add up to the last row by chance


def is_total(label: str) -> bool:
    return label.lower() in _TOTALS


def named_totals(labels: Texts) -> list[int]:
    """The positions of the labels such as "Total"."""
    if _TOTALS.isdisjoint(labels.flat):
        return []
    return [row for row, label in enumerate(labels.flat) if label in _TOTALS]


def ends_in_sums(values: Floats) -> bool:
    """Is the last row the sum of the others, and are there too many numbers for it to be chance?"""
    return _adds_up(values, max(_FEWEST_TERMS, 2 * values.shape[1]))


def confirms_totals(values: Floats) -> bool:
    """Is every number in the last row, which is named as totals, the sum of those above it?"""
    return _adds_up(values[:, ~np.isnan(values[-1])], 2)


def _adds_up(values: Floats, fewest_terms: int) -> bool:
    parts, last = values[:-1], values[-1]
    with np.errstate(all="ignore"):
        for some in slice(1), slice(None):  # the first column alone mostly settles it
            sums = parts[:, some].sum(axis=0, where=np.isfinite(parts[:, some]))
            if not np.allclose(sums, last[some], rtol=1e-6, atol=0):
                return False
    return len(parts) > 1 and bool(np.count_nonzero(parts[np.isfinite(parts)]) >= fewest_terms)
