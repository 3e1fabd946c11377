"""Location stated in costs: the saving against serving nobody."""

from functools import cached_property

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Indices, Mask, Sparse, column_entries, fold_rows, parts_of
from smsc_mip.structures.benefits import saved_benefits
from smsc_mip.structures.max_of_rows import MaxOfRows


class Savings(MaxOfRows):
    """Keeps the costs, since a saving against a huge `unserved` rounds their differences away.

    `costs` is dense, with inf for cannot serve, or a CSC array in which absent entries mean that.
    Dense costs are kept in column order, and are not copied if they come so. They may be in
    single precision, to save memory: sum or scale them only as float64.
    """

    def __init__(self, costs: Sparse, weights: Floats, unserved: Floats) -> None:
        self.costs: Sparse = costs if sparse.issparse(costs) else np.asfortranarray(costs)
        self.weights, self.unserved = weights, unserved
        with np.errstate(over="ignore"):
            super().__init__(saved_benefits(self.costs, weights, unserved))

    def evaluate(self, state: Floats) -> float:
        with np.errstate(over="ignore"):
            return float(state.sum())

    def cheapest(self, chosen: Indices) -> Floats:
        """Each client's least cost among the chosen items, or inf if none can serve it."""
        if sparse.issparse(self.costs):
            _, clients, costs = column_entries(self.costs, chosen)
            paid = np.full(self.rows, np.inf)
            np.minimum.at(paid, clients, costs)
            return paid
        return fold_rows(np.minimum, self.costs.T, chosen, np.inf)

    def out_of_reach(self, chosen: Indices) -> Mask:
        return self.cheapest(chosen) > self.unserved

    def cost(self, chosen: Indices, factor: float = 1.0) -> float:
        with np.errstate(over="ignore"):
            return float((factor * self.weights) @ np.minimum(self.cheapest(chosen), self.unserved))

    @cached_property
    def whole(self) -> bool:
        """Is every set's cost a whole number?"""
        parts = (self.weights, self.unserved, *self.cost_blocks())
        return all((np.rint(part) == part).all() for part in parts)

    def cost_blocks(self) -> list[Floats]:
        """All the stored costs, as views that are small enough to work on."""
        entries = self.costs.data if sparse.issparse(self.costs) else self.costs.T.reshape(-1)
        return [entries[part] for part in parts_of(len(entries), 1)]

    def truncated(self, factor: float, limit: float, size: int) -> "Savings":
        """A multiple of this, in which no client pays more than `limit` after weighting.

        It gives every set of at least `size` items its true cost, if that is under the limit.
        """
        weights = factor * self.weights
        with np.errstate(divide="ignore", over="ignore"):
            most = np.minimum(self.unserved, limit / weights)
        if self.whole:
            most = np.where(most >= 1, np.ceil(most), most)  # which keeps the savings on a grid
        if sparse.issparse(self.costs):
            kept = self.costs.data < most[self.costs.indices]
            clients, dearest = self.costs.indices[kept], np.zeros(self.rows)
            np.maximum.at(dearest, clients, self.costs.data[kept])
            choices = np.bincount(clients, minlength=self.rows)
        else:
            kept = self.costs < most[:, None]
            choices, dearest = kept.sum(axis=1), self.costs.max(axis=1, where=kept, initial=0.0)
        # A client with so many choices finds one in every set, and pays at most the dearest.
        return Savings(self.costs, weights, np.where(choices > self.n - size, dearest, most))

    def reordered(self, order: Indices) -> "Savings":
        return Savings(self.costs[:, order], self.weights, self.unserved)
