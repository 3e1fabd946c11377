"""Array types, and the few array idioms that several layers share."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Sparse: TypeAlias = Any  # a SciPy sparse array; SciPy ships no types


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
