"""Turn users' matrices and vectors into checked arrays, with errors that name the place."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy import sparse

from smsc_mip.arguments import distinct_labels, label_list, number, plain, some
from smsc_mip.arrays import Floats, Sparse
from smsc_mip.errors import InputError
from smsc_mip.limits import require_dense_fits

Entries = Literal["nonnegative", "cost", "finite", "probability"]

_RULES = {
    "nonnegative": (0.0, np.finfo(float).max, "finite and nonnegative"),
    "cost": (0.0, np.inf, "nonnegative, or inf for cannot serve"),
    "finite": (np.finfo(float).min, np.finfo(float).max, "finite"),
    "probability": (0.0, 1.0, "between 0 and 1"),
}


@dataclass(frozen=True)
class Matrix:
    """A labelled matrix whose columns are items. `values` is a float array or a CSC array."""

    values: Any
    rows: Sequence[Hashable]
    items: Sequence[Hashable]
    name: str

    @property
    def is_sparse(self) -> bool:
        return bool(sparse.issparse(self.values))

    def dense(self) -> Floats:
        """The values as a new dense array."""
        if self.is_sparse:
            require_dense_fits(len(self.rows), len(self.items), self.name)
            return np.asarray(self.values.toarray())
        return np.array(self.values)

    def csc(self) -> Sparse:
        """The nonzero values as a new CSC array."""
        matrix = sparse.csc_array(self.values, copy=True)
        matrix.eliminate_zeros()
        return matrix

    def per_row(self, data: Any, name: str) -> Floats:
        """One nonnegative number for each row; None means 1."""
        return vector_for(1.0 if data is None else data, self.rows, name, "row")


def read_matrix(
    data: Any, name: str, items: Iterable[Hashable] | None = None, entries: Entries = "nonnegative"
) -> Matrix:
    """Check a DataFrame, an array, nested lists or a sparse matrix."""
    if isinstance(data, Matrix):
        matrix = data
    else:
        source = data if sparse.issparse(data) else as_frame(data, name)
        if source.ndim != 2 or 0 in source.shape:
            raise InputError(f"{name} needs rows and columns, but its shape is {source.shape}")
        rows = source.index.tolist() if isinstance(source, pd.DataFrame) else range(source.shape[0])
        values = _sparse(source, name) if sparse.issparse(source) else _dense(source, name)
        matrix = Matrix(values, rows, column_labels(source, items, name), name)
    _check_entries(matrix, entries)
    return matrix


def read_square(data: Any, name: str, items: Iterable[Hashable] | None, entries: Entries) -> Matrix:
    """Check a symmetric item-by-item matrix. Labelled rows are matched to the columns."""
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
    return Matrix((values + values.T) / 2, matrix.items, matrix.items, name)


def read_vector(data: Any, name: str) -> tuple[Sequence[Hashable], Floats]:
    """Labels and nonnegative values from a mapping, a Series or a sequence."""
    labels: Sequence[Hashable]
    if isinstance(data, Mapping | pd.Series):
        labels = list(distinct_labels(data.keys(), name))
        cells = list(data.values()) if isinstance(data, Mapping) else data.tolist()
    elif isinstance(data, list | tuple | range | np.ndarray) and getattr(data, "ndim", 1) == 1:
        cells = data.tolist() if isinstance(data, np.ndarray) else list(data)
        labels = range(len(cells))
    else:
        raise InputError(f"{name} must be a mapping, a Series or a one-dimensional array")
    values = [
        float(cell) if isinstance(cell, bool) else number(cell, f"{name}[{label!r}]")
        for label, cell in zip(labels, cells, strict=True)
    ]
    return labels, np.array(values, dtype=float)


def vector_for(data: Any, labels: Sequence[Hashable], name: str, what: str) -> Floats:
    """One nonnegative number per label: from a number, by label, or else in order."""
    if isinstance(data, Real):
        return np.full(len(labels), number(data, name))
    given, values = read_vector(data, name)
    if not isinstance(data, Mapping | pd.Series):
        if len(values) != len(labels):
            raise InputError(f"{name} has {len(values)} values for {len(labels)} {what}s")
        return values
    places = {label: place for place, label in enumerate(given)}
    if missing := [plain(label) for label in labels if label not in places]:
        raise InputError(f"{name} has no value for {what} {some(missing)}; it has {some(given)}")
    return values[[places[label] for label in labels]]


def as_frame(data: Any, name: str) -> pd.DataFrame:
    """A DataFrame, an array or nested lists as a DataFrame of any cell type."""
    if not isinstance(data, pd.DataFrame):
        if isinstance(data, np.ma.MaskedArray):
            data = np.ma.filled(data.astype(float), np.nan)
        try:
            array = np.asarray(data)
        except ValueError:
            raise InputError(f"the rows of {name} differ in length") from None
        if array.ndim != 2:
            shape = f" of shape {array.shape}" if array.ndim else ""
            raise InputError(
                f"{name} must be a matrix, such as a DataFrame or a two-dimensional array, "
                f"not a {type(data).__name__}{shape}"
            )
        require_dense_fits(array.shape[0], array.shape[1], name)
        data = pd.DataFrame(array, copy=False)
    assert isinstance(data, pd.DataFrame)
    require_dense_fits(len(data), len(data.columns), name)
    return data


def column_labels(source: Any, items: Iterable[Hashable] | None, name: str) -> Sequence[Hashable]:
    """The columns' own labels, or `items` by position. A column never gets another's label."""
    own = source.columns.tolist() if isinstance(source, pd.DataFrame) else None
    if items is None:
        return range(source.shape[1]) if own is None else own
    named = label_list(items, "items")
    if len(named) != source.shape[1]:
        raise InputError(f"items has {len(named)} labels for {source.shape[1]} columns of {name}")
    if own is not None and not isinstance(source.columns, pd.RangeIndex) and set(own) & set(named):
        if strangers := sorted(set(own) - set(named), key=repr):
            raise InputError(f"{name} has the column {some(strangers)}, which items lacks")
        return own
    if isinstance(items, set | frozenset):
        raise InputError(f"items names the columns of {name} in order, so it cannot be a set")
    return named


def _sparse(source: Sparse, name: str) -> Sparse:
    if source.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold real numbers, not {source.dtype}")
    matrix = sparse.csc_array(source, dtype=float, copy=True)
    matrix.sum_duplicates()
    return matrix


def _dense(frame: pd.DataFrame, name: str) -> Floats:
    cells = frame.to_numpy()
    if cells.dtype.kind not in "biuf":
        for (row, column), cell in np.ndenumerate(cells):
            if not isinstance(cell, Real | np.bool_ | Decimal) or isinstance(cell, np.timedelta64):
                place = f"row {plain(frame.index[row])!r}, column {plain(frame.columns[column])!r}"
                raise InputError(f"{name} has {plain(cell)!r} at {place}, which is not a number")
    return cells.astype(float, copy=False)


def _check_entries(matrix: Matrix, entries: Entries) -> None:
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
