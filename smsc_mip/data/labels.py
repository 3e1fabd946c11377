"""Columns and lists of labels."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import repeat
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arguments import distinct_labels, label_list, plain, some
from smsc_mip.arrays import Indices, indices
from smsc_mip.data.containers import standardised
from smsc_mip.errors import InputError, warn


def positions_in(
    cells: Iterable[Hashable], items: Iterable[Hashable] | None, name: str
) -> tuple[Indices, Sequence[Hashable]]:
    """Each cell's position among the labels: `items`, or else those that occur, in order."""
    column = standardised(cells, name)
    if not isinstance(column, pd.Series | np.ndarray) or column.ndim != 1:
        column = np.fromiter(column if type(column) is list else label_list(column, name), object)
    try:
        codes, distinct = pd.factorize(column)
    except (TypeError, NotImplementedError):
        cell = next(cell for cell in column if not pd.api.types.is_hashable(cell))
        raise InputError(
            f"{name} holds {plain(cell)!r}, which cannot be a label: it is unhashable. "
            "Give each label a row of its own, as DataFrame.explode does"
        ) from None
    if (empty := codes < 0).any():
        raise InputError(f"{name} has an empty cell in row {empty.argmax() + 1}")
    seen = label_list(distinct, name)
    if items is None and set(map(type, seen)) <= {str, int}:
        return codes, seen
    known = distinct_labels(dict.fromkeys(seen) if items is None else items, "items")
    places = look_up(seen, known)
    if (unknown := places < 0).any():
        raise InputError(f"{name} holds {some(picked(seen, unknown))}, which items lacks")
    return places[codes], list(known)


def look_up(labels: Iterable[Hashable], places: Mapping[Hashable, int]) -> Indices:
    """Each label's place, or -1."""
    return indices(map(places.get, labels, repeat(-1)))


def picked(labels: Sequence[Hashable], mask: Any) -> list[Hashable]:
    return [plain(labels[place]) for place in np.flatnonzero(mask).tolist()]


def selection(given: Any, items: Sequence[Hashable], name: str) -> list[Hashable]:
    """The labels in an argument such as `include`, which is easily mistaken for a mask."""
    if given is None:
        return []
    labels = label_list(standardised(given, name), name)
    flags = list(given.values()) if isinstance(given, Mapping) else labels
    if len(flags) != len(items) or not all(map(_is_flag, flags)):
        return labels
    advice = "It takes labels: pass [item for item, flag in zip(f.items, mask) if flag]"
    if isinstance(given, Mapping):
        if not all(flags):
            warn(f"{name} looks like a mask, but all its keys are read as labels. {advice}")
    elif not set(map(_typed, labels)) <= set(map(_typed, items)):
        raise InputError(f"{name} looks like a mask: {some(labels)}. {advice}")
    elif len(set(labels)) < len(labels):
        read = some(dict.fromkeys(labels))
        warn(f"{name} looks like a mask, but is read as the labels {read}. {advice}")
    return labels


def _is_flag(value: Any) -> bool:
    return isinstance(plain(value), int | float) and value in (0, 1)


def _typed(label: Hashable) -> tuple[bool, Hashable]:
    """True equals 1, but does not name the item 1."""
    return isinstance(label, bool), label
