"""Array types, and the few array idioms that several layers share."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Sparse: TypeAlias = Any  # a SciPy sparse array; SciPy ships no types

_BLOCK_CELLS = 1_048_576  # 8 MB: no burden on memory, and enough to hide the cost of many calls


def indices(values: Iterable[int] = ()) -> Indices:
    return np.fromiter(values, dtype=np.intp)


def others(chosen: Indices, n: int) -> Indices:
    """The positions below n that are not chosen."""
    free = np.ones(n, dtype=bool)
    free[chosen] = False
    return free.nonzero()[0]


def indicator(chosen: Indices, n: int) -> Floats:
    x = np.zeros(n)
    x[chosen] = 1.0
    return x


def runs(starts: Indices, lengths: Indices) -> Indices:
    """The ranges [start, start + length), one after another."""
    shifts = starts - (np.cumsum(lengths) - lengths)
    return np.asarray(np.arange(lengths.sum(), dtype=np.intp) + np.repeat(shifts, lengths))


def column_entries(matrix: Sparse, columns: Indices) -> tuple[Indices, Indices, Floats]:
    """Some columns of a CSC matrix, as (place in `columns`, row, value) for each entry."""
    starts = matrix.indptr[columns]
    lengths = matrix.indptr[columns + 1] - starts
    entries = runs(starts, lengths)
    owners = np.repeat(np.arange(len(columns)), lengths)
    return owners, matrix.indices[entries], matrix.data[entries]


def sum_by(groups: Indices, values: Floats, size: int) -> Floats:
    """The total of the values in each of `size` groups."""
    return np.bincount(groups, values, size).astype(np.float64, copy=False)


def top_sum(values: Floats, count: int) -> float:
    """The sum of the `count` largest values."""
    if count <= 0:
        return 0.0
    if count < len(values):
        values = np.partition(values, -count)[-count:]
    return float(values.sum())


def parts_of(count: int, width: int, cells: int = _BLOCK_CELLS) -> list[slice]:
    """Split `count` lines of this width into blocks of about so many cells."""
    size = max(1, cells // max(1, width))
    return [slice(first, min(count, first + size)) for first in range(0, count, size)]


def fold_rows(fold: np.ufunc, array: Floats, rows: Indices, initial: float) -> Floats:
    """The greatest or least entry of each column among some distinct rows, with no large copy."""
    if len(rows) == len(array) or len(rows) * array.shape[1] <= _BLOCK_CELLS:
        block = array if len(rows) == len(array) else array[rows]
        return np.asarray(fold.reduce(block, axis=0, initial=initial), dtype=float)
    folded = np.full(array.shape[1], initial)
    for row in rows.tolist():
        fold(folded, array[row], out=folded)
    return folded
