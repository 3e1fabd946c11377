"""Σ over rows of the best chosen entry: location and coverage."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Indices, sum_by
from smsc_mip.structures.base import Pause, Structure
from smsc_mip.structures.benefits import Benefits, DenseBenefits, weighted_benefits


class MaxOfRows(Structure):
    """A state is each row's best entry so far."""

    def __init__(self, benefits: Benefits) -> None:
        self.benefits, self.n, self.rows = benefits, benefits.n, benefits.clients
        # Sparse rows stacked on dense ones would be slower.
        self.kind = (MaxOfRows, isinstance(benefits, DenseBenefits))

    def start(self) -> Floats:
        return np.zeros(self.rows)

    def extend(self, state: Floats, item: int) -> Floats:
        return self.benefits.raised(state, item)

    def state(self, chosen: Indices) -> Floats:
        return self.benefits.best(chosen)

    def evaluate(self, state: Floats) -> float:
        return float(state.sum())

    def gains(self, state: Floats, candidates: Indices) -> Floats:
        return self.benefits.excess(state, candidates)

    @cached_property
    def step(self) -> float:
        return self.benefits.step()

    def swaps(self, chosen: Indices, pause: Pause) -> Floats:
        # Dropping an item sends its clients to their second best; the newcomer wins part back.
        k, swapped = len(chosen), np.empty((len(chosen), self.n))
        owner, best, second = self.benefits.best_two(chosen)
        left = best.sum() - sum_by(owner, best - second, k)
        for part, items, clients, values in self.benefits.above(second):
            pause()
            size = part.stop - part.start
            gain = sum_by(items, np.maximum(0.0, values - best[clients]), size)
            won_back = np.minimum(values, best[clients]) - second[clients]
            regained = sum_by(owner[clients] * size + items, won_back, k * size).reshape(k, size)
            np.add(np.add.outer(left, gain), regained, out=swapped[:, part])
        return swapped

    def reordered(self, order: Indices) -> Structure:
        return MaxOfRows(weighted_benefits(self.benefits.matrix[:, order], np.ones(self.rows)))

    @classmethod
    def stacked(cls, terms: Sequence[tuple[float, "MaxOfRows"]]) -> Structure:
        parts = [term.benefits.matrix for _, term in terms]
        weights = np.repeat([weight for weight, _ in terms], [term.rows for _, term in terms])
        if sparse.issparse(parts[0]):
            return MaxOfRows(weighted_benefits(sparse.vstack(parts, format="csc"), weights))
        by_item = np.hstack([part.T for part in parts])
        by_item *= weights
        return MaxOfRows(DenseBenefits(by_item))
