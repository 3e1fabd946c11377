"""Nonnegative numbers, one for each row or item: weights, costs and caps."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip import limits
from smsc_mip.arguments import distinct_labels, length, number, some
from smsc_mip.arrays import Floats
from smsc_mip.data.containers import standardised
from smsc_mip.data.frames import is_numbered, text_columns
from smsc_mip.data.labels import look_up, picked
from smsc_mip.errors import InputError


def as_vector(data: Any, name: str) -> Any:
    """A series of any library as a Series or an array; so too a frame that holds one vector."""
    vector = standardised(data, name)
    if isinstance(vector, pd.Index | pd.api.extensions.ExtensionArray):
        return vector.to_numpy()
    if not isinstance(vector, pd.DataFrame):
        return vector
    if vector.shape[1] == 2 and len(texts := text_columns(vector)) == 1:
        return vector.set_index(texts[0]).iloc[:, 0]
    if vector.shape[1] != 1:
        raise InputError(
            f"{name} has the columns {some(vector.columns)}; give one column of numbers, alone "
            "or beside one of text labels, or else a mapping"
        )
    has_index = isinstance(data, pd.DataFrame) or not is_numbered(vector.index)
    return vector.iloc[:, 0] if has_index else vector.iloc[:, 0].to_numpy()


def is_labelled(vector: Any) -> bool:
    return isinstance(vector, Mapping | pd.Series)


def is_sequence(vector: Any) -> bool:
    return isinstance(vector, list | tuple | range | np.ndarray) and getattr(vector, "ndim", 1) == 1


def read_vector(data: Any, name: str) -> tuple[Sequence[Hashable], Floats]:
    """Labels and nonnegative values from a mapping, a series or a sequence."""
    data = as_vector(data, name)
    labels: Sequence[Hashable]
    if is_labelled(data):
        labels = list(distinct_labels(data.keys(), name))
        cells = list(data.values()) if isinstance(data, Mapping) else data
    elif is_sequence(data):
        limits.require_at_most(length(data), limits.MAX_ROWS, name, "values")
        labels, cells = range(len(data)), data
    else:
        raise InputError(f"{name} must be a mapping, a Series or a one-dimensional array")
    return labels, nonnegative(cells, labels, name)


def nonnegative(cells: Any, labels: Iterable[Hashable], name: str) -> Floats:
    """A sequence as a new array of finite, nonnegative floats. `labels` name a bad cell."""
    if isinstance(cells, pd.Series):
        cells = cells.to_numpy() if cells.dtype.kind in "biuf" else cells.tolist()
    if isinstance(cells, np.ndarray) and (cells.dtype.kind not in "biuf" or np.ma.isMA(cells)):
        cells = cells.tolist() if cells.dtype.kind not in "mM" else list(cells)
    if isinstance(cells, np.ndarray) or all(map(_is_number_type, set(map(type, cells)))):
        with suppress(OverflowError, ValueError):
            values = np.array(cells, dtype=float)
            if (np.isfinite(values) & (values >= 0)).all():
                return values
    # Cell by cell, to name the first that is wrong.
    return np.array(
        [
            float(cell) if isinstance(cell, bool | np.bool_) else number(cell, f"{name}[{label!r}]")
            for label, cell in zip(labels, cells, strict=True)
        ]
    )


def _is_number_type(kind: type) -> bool:
    return issubclass(kind, Real | Decimal | np.bool_) and kind.__name__ != "timedelta64"


def vector_for(data: Any, labels: Sequence[Hashable], name: str, what: str) -> Floats:
    """One nonnegative number per label: from a number, by label, or else in order."""
    if isinstance(data, Real | Decimal):
        return np.full(len(labels), number(data, name))
    data = as_vector(data, name)
    if isinstance(data, pd.Series) and _same_labels(data.index, labels):
        return nonnegative(data, labels, name)
    given, values = read_vector(data, name)
    if not is_labelled(data):
        if len(values) != len(labels):
            raise InputError(f"{name} has {len(values)} values for {len(labels)} {what}s")
        return values
    if given == labels:
        return values
    places = look_up(labels, dict(zip(given, range(len(given)), strict=True)))
    if (missing := places < 0).any():
        raise InputError(
            f"{name} has no value for {what} {some(picked(labels, missing))}; it has {some(given)}"
        )
    return values[places]


def _same_labels(index: "pd.Index[Any]", labels: Sequence[Hashable]) -> bool:
    if len(index) != len(labels) or (index.nlevels == 1 and index.hasnans):
        return False
    return (
        index.equals(pd.Index(labels)) if isinstance(labels, range) else index.tolist() == [*labels]
    )
