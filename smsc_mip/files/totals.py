"""Rows and columns of totals, known by their name or by their sums."""

import re

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.files.numerals import Texts

_TOTAL = re.compile(r"((grand |sub-?)?totals?|sum|summe|gesamt|mean|average):?", re.IGNORECASE)
_STEMS = ("total", "sum", "gesamt", "mean", "average")
_FEWEST_TERMS = 8  # fewer may add up to the last row by chance


def is_total(label: str) -> bool:
    return _TOTAL.fullmatch(label) is not None


def named_totals(labels: Texts) -> list[int]:
    """The positions of the labels such as "Total"."""
    listed = labels.tolist()
    joined = "\n".join(listed).lower()
    if not any(stem in joined for stem in _STEMS):  # much quicker than a match for each
        return []
    return [row for row, label in enumerate(listed) if _TOTAL.fullmatch(label)]


def ends_in_sums(values: Floats) -> bool:
    """Is the last row the sum of the others, and are there too many numbers for it to be chance?"""
    return _adds_up(values, max(_FEWEST_TERMS, 2 * values.shape[1]))


def confirms_totals(values: Floats) -> bool:
    """Is every number in the last row, which is named as totals, the sum of those above it?"""
    return _adds_up(values[:, ~np.isnan(values[-1])], 2)


def _adds_up(values: Floats, fewest_terms: int) -> bool:
    parts, last = values[:-1], values[-1]
    with np.errstate(all="ignore"):
        finite = np.isfinite(parts)
        if not np.allclose(parts.sum(axis=0, where=finite), last, rtol=1e-6, atol=0):
            return False
    return len(parts) > 1 and bool(np.count_nonzero(parts[finite]) >= fewest_terms)
