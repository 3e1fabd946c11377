"""Client-by-item benefits, dense or sparse, behind the operations that location problems need."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Indices, Sparse, column_entries, sum_by

_BLOCK_CELLS = 65_536  # keeps the working block of a dense matrix in the processor's cache
_DENSE = 0.15  # above this share of nonzeros, vector instructions outrun a sparse loop
_DENSE_IF_GIVEN_SPARSE = 0.5  # and above this one, the dense form is hardly larger


@dataclass(frozen=True)
class Ranking:
    """Each client's positive benefits from best to worst, laid out as in a CSR matrix."""

    starts: Indices
    items: Indices
    values: Floats


class DenseBenefits:
    """Benefits stored item by item, so that one item's clients are contiguous."""

    def __init__(self, by_item: Floats) -> None:
        self.by_item = by_item
        self.n, self.clients = by_item.shape
        self.entries = by_item.reshape(-1)

    def best(self, chosen: Indices) -> Floats:
        """Each client's best benefit among the chosen items."""
        block = self.by_item if len(chosen) == len(self.by_item) else self.by_item[chosen]
        return np.asarray(block.max(axis=0, initial=0.0))

    @property
    def matrix(self) -> Any:
        return self.by_item.T

    def raised(self, best: Floats, item: int) -> Floats:
        return np.asarray(np.maximum(best, self.by_item[item]))

    def excess(self, levels: Floats, items: Indices) -> Floats:
        """For each item, the total by which its benefits exceed the clients' levels."""
        totals = np.empty(len(items))
        size = max(1, _BLOCK_CELLS // self.clients)
        for first in range(0, len(items), size):
            block = self.by_item[items[first : first + size]]
            np.maximum(block, levels, out=block)
            block -= levels
            totals[first : first + size] = np.einsum("ij->i", block)  # quicker than sum
        return totals

    def above(self, levels: Floats) -> tuple[Indices, Indices, Floats]:
        """The (item, client, benefit) entries that exceed their client's level."""
        places = np.flatnonzero(self.by_item > levels)
        items, clients = np.divmod(places, self.clients)
        return items, clients, self.entries[places]

    def best_two(self, chosen: Indices) -> tuple[Indices, Floats, Floats]:
        """Per client: the place in `chosen` of its best item, that benefit, and the next best."""
        block = self.by_item[chosen]
        owner, clients = block.argmax(axis=0), np.arange(self.clients)
        best = block[owner, clients]
        block[owner, clients] = 0.0
        return owner, best, block.max(axis=0)

    def ranking(self) -> Ranking:
        by_client = np.ascontiguousarray(self.by_item.T)
        order = np.argsort(-by_client, axis=1)
        values = np.take_along_axis(by_client, order, axis=1)
        keep = values > 0
        return Ranking(np.append(0, keep.sum(axis=1).cumsum()), order[keep], values[keep])


class SparseBenefits:
    """The same operations on a CSC matrix."""

    def __init__(self, matrix: Sparse) -> None:
        self.matrix = matrix
        self.clients, self.n = matrix.shape
        self.entries: Floats = matrix.data

    def best(self, chosen: Indices) -> Floats:
        _, clients, values = column_entries(self.matrix, chosen)
        best = np.zeros(self.clients)
        np.maximum.at(best, clients, values)
        return best

    def raised(self, best: Floats, item: int) -> Floats:
        entries = slice(*self.matrix.indptr[item : item + 2])
        clients, best = self.matrix.indices[entries], best.copy()
        best[clients] = np.maximum(best[clients], self.entries[entries])
        return best

    def excess(self, levels: Floats, items: Indices) -> Floats:
        owners, clients, values = column_entries(self.matrix, items)
        return sum_by(owners, np.maximum(0.0, values - levels[clients]), len(items))

    def above(self, levels: Floats) -> tuple[Indices, Indices, Floats]:
        items = np.repeat(np.arange(self.matrix.shape[1]), np.diff(self.matrix.indptr))
        keep = self.entries > levels[self.matrix.indices]
        return items[keep], self.matrix.indices[keep], self.entries[keep]

    def best_two(self, chosen: Indices) -> tuple[Indices, Floats, Floats]:
        places, clients, values = column_entries(self.matrix, chosen)
        best, second = self.best(chosen), np.zeros(self.clients)
        owner = np.zeros(self.clients, dtype=np.intp)
        winning = values == best[clients]
        owner[clients[winning]] = places[winning]
        rest = places != owner[clients]
        np.maximum.at(second, clients[rest], values[rest])
        return owner, best, second

    def ranking(self) -> Ranking:
        rows = sparse.csr_array(self.matrix)
        clients = np.repeat(np.arange(self.clients), np.diff(rows.indptr))
        order = np.lexsort((-rows.data, clients))
        return Ranking(
            rows.indptr.astype(np.intp), rows.indices[order].astype(np.intp), rows.data[order]
        )


Benefits = DenseBenefits | SparseBenefits


def weighted_benefits(values: Sparse, weights: Floats, overwrite: bool = False) -> Benefits:
    """Fold the clients' weights in, and store the result sparsely where that pays.

    With `overwrite`, dense values in Fortran order become the result, which spares a copy.
    """
    stored = values.nnz if sparse.issparse(values) else np.count_nonzero(values)
    if stored > (_DENSE_IF_GIVEN_SPARSE if sparse.issparse(values) else _DENSE) * math.prod(
        values.shape
    ):
        dense = values.toarray() if sparse.issparse(values) else values
        out = dense.T if overwrite and dense.flags.f_contiguous else None
        return DenseBenefits(np.multiply(dense.T, weights, out=out, order="C"))
    matrix = sparse.csc_array(values, copy=True)
    matrix.data *= weights[matrix.indices]
    matrix.eliminate_zeros()
    return SparseBenefits(matrix)
