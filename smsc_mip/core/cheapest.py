"""Minimum-cost cover as a subproblem: a set's score is minus its price."""

import math
from dataclasses import dataclass

import numpy as np

from smsc_mip.arrays import Floats, Indices, indices
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.core.state import SolveState
from smsc_mip.core.subproblem import Subproblem
from smsc_mip.errors import SolverError
from smsc_mip.structures.step import common_step
from smsc_mip.tolerances import BRANCH_AND_CUT, OPTIMAL, ROUNDING, usable_step

#: A solver's tolerances are relative to `scale`. A set this many times cheaper calls for a new one.
_RESCALE = 4.0


@dataclass(frozen=True, kw_only=True)
class Cheapest(Subproblem):
    """Minimise the total of `prices`, with the problem's one function at least its floor."""

    prices: Floats
    scale: float  # a price that some cover is within, if there is any

    @staticmethod
    def of(prices: Floats, floor: float, eps: float, scale: float) -> "Cheapest":
        weights, caps, floors = np.zeros(1), np.full(1, math.inf), np.full(1, floor)
        accept = -scale / _RESCALE
        return Cheapest(
            "price", weights, caps, floors, eps, accept=accept, top=0.0, prices=prices, scale=scale
        )

    def price(self, chosen: Indices) -> float:
        return math.fsum(self.prices[chosen].tolist())


class CheapestState(SolveState):
    """`step` is the grid of the prices, and `bound` is minus a lower bound on the least price."""

    subproblem: Cheapest

    def __init__(self, problem: CanonicalProblem, subproblem: Cheapest, tolerance: float) -> None:
        super().__init__(problem, subproblem, tolerance)
        self.step = common_step(subproblem.prices)
        self.bound = -subproblem.price(problem.feasible.include)

    @property
    def floor(self) -> float:
        return float(self.subproblem.floors[0])

    @property
    def target(self) -> float:
        if self.best is None:
            return -self.subproblem.scale * (1 + OPTIMAL)
        price = -self.value
        if step := usable_step(self.step, price):
            cheaper = price - step + self._margin(price)
        else:
            cheaper = price - max(self.tolerance * price, math.ulp(price))
        return -min(cheaper, price / (1 + self.subproblem.eps) * (1 + ROUNDING))

    def closed(self, tolerance: float = OPTIMAL) -> bool:
        price, gap = -self.value, self.bound - self.value
        step = usable_step(self.step, price)
        return self.best is not None and (gap < step / 2 if step else gap <= tolerance * price)

    def required(self) -> Floats:
        return self.subproblem.floors

    def offer(self, chosen: Indices) -> bool:
        if (score := -self.subproblem.price(chosen)) <= self.value:
            return False
        values = self.problem.evaluate(chosen)
        if values is None or values[0] < self.floor:
            return False
        self.best, self.values, self.value = np.sort(chosen), values.copy(), score
        self.tighten(math.inf)
        return True

    def recall(self) -> None:
        for key, values in list(self.problem.pool.items()):
            if values[0] >= self.floor:
                self.offer(indices(key))
        if self.problem.ceilings[0] * (1 + OPTIMAL) < self.floor:
            self.tighten(-math.inf)

    def tighten(self, bound: float) -> None:
        bound = min(bound, self.bound)
        if not bound >= self.value * (1 + OPTIMAL):
            self.problem.review()
            raise SolverError(
                f"the oracle's bound of {-bound:.10g} on the price is above {-self.value:.10g}, "
                "which a set was seen to cost"
            )
        if self.best is None and bound < self.target:  # no cover is that dear, so there is none
            bound = -math.inf
        self.bound = max(self.value, self._snapped(bound))

    def _shown(self, score: float) -> float:
        return 0.0 - score

    def _snapped(self, bound: float, strictly: bool = False) -> float:
        if bound == -math.inf or not (step := usable_step(self.step, -bound)):
            return bound
        if strictly:
            return -step * (math.floor(-bound / step) + 1)
        return min(bound, -step * math.ceil((-bound - self._margin(-bound)) / step))

    def _margin(self, price: float) -> float:
        """A price may lie this far off the grid, however it was rounded or bounded."""
        return min(self.step / 2, 10 * BRANCH_AND_CUT * price)
