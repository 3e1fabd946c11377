"""Client-by-item benefits, dense or sparse, behind the operations that location problems need."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Indices, Sparse, column_entries, fold_rows, parts_of, sum_by
from smsc_mip.structures.step import common_step

_CACHED_CELLS = 65_536  # keeps the working block of a dense matrix in the processor's cache
_MOST_COPIED_CELLS = 64_000_000  # up to 512 MB, savings are stored beside their costs, for speed
_DENSE = 0.15  # above this share of nonzeros, vector instructions outrun a sparse loop
_DENSE_IF_GIVEN_SPARSE = 0.5  # and above this one, the dense form is hardly larger


@dataclass(frozen=True)
class Ranking:
    """Each client's positive benefits from best to worst, laid out as in a CSR matrix."""

    starts: Indices
    items: Indices
    values: Floats


#: Some consecutive items, and their entries as (place among those items, client, benefit).
Entries = tuple[slice, Indices, Indices, Floats]


class DenseBenefits:
    """Benefits stored item by item, so that one item's clients are contiguous.

    It works in blocks of items, so only `matrix` and `ranking` need room for a second copy.
    """

    def __init__(self, by_item: Floats) -> None:
        self._stored = by_item
        self.n, self.clients = by_item.shape

    def block(self, items: Indices | slice | int) -> Floats:
        """A row of benefits for each item. Only an array of items gives a copy to write to."""
        return np.asarray(self._stored[items])

    def of_clients(self, clients: slice) -> Floats:
        """A row of benefits for each of these clients, in a copy."""
        return np.array(self._stored[:, clients].T, dtype=float, order="C")

    @property
    def matrix(self) -> Any:
        return self.block(slice(None)).T

    def best(self, chosen: Indices) -> Floats:
        """Each client's best benefit among the chosen items."""
        return fold_rows(np.maximum, self._stored, chosen, 0.0)

    def raised(self, best: Floats, item: int) -> Floats:
        return np.asarray(np.maximum(best, self.block(item)))

    def excess(self, levels: Floats, items: Indices) -> Floats:
        """For each item, the total by which its benefits exceed the clients' levels."""
        totals = np.empty(len(items))
        for part in parts_of(len(items), self.clients, _CACHED_CELLS):
            block = self.block(items[part])
            np.maximum(block, levels, out=block)
            block -= levels
            totals[part] = np.einsum("ij->i", block)  # quicker than sum
        return totals

    def above(self, levels: Floats) -> Iterator[Entries]:
        """The entries that exceed their client's level, block by block."""
        for part in parts_of(self.n, self.clients):
            block = self.block(part)
            places = np.flatnonzero(block > levels)
            items, clients = np.divmod(places, self.clients)
            yield part, items, clients, block.reshape(-1)[places]

    def best_two(self, chosen: Indices) -> tuple[Indices, Floats, Floats]:
        """Per client: the place in `chosen` of its best item, that benefit, and the next best."""
        clients = np.arange(self.clients)
        for part in parts_of(len(chosen), self.clients):
            block = self.block(chosen[part])
            place = block.argmax(axis=0)
            top = block[place, clients]
            block[place, clients] = 0.0
            if not part.start:
                owner, best, second = place, top, block.max(axis=0)
                continue
            second = np.max([second, block.max(axis=0), np.minimum(best, top)], axis=0)
            owner, best = np.where(top > best, part.start + place, owner), np.maximum(best, top)
        return owner, best, second

    def step(self) -> float:
        """A number that divides every benefit, or 0."""
        found = np.zeros(0)
        for part in parts_of(self.n, self.clients):
            block = self.block(part).reshape(-1)
            if len(found) and found[0] == 1 and np.array_equal(block, np.rint(block)):
                continue
            if block.any():
                found = np.array([common_step(np.append(found, block) if len(found) else block)])
                if not found[0]:
                    break
        return float(found[0]) if len(found) else 1.0

    def ranking(self) -> Ranking:
        by_client = np.ascontiguousarray(self.matrix)
        order = np.argsort(-by_client, axis=1)
        values = np.take_along_axis(by_client, order, axis=1)
        keep = values > 0
        return Ranking(np.append(0, keep.sum(axis=1).cumsum()), order[keep], values[keep])


class DerivedBenefits(DenseBenefits):
    """Savings that are worked out from the costs when asked for, to spare a second large matrix."""

    def __init__(self, costs_by_item: Floats, weights: Floats, unserved: Floats) -> None:
        super().__init__(costs_by_item)
        self._weights, self._unserved = None if (weights == 1).all() else weights, unserved

    def block(self, items: Indices | slice | int) -> Floats:
        return self._saved(self._stored[items])

    def of_clients(self, clients: slice) -> Floats:
        return np.ascontiguousarray(self._saved(self._stored[:, clients], clients).T)

    def best(self, chosen: Indices) -> Floats:
        return self._saved(fold_rows(np.minimum, self._stored, chosen, np.inf))

    def _saved(self, costs: Floats, clients: slice = slice(None)) -> Floats:
        saved = self._unserved[clients] - costs
        np.maximum(saved, 0.0, out=saved)
        if self._weights is not None:
            with np.errstate(over="ignore"):
                saved *= self._weights[clients]
        return saved


class SparseBenefits:
    """The same operations on a CSC matrix."""

    def __init__(self, matrix: Sparse) -> None:
        self.matrix = matrix
        self.clients, self.n = matrix.shape
        self.entries: Floats = matrix.data

    def best(self, chosen: Indices) -> Floats:
        clients, values = self.matrix.indices, self.entries
        if len(chosen) < self.n:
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

    def above(self, levels: Floats) -> Iterator[Entries]:
        items = np.repeat(np.arange(self.n), np.diff(self.matrix.indptr))
        keep = self.entries > levels[self.matrix.indices]
        yield slice(0, self.n), items[keep], self.matrix.indices[keep], self.entries[keep]

    def step(self) -> float:
        return common_step(self.entries)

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


def weighted_benefits(values: Sparse, weights: Floats) -> Benefits:
    """Fold the clients' weights in, and store the result sparsely where that pays."""
    stored = values.nnz if sparse.issparse(values) else np.count_nonzero(values)
    if stored > (_DENSE_IF_GIVEN_SPARSE if sparse.issparse(values) else _DENSE) * math.prod(
        values.shape
    ):
        dense = values.toarray() if sparse.issparse(values) else values
        return DenseBenefits(np.multiply(dense.T, weights, order="C"))
    matrix = sparse.csc_array(values, dtype=float, copy=True)
    matrix.data *= weights[matrix.indices]
    matrix.eliminate_zeros()
    return SparseBenefits(matrix)


def saved_benefits(costs: Sparse, weights: Floats, unserved: Floats) -> Benefits:
    """The weighted savings against `unserved`, from CSC costs or dense ones in column order."""
    if sparse.issparse(costs):
        saved = np.maximum(0.0, unserved[costs.indices] - costs.data)
        return weighted_benefits(
            sparse.csc_array((saved, costs.indices, costs.indptr), shape=costs.shape), weights
        )
    benefits: DenseBenefits = DerivedBenefits(costs.T, weights, unserved)
    if costs.size <= _MOST_COPIED_CELLS:
        benefits = DenseBenefits(benefits.block(slice(None)))
    parts, stored = parts_of(benefits.n, benefits.clients), 0
    for part in parts:
        if (stored := stored + int(np.count_nonzero(benefits.block(part)))) > _DENSE * costs.size:
            return benefits
    return SparseBenefits(sparse.vstack([sparse.csr_array(benefits.block(p)) for p in parts]).T)
