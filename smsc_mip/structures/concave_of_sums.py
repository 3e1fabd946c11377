"""Σ over rows of weight × curve(the sum of the chosen entries)."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Indices, Sparse, column_entries, indices, sum_by
from smsc_mip.structures.base import Structure
from smsc_mip.structures.curves import Curve
from smsc_mip.structures.envelope import Envelope, envelope
from smsc_mip.structures.step import joint_step

_DENSE = 0.4  # above this share of nonzeros, whole columns are quicker than lists of entries
_BLOCK_CELLS = 16_384  # keeps the working block of a dense matrix in the processor's cache


class ConcaveOfSums(Structure):
    """`loads` is a CSC array of positive entries. A state is each row's total load."""

    def __init__(self, loads: Sparse, weights: Floats, curve: Curve, step: float = 0.0) -> None:
        self.loads, self.weights, self.curve, self.step = loads, weights, curve, step
        (self.rows, self.n), self.kind = (
            loads.shape,
            (ConcaveOfSums, curve.cap or id(curve.function)),
        )
        #: The most that any row's load can be.
        self.top = float(loads.sum(axis=1).max(initial=0.0))

    @cached_property
    def envelope(self) -> Envelope:
        least = float(self.loads.data.min(initial=np.inf))
        return envelope(self.curve, least, self.top, nothing_below=True)

    @cached_property
    def by_item(self) -> Floats | None:
        """The loads as a dense row for each item, where that pays."""
        dense = self.loads.nnz > _DENSE * self.rows * self.n
        return np.ascontiguousarray(self.loads.T.toarray()) if dense else None

    def start(self) -> Floats:
        return np.zeros(self.rows)

    def extend(self, state: Floats, item: int) -> Floats:
        return state + self.state(indices([item]))

    def state(self, chosen: Indices) -> Floats:
        if self.by_item is not None:
            return np.asarray(self.by_item[chosen].sum(axis=0))
        _, rows, loads = column_entries(self.loads, chosen)
        return sum_by(rows, loads, self.rows)

    def evaluate(self, state: Floats) -> float:
        return float(self.weights @ self._heights(state))

    def row_values(self, state: Floats) -> Floats:
        """Each row's part of the value."""
        return self.weights * self._heights(state)

    def gains(self, state: Floats, candidates: Indices) -> Floats:
        before = self._heights(state)
        if self.by_item is None:
            owners, rows, loads = column_entries(self.loads, candidates)
            rises = self._heights(state[rows] + loads) - before[rows]
            return np.maximum(0.0, sum_by(owners, self.weights[rows] * rises, len(candidates)))
        gains, size = np.empty(len(candidates)), max(1, _BLOCK_CELLS // self.rows)
        for first in range(0, len(candidates), size):
            block = self.by_item[candidates[first : first + size]] + state
            gains[first : first + size] = (self._heights(block) - before) @ self.weights
        return np.maximum(0.0, gains)

    def reordered(self, order: Indices) -> Structure:
        return ConcaveOfSums(self.loads[:, order], self.weights, self.curve, self.step)

    @classmethod
    def stacked(cls, terms: Sequence[tuple[float, "ConcaveOfSums"]]) -> Structure:
        return ConcaveOfSums(
            sparse.vstack([term.loads for _, term in terms], format="csc"),
            np.concatenate([weight * term.weights for weight, term in terms]),
            terms[0][1].curve,
            joint_step(*(weight * term.step for weight, term in terms)),
        )

    def _heights(self, loads: Floats) -> Floats:
        """Rounding must not take the user's curve beyond the range on which it was checked."""
        return self.curve.height(loads if self.curve.slope else np.minimum(loads, self.top))
