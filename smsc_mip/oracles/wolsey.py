"""Wolsey's greedy algorithm for minimum-cost cover (1982), and the lower bounds that it gives."""

import math

import numpy as np

from smsc_mip.arrays import Floats, Indices, Mask
from smsc_mip.core.audited import one_by_one
from smsc_mip.core.cheapest import CheapestState
from smsc_mip.tolerances import ROUNDING, VIOLATION, usable_step

_BATCH = 64  # stale gains refreshed at a time, where a call costs more than a gain


class Wolsey:
    """Add the item of least price per unit of gain, counting no gain beyond the floor.

    It starts from `include`, or from `first`. If `run` is cut short, `completed` and `bound` are
    still good. The bound and the ratio hold only for a start from `include`.
    """

    def __init__(self, state: CheapestState, first: Indices | None = None) -> None:
        self.f, self.feasible = state.problem.functions[0], state.problem.feasible
        self.subproblem, self.floor, self._bounding = state.subproblem, state.floor, first is None
        self.chosen = self.feasible.include if first is None else first
        self.bound = self._forced = self.subproblem.price(self.feasible.include)
        #: The price is at most this many times the least. Side constraints void that.
        self.ratio: float | None = None
        self._left = self.feasible.is_free.copy()
        self._left[self.chosen] = False
        self._limits = np.where(self._left, math.inf, 0.0)  # a gain only ever falls
        self._batch = 1 if one_by_one(self.f) else _BATCH

    def run(self) -> bool:
        """Says whether the floor was reached."""
        f, left = self.f, np.flatnonzero(self._left)
        state, step = f.state(self.chosen), usable_step(f.step, self.floor)
        if (value := f.evaluate(state)) >= self.floor:
            self.ratio = 1.0
            return True
        needed = step * math.ceil(self.floor / step) if step else self.floor
        self._limits[left], fresh = f.gains(state, left), self._left.copy()
        largest = min(needed - value, float(self._limits.max()))
        paid: list[tuple[float, float]] = []  # the price per gain, and what was lacking
        while value < self.floor:
            if (item := self._pick(state, needed - value, fresh)) is None:
                return False
            if self._bounding and not len(paid) & (len(paid) - 1):  # ever more seldom
                self._tighten(self.floor * (1 - 10 * ROUNDING) - value)
            if price := float(self.subproblem.prices[item]):
                paid.append(
                    (price / min(float(self._limits[item]), needed - value), needed - value)
                )
            self.chosen, state = np.append(self.chosen, item), f.extend(state, item)
            self._left[item], self._limits[item], fresh[:] = False, 0.0, False
            value = f.evaluate(state)
        if self._bounding and not self.feasible.constrained:
            self.ratio = _ratio(paid, round(largest / step) if step else math.inf)
            own = (self.subproblem.price(self.chosen) - self._forced) / self.ratio
            self.bound = max(self.bound, (self._forced + own) * (1 - VIOLATION))
        return True

    def completed(self) -> Indices:
        """The set, filled up to the floor by the last gains known, with few evaluations."""
        left = np.flatnonzero(self._left)
        left, count = left[np.argsort(self._rates(left, math.inf), kind="stable")], 0
        while count < len(left) and self.f.value(np.append(self.chosen, left[:count])) < self.floor:
            count = 2 * count + 1
        return np.append(self.chosen, left[:count])

    def _pick(self, state: object, lacking: float, fresh: Mask) -> int | None:
        """The best item, the first of any that tie, refreshing only the gains that could win."""
        left, batch = np.flatnonzero(self._left), self._batch
        left = left[self.feasible.addable(self.chosen, left)] if len(left) else left
        while len(left := left[self._limits[left] > 0]):
            rates = self._rates(left, lacking)
            if fresh[best := left[rates.argmin()]]:
                return int(best)
            stale = np.flatnonzero(~fresh[left])
            if len(stale) > batch:
                stale = stale[np.argpartition(rates[stale], batch)[:batch]]
            items = np.append(best, left[stale][left[stale] != best][: batch - 1])
            self._limits[items], fresh[items] = self.f.gains(state, items), True
            batch += batch // 2
        return None

    def _rates(self, items: Indices, lacking: float) -> Floats:
        gains = np.minimum(self._limits[items], lacking)
        with np.errstate(all="ignore"):
            return np.where(gains > 0, self.subproblem.prices[items] / gains, math.inf)

    def _tighten(self, lacking: float) -> None:
        """Any cover's gains at this set add up to what it lacks: a knapsack, taken fractionally."""
        if lacking > 0:
            items = np.flatnonzero(self._limits > 0)
            items = items[np.argsort(self._rates(items, lacking))]
            gained = np.append(0.0, np.minimum(self._limits[items] / lacking, 1.0).cumsum())
            spent = np.append(0.0, self.subproblem.prices[items].cumsum())
            least = self._forced + float(np.interp(1 - VIOLATION, gained, spent))
            self.bound = max(self.bound, least * (1 - ROUNDING))


def _ratio(paid: list[tuple[float, float]], most_steps: float) -> float:
    """The least of Wolsey's ratios: by the rates, by what was lacking, and the harmonic one."""
    if not paid:
        return 1.0
    (first_rate, first_lack), (last_rate, last_lack) = paid[0], paid[-1]
    spread = min(last_rate / first_rate if first_rate else math.inf, first_lack / last_lack)
    ratio = 1 + math.log(max(1.0, spread))
    if most_steps > 10_000:  # then the harmonic number is this, to within 1e-9
        return min(ratio, math.log(most_steps) + np.euler_gamma + 0.5 / most_steps)
    return min(ratio, math.fsum(1 / size for size in range(1, 1 + max(1, int(most_steps)))))


def repair(state: CheapestState, chosen: Indices) -> None:
    """Offer the cover that greedy makes of a set, without the items that it can then spare."""
    greedy = Wolsey(state, chosen)
    if greedy.run():
        state.offer(pruned(state, greedy.chosen))


def pruned(state: CheapestState, chosen: Indices, dearest: float = math.inf) -> Indices:
    """A cover without the items that it can spare, of those priced up to `dearest`."""
    problem, prices = state.problem, state.subproblem.prices
    f, feasible = problem.functions[0], problem.feasible
    spare = chosen[feasible.is_free[chosen] & (prices[chosen] <= dearest)]
    for item in spare[np.argsort(-prices[spare], kind="stable")].tolist():
        problem.run.check()
        problem.run.evaluations += f.counts
        rest = chosen[chosen != item]
        allowed = len(rest) and not (feasible.constrained and (feasible.slack(rest) < 0).any())
        if allowed and f.value(rest) >= state.floor:
            chosen = rest
    return chosen
