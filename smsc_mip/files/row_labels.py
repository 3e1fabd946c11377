"""Which column labels a table's rows, and when that cannot be told."""

import re
from collections.abc import Collection
from itertools import pairwise
from typing import Literal

import numpy as np

from smsc_mip.arguments import some
from smsc_mip.errors import InputError
from smsc_mip.files.grid import Column
from smsc_mip.files.header import counts_up
from smsc_mip.files.layout import Layout, one_series
from smsc_mip.files.numerals import is_amount, is_number
from smsc_mip.files.text import warn_of_file
from smsc_mip.files.totals import is_total

#: The data: columns that are named, all the numbers, or all columns, with text as categories.
Wanted = Literal["named", "numbers", "categories"]

_SAMPLE_CELLS = 100  # enough to tell what a column holds
_NO_WORDS = ("true", "false", "inf", "nan", "n/a")
_ID = re.compile(r"(\b|_)(?i:id)$|[a-z]I[dD]$")
_NAME = re.compile(r"(\b|_)(name|label)$", re.IGNORECASE)
_REMARKS = re.compile(r"(remark|note|comment|description)s?|bemerkung(en)?", re.IGNORECASE)
_QUANTITY = re.compile(r"[-+−]?\d[\d.,]*(\s+\S+|%|[kcm]?m|mi|kg|min|h|s|°\w?)")


def is_remarks(layout: Layout, column: int) -> bool:
    """Is this a column of words under a name such as "Notes"?"""
    if not _REMARKS.fullmatch(layout.names[column]):
        return False
    own = layout.columns[column]
    return not own.has_numbers or (
        own.numbers is None and not all(map(is_number, own.texts[~own.empty]))
    )


def label_column(
    layout: Layout, data: Collection[int], ignored: Collection[int], *, single: bool, words: bool
) -> int | None:
    """The position of the row labels, or None if the rows go by position.

    `data` are the columns that were asked for by name. With `single`, one column of values is
    wanted; with `words`, a column of text may be data.
    """
    if single and len(layout.names) == 1:
        return None
    free = [c for c in range(1, len(layout.names)) if c not in data and c not in ignored]
    corner, first = layout.names[0], layout.columns[0]
    wanted: Wanted = "named" if data else "categories" if words else "numbers"
    if 0 in data:
        return _only(layout, _candidates(layout, free, wanted), "holds data")
    if not corner:
        return 0
    if first.numbers is None and not all(is_number(label) for label in first.texts if label):
        if is_remarks(layout, 0) and (first.empty.any() or not first.is_distinct):
            return _only(layout, _candidates(layout, free, wanted), "holds remarks")
        return 0
    if single and len(layout.names) == 2:
        swapped = not (data or words or layout.columns[1].has_numbers)
        return 1 if swapped and _candidates(layout, free, wanted) else 0
    if first.empty.all():
        raise InputError(
            f"the first column, {corner!r}, is empty, where the rows' labels belong; fill it, "
            f'or set index = false and drop = ["{corner}"]'
        )
    return _beside_numbers(layout, free, wanted)


def _beside_numbers(layout: Layout, free: list[int], wanted: Wanted) -> int | None:
    """The labels of a table whose first column holds numbers."""
    names, first = layout.names, layout.columns[0]
    whole = _is_whole(first) and not one_series(names)
    if whole and _ID.search(names[0]):
        return 0
    others = _candidates(layout, free, wanted)
    if whole and _rises(first):
        if len(others) != 1:
            return 0
        other = others[0]
        if wanted == "numbers" and not layout.columns[other].has_numbers:
            rest = [name for c, name in enumerate(names) if c != other]
            return other if one_series(rest) or _is_named_as_labels(names[other]) else 0
        if not counts_up(first.texts):
            warn_of_file(
                f"the numbers in the first column, {names[0]!r}, label the rows; confirm that with "
                f'index = true, or set index = "{names[other]}"'
            )
        return 0
    if len(others) == 1:
        return others[0]
    if not others and len(names) > 2 and not one_series(names):
        for column, rest in (0, names[1:]), (len(names) - 1, names[:-1]):
            odd_one = one_series(rest) and not is_total(names[column])
            if odd_one and column in (0, *free) and counts_up(layout.columns[column].texts):
                return column
    if layout.named and not others and (wanted == "named" or not whole):
        return None
    advice = f', or name their column, as in index = "{names[others[0]]}"' if others else ""
    raise InputError(
        f"the first column, {names[0]!r}, holds numbers ({some(first.texts, 3)}); say whether they "
        f"label the rows with index = true or index = false{advice}"
    )


def is_numbered_by_first(layout: Layout) -> bool:
    """Does the first column hold rising whole numbers, with no other to label the rows?"""
    first, rest = layout.columns[0], list(range(1, len(layout.names)))
    return _is_whole(first) and _rises(first) and not _candidates(layout, rest, "numbers")


def _is_whole(column: Column) -> bool:
    return not column.empty.any() and "".join(column.texts).isdecimal()


def _rises(column: Column) -> bool:
    if column.numbers is not None and (np.diff(column.numbers) > 0).all():
        return True
    return all((len(a), a) < (len(b), b) for a, b in pairwise(column.texts))


def _candidates(layout: Layout, free: list[int], wanted: Wanted) -> list[int]:
    """The columns that could label the rows. Those that are named as labels outrank the rest."""
    names, columns = layout.names, layout.columns
    named = [c for c in free if _is_named_as_labels(names[c])]
    found = [c for c in named if _has_words(columns[c]) and columns[c].is_distinct]
    found = found or [c for c in named if _ID.search(names[c]) and _is_whole(columns[c])]
    found = [c for c in found if columns[c].is_distinct]
    if found or wanted == "categories":
        return found
    others = [c for c in free if not is_remarks(layout, c)]
    others = [c for c in others if wanted == "named" or not columns[c].has_numbers]
    return [c for c in others if _has_words(columns[c]) and columns[c].is_distinct]


def _is_named_as_labels(name: str) -> bool:
    return bool(_ID.search(name) or _NAME.search(name))


def _has_words(column: Column) -> bool:
    """Are most cells words, rather than numbers, numbers with a unit or truth values?"""
    if column.numbers is not None:
        return False
    sample = [text for text in column.texts[:_SAMPLE_CELLS] if text]
    words = [text for text in sample if not (is_number(text) or is_amount(text))]
    words = [text for text in words if text.lower() not in _NO_WORDS]
    quantities = [_QUANTITY.fullmatch(text) for text in words]
    units = {quantity[1].strip() if quantity else None for quantity in quantities}
    return 2 * len(words) > len(sample) and (None in units or len(units) > 1)


def _only(layout: Layout, candidates: list[int], first: str) -> int | None:
    if len(candidates) > 1:
        names = [layout.names[c] for c in candidates]
        raise InputError(
            f"the first column {first}, and {some(names)} could each label the rows; choose one, "
            f'as in index = "{names[0]}", or go by position with index = false'
        )
    return candidates[0] if candidates else None
