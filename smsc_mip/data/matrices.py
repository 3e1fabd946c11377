"""Users' matrices as checked arrays, with errors that name the place."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Real
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy import sparse

from smsc_mip import limits
from smsc_mip.arguments import plain
from smsc_mip.arrays import Floats, Sparse, parts_of
from smsc_mip.data.frames import as_frame, column_labels, is_numbered, labelled_by_text, row_labels
from smsc_mip.data.vectors import vector_for
from smsc_mip.errors import InputError, warn

Entries = Literal["nonnegative", "cost", "finite", "probability"]

_RULES = {
    "nonnegative": (0.0, np.finfo(float).max, "finite and nonnegative"),
    "cost": (0.0, np.inf, "nonnegative, or inf for cannot serve"),
    "finite": (np.finfo(float).min, np.finfo(float).max, "finite"),
    "probability": (0.0, 1.0, "between 0 and 1"),
}


@dataclass(frozen=True)
class LabelledMatrix:
    """A labelled matrix whose columns are items. `values` is a float array or a CSC array."""

    values: Any
    rows: Sequence[Hashable]
    items: Sequence[Hashable]
    name: str
    #: True where a column labels the rows, so that a Series from the same frame has row numbers.
    relabelled: bool = False

    @property
    def is_sparse(self) -> bool:
        return bool(sparse.issparse(self.values))

    def dense(self) -> Floats:
        """The values as a new dense array."""
        if self.is_sparse:
            limits.require_dense_fits(len(self.rows), len(self.items), self.name)
            return np.asarray(self.values.toarray())
        return np.array(self.values)

    def csc(self) -> Sparse:
        """The nonzero values as a new CSC array."""
        matrix = sparse.csc_array(self.values, copy=True)
        matrix.eliminate_zeros()
        return matrix

    def per_row(self, data: Any, name: str) -> Floats:
        """One nonnegative number for each row; None means 1."""
        if self.relabelled and isinstance(data, pd.Series) and is_numbered(data.index):
            data = data.to_numpy()
        return vector_for(1.0 if data is None else data, self.rows, name, "row")


def read_matrix(
    data: Any, name: str, items: Iterable[Hashable] | None = None, entries: Entries = "nonnegative"
) -> LabelledMatrix:
    """Check a frame, an array, nested lists or a sparse matrix."""
    matrix = data if isinstance(data, LabelledMatrix) else _labelled(data, name, items)
    _check_entries(matrix, entries)
    return matrix


def read_costs(data: Any, items: Iterable[Hashable] | None) -> LabelledMatrix:
    """Check a matrix of costs, in which inf or an absent entry means cannot serve.

    The values are a new array, and dense ones are in column order.
    """
    if _is_plain_array(data):
        limits.require_dense_fits(len(data), data.shape[1], "cost")
        return read_matrix(_by_columns(data), "cost", items, "cost")
    cost = read_matrix(data, "cost", items, "cost")
    if not cost.is_sparse:
        converted = isinstance(data, pd.DataFrame) and all(t.kind in "biu" for t in data.dtypes)
        return cost if converted else replace(cost, values=_by_columns(cost.values))
    if len(cost.rows) == len(cost.items) > 1:
        stored = cost.values.tocoo()
        if not (stored.row == stored.col).any():
            warn(
                "cost is square and sparse, and stores no diagonal, so no site can serve itself: "
                "an absent entry means cannot serve, not 0. If rows and columns are the same "
                "places, store the zeros with cost.setdiag(0)"
            )
    return cost


def read_square(
    data: Any, name: str, items: Iterable[Hashable] | None, entries: Entries
) -> LabelledMatrix:
    """Check a symmetric item-by-item matrix. Labelled rows are matched to the columns."""
    if not sparse.issparse(data):
        data = labelled_by_text(as_frame(data, name))
    if isinstance(data, pd.DataFrame) and data.index.is_unique:
        for index in (data.index, data.index.astype(str)):
            if set(index) == set(data.columns):
                data = data.set_axis(index).loc[data.columns]
                break
    matrix = read_matrix(data, name, items, entries)
    if len(matrix.rows) != len(matrix.items):
        raise InputError(f"{name} must be square, but its shape is {matrix.values.shape}")
    values = matrix.dense()
    skew = np.abs(values - values.T)
    if skew.max() > 1e-6 * np.abs(values).max():
        a, b = (matrix.items[int(i)] for i in np.unravel_index(skew.argmax(), skew.shape))
        raise InputError(f"{name} must be symmetric, but ({a!r}, {b!r}) differs from its mirror")
    return LabelledMatrix((values + values.T) / 2, matrix.items, matrix.items, name)


def _is_plain_array(data: Any) -> bool:
    matrix = type(data) is np.ndarray and data.ndim == 2 and data.size > 0
    return matrix and data.dtype.kind in "biuf"


def _by_columns(values: Any) -> Floats:
    """A copy in column order. Turning a few rows at a time keeps the work in the cache."""
    if values.flags.f_contiguous:
        return np.array(values, dtype=float, order="F")
    copy = np.empty(values.shape, order="F")
    for part in parts_of(*values.shape):
        copy[part] = values[part]
    return copy


def _labelled(data: Any, name: str, items: Iterable[Hashable] | None) -> LabelledMatrix:
    if _is_plain_array(data):
        limits.require_dense_fits(len(data), data.shape[1], name)  # no frame: that would be slower
        values, rows = data.astype(float, copy=False), range(len(data))
        return LabelledMatrix(values, rows, column_labels(data, items, name), name)
    source = data if sparse.issparse(data) else as_frame(data, name)
    if source.ndim != 2 or 0 in source.shape:
        raise InputError(f"{name} needs rows and columns, but its shape is {source.shape}")
    if sparse.issparse(source):
        values, rows = _sparse(source, name), range(source.shape[0])
        return LabelledMatrix(values, rows, column_labels(source, items, name), name)
    frame = labelled_by_text(source)
    values, labels = _dense(frame, name), column_labels(frame, items, name)
    return LabelledMatrix(values, row_labels(frame), labels, name, relabelled=frame is not source)


def _sparse(source: Sparse, name: str) -> Sparse:
    limits.require_at_most(source.shape[0], limits.MAX_ROWS, name, "rows")
    limits.require_at_most(source.shape[1], limits.MAX_LABELS, name, "columns")
    if source.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold real numbers, not {source.dtype}")
    matrix = sparse.csc_array(source, dtype=float, copy=True)
    matrix.sum_duplicates()
    return matrix


def _dense(frame: pd.DataFrame, name: str) -> Floats:
    if all(dtype.kind in "biuf" for dtype in set(frame.dtypes)):  # also nullable and Arrow types
        plain_types = all(isinstance(dtype, np.dtype) for dtype in set(frame.dtypes))
        return frame.to_numpy(float) if plain_types else frame.to_numpy(float, na_value=np.nan)
    cells = frame.to_numpy()
    if cells.dtype.kind not in "biuf" and not set(map(type, cells.flat)) <= {int, float}:
        for (row, column), cell in np.ndenumerate(cells):
            if not isinstance(cell, Real | np.bool_ | Decimal) or isinstance(cell, np.timedelta64):
                place = f"row {plain(frame.index[row])!r}, column {plain(frame.columns[column])!r}"
                raise InputError(f"{name} has {plain(cell)!r} at {place}, which is not a number")
    return cells.astype(float, copy=False)


def _check_entries(matrix: LabelledMatrix, entries: Entries) -> None:
    low, high, rule = _RULES[entries]
    cells = matrix.values.data if matrix.is_sparse else matrix.values
    if not cells.size or (cells.min() >= low and cells.max() <= high):
        return
    first = int(np.argmin((cells >= low) & (cells <= high)))
    if matrix.is_sparse:
        row = matrix.values.indices[first]
        column = int(np.searchsorted(matrix.values.indptr, first, side="right")) - 1
    else:
        row, column = divmod(first, cells.shape[1])
    value = cells.flat[first]
    advice = ""
    if entries == "nonnegative" and value < 0:
        advice = ". Clip them at 0 (numpy.clip), or give costs to FacilityLocation.from_costs"
    raise InputError(
        f"{matrix.name} has {value:g} at row {matrix.rows[row]!r}, column "
        f"{matrix.items[column]!r}; its entries must be {rule}{advice}"
    )
