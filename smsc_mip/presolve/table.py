"""One way to read the entries of every structure that is made of rows."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Indices, Mask, Sparse, parts_of
from smsc_mip.presolve.parameters import SAMPLE
from smsc_mip.structures import ConcaveOfSums, MaxOfRows, Savings, Structure

_FREE_OF_COST = -1.0


class Table:
    """Benefits, loads or costs by row and item, with 0 where an item does nothing for a row.

    Costs are read as they are, since savings may have rounded their differences away. A cost of 0
    is shown as −1, which keeps their order.
    """

    def __init__(self, leaf: MaxOfRows | ConcaveOfSums) -> None:
        self.leaf, self.rows = leaf, leaf.rows
        #: Does an item add to a row even beside a better one?
        self.additive = isinstance(leaf, ConcaveOfSums)
        #: None where the weights are part of the entries.
        self.weights = leaf.weights if isinstance(leaf, Savings | ConcaveOfSums) else None
        self.unserved = leaf.unserved if isinstance(leaf, Savings) else None
        #: The factor that makes a better entry a larger one.
        self.sign = 1.0 if self.unserved is None else -1.0
        self._stored = _stored(leaf)
        self.is_sparse = bool(sparse.issparse(self._stored))

    @cached_property
    def matrix(self) -> Sparse:
        """The entries of a sparse table, as a CSC array with sorted rows and no stored 0."""
        stored = self._stored if self._stored.has_sorted_indices else self._stored.sorted_indices()
        if self.unserved is None:
            return stored
        matrix = stored.copy()
        matrix.data = self._shown(matrix.data, matrix.indices)
        matrix.eliminate_zeros()
        return matrix

    @cached_property
    def row_lengths(self) -> Indices:
        """How many entries each row has, at most."""
        if not self.is_sparse:
            return np.full(self.rows, self.leaf.n)
        return np.bincount(self.matrix.indices, minlength=self.rows)

    @property
    def width(self) -> int:
        """How many entries a row or a column has, at most."""
        column = np.diff(self.matrix.indptr).max() if self.is_sparse else self.rows
        return int(max(column, self.row_lengths.max()))

    def columns(self, items: Indices) -> Any:
        """Some items' entries, as a dense or sparse matrix with a column for each."""
        if self.is_sparse:
            return self.matrix[:, items]
        return self._shown(self._stored.T[items], slice(None)).T

    def blocks(self, items: Indices) -> Iterator[Any]:
        """The columns of some items, given in rising order, in blocks that fit in memory."""
        if not self.is_sparse:
            yield from (self.columns(items[part]) for part in parts_of(len(items), self.rows))
        else:
            yield self.matrix if len(items) == self.leaf.n else self.columns(items)

    def row_entries(self, rows: Indices) -> tuple[Indices, Indices, Floats]:
        """Some rows' entries, as (place in `rows`, item, entry)."""
        if self.is_sparse:  # a sample is not worth a copy of the whole in the other order
            return entries_of((self._by_row if len(rows) > SAMPLE else self.matrix)[rows])
        return entries_of(self._shown(self._stored[rows], rows[:, None]))

    def at(self, rows: Indices, items: Indices) -> Floats:
        """The entry for each pair of a row and an item."""
        if not self.is_sparse:
            return self._shown(self._stored[rows, items], rows)
        keys = items * self.rows + rows
        places = np.searchsorted(self._keys, keys).clip(max=len(self._keys) - 1)
        return np.where(self._keys[places] == keys, self.matrix.data[places], 0.0)

    def as_good(self, entries: Floats, others: Floats) -> Mask:
        """Is each entry at least as good as the other, which is not 0?"""
        return entries >= others if self.sign > 0 else (entries <= others) & (entries != 0)

    @cached_property
    def _by_row(self) -> Sparse:
        return self.matrix.tocsr()

    @cached_property
    def _keys(self) -> Indices:
        firsts = np.repeat(self.rows * np.arange(self.leaf.n), np.diff(self.matrix.indptr))
        return np.asarray(firsts + self.matrix.indices)

    def _shown(self, stored: Floats, rows: Any) -> Floats:
        if self.unserved is None:
            return stored
        shown = np.where(stored > 0, stored, np.float64(_FREE_OF_COST))
        return np.where(stored < self.unserved[rows], shown, 0.0)


def table_of(leaf: Structure) -> Table | None:
    """The table of a structure that is made of rows."""
    return Table(leaf) if isinstance(leaf, MaxOfRows | ConcaveOfSums) and leaf.rows else None


def entries_in(function: Structure) -> int:
    """How many entries are stored for all the rows of a function."""
    leaves = function.leaves()
    return sum(_stored(leaf).size for leaf in leaves if isinstance(leaf, MaxOfRows | ConcaveOfSums))


def entries_of(matrix: Any) -> tuple[Indices, Indices, Floats]:
    """The (row, column, value) of each nonzero of a dense or sparse matrix, row by row."""
    if not sparse.issparse(matrix):
        rows, columns = matrix.nonzero()
        return rows, columns, matrix[rows, columns]
    matrix = matrix.tocsr()
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    return rows, matrix.indices.astype(np.intp), matrix.data


def _stored(leaf: MaxOfRows | ConcaveOfSums) -> Any:
    if isinstance(leaf, ConcaveOfSums):
        return leaf.loads
    return leaf.costs if isinstance(leaf, Savings) else leaf.benefits.matrix
