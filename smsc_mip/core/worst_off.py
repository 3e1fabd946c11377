"""Max-min as a subproblem: a set's score is the least of its functions' values."""

import math
from dataclasses import dataclass

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.core.state import SolveState
from smsc_mip.core.subproblem import Subproblem
from smsc_mip.tolerances import cover_floor, snapped


@dataclass(frozen=True, kw_only=True)
class WorstOff(Subproblem):
    """Maximise the least of function + shift, or 0 if that is more.

    The shifts are 0 unless costs are truncated, when they put the functions back on one scale.
    A score is then the user's value, in multiples of `unit`, less `base`.
    """

    shifts: Floats
    base: float = 0.0
    unit: float = 1.0

    @staticmethod
    def of(count: int, eps: float) -> "WorstOff":
        zeros, caps = np.zeros(count), np.full(count, math.inf)
        return WorstOff("worst", np.ones(count), caps, zeros, eps, shifts=zeros)

    def score(self, values: Floats) -> Floats:
        return np.asarray(np.maximum(0.0, (values + self.shifts).min(axis=-1)))


class WorstOffState(SolveState):
    """Each function has its own grid of values, and a score lies on one of them."""

    subproblem: WorstOff
    walk_due = 1  # the count of nodes from which the next tabu search may run

    @property
    def target(self) -> float:
        plain = super().target
        return max(plain, float((self._on_grids(plain) + self.subproblem.shifts).min()))

    def required(self) -> Floats:
        return self._on_grids(super().target)

    def _shown(self, score: float) -> float:
        return (score + self.subproblem.base) * self.subproblem.unit

    @property
    def _least(self) -> float:
        return 0.0 if self.subproblem.shifts.any() else float(self.problem.least.min()) / 2

    def _on_grids(self, score: float) -> Floats:
        """The threshold that each function must pass for a set to reach a score."""
        needed = (score - self.subproblem.shifts).tolist()
        pairs = zip(needed, self.problem.functions, strict=True)
        return np.array([max(v, cover_floor(1.0, v, f.step)) if v > 0 else v for v, f in pairs])

    def _snapped(self, bound: float, strictly: bool = False) -> float:
        pairs = zip(self.subproblem.shifts.tolist(), self.problem.functions, strict=True)
        return float(max(snapped(bound - shift, f.step, strictly) + shift for shift, f in pairs))
