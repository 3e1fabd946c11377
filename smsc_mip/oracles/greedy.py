"""Algorithm 1, evaluated lazily, with the upper bound that its gains give."""

import math
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats, Indices, top_sum
from smsc_mip.core.audited import one_by_one
from smsc_mip.core.feasible_set import FeasibleSet
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.structures import Structure

GREEDY_EPS = 1 / math.e
_TIE = 1e-14
_QUICK_FILL = 5_000_000


class Greedy:
    """Add the item of largest gain, the first of any that tie, until the set is full.

    When a budget sets the size, `per_cost` ranks by gain per unit of cost instead.
    Stale gains are refreshed `batch` at a time, and then in growing numbers.
    If `run` is cut short, `completed` and `bound` are still good.
    """

    def __init__(
        self, objective: Structure, feasible: FeasibleSet, per_cost: bool = False, batch: int = 16
    ) -> None:
        self.objective, self.feasible = objective, feasible
        self.chosen, self.left = feasible.include, feasible.free
        self.bound = math.inf
        self.least = 0.0  # no positive value is smaller
        self._limits = np.full(feasible.n, math.inf)  # by submodularity, a gain only ever falls
        self._rates = _cost_rates(feasible) if per_cost else np.ones(feasible.n)
        self._batch = 1 if one_by_one(objective) else batch

    def run(self) -> None:
        state = self.objective.state(self.chosen)
        value = self.objective.evaluate(state)
        self._limits[self.left] = self.objective.gains(state, self.left)
        firsts = self._limits[self.left]
        self.least = value or float(firsts.min(where=firsts > 0, initial=firsts.max(initial=0.0)))
        fresh = np.ones(self.feasible.n, dtype=bool)
        while len(candidates := self._candidates()):
            item = self._pick(state, value, candidates, fresh)
            self._tighten(value)
            if (
                self.feasible.k is None
                and not self._limits[item]
                and self.feasible.allows(self.chosen)
            ):
                break
            self._add(item)
            state = self.objective.extend(state, item)
            value = self.objective.evaluate(state)
            fresh[:] = False
        self._tighten(value)

    def record(self, problem: CanonicalProblem, index: int) -> None:
        """Tell the problem what was learnt of its function at this index."""
        problem.greedy[index], problem.least[index] = self.completed(), self.least
        problem.limit(index, self.bound)

    def completed(self) -> Indices:
        """The set, filled up if need be by the last gains known, with no more evaluations."""
        missing = self.feasible.least - len(self.chosen)
        if missing * self.feasible.n > _QUICK_FILL:  # one at a time would outlast the time limit
            for merit in (self._limits, _cost_rates(self.feasible)):
                best = self.left[np.argsort(-merit[self.left], kind="stable")[:missing]]
                if self.feasible.allows(filled := np.append(self.chosen, best)):
                    break
            return filled
        while len(self.chosen) < self.feasible.least and len(candidates := self._candidates()):
            self._add(int(candidates[self._limits[candidates].argmax()]))
        return self.chosen

    def _candidates(self) -> Indices:
        if len(self.chosen) >= self.feasible.most:
            return self.left[:0]
        addable = self.left[self.feasible.addable(self.chosen, self.left)]
        # At a dead end, fill the set anyway: swaps may yet repair it.
        return addable if len(addable) or len(self.chosen) >= self.feasible.least else self.left

    def _add(self, item: int) -> None:
        self.chosen, self.left = np.append(self.chosen, item), self.left[self.left != item]

    def _pick(self, state: Any, value: float, candidates: Indices, fresh: Any) -> int:
        """The best candidate, refreshing only the gains that could still win."""
        batch, rates = self._batch, self._rates[candidates]
        if len(candidates) <= batch and not fresh.any():
            self._limits[candidates], fresh[candidates] = self.objective.gains(state, candidates), 1
        while True:
            keys, known = self._limits[candidates] * rates, fresh[candidates]
            best = keys.max(where=known, initial=-math.inf)
            tie = _TIE * (value * rates.min() + max(best, 0.0))
            leader = int(np.argmax(known & (keys >= best - tie)))
            rivals = ~known & (keys > best + tie)
            rivals[:leader] |= ~known[:leader] & (keys[:leader] >= best - tie)
            stale = np.flatnonzero(rivals)
            if not len(stale):
                return int(candidates[leader])
            if len(stale) > batch:
                stale = stale[np.argpartition(keys[stale], -batch)[-batch:]]
            self._limits[candidates[stale]] = self.objective.gains(state, candidates[stale])
            fresh[candidates[stale]] = True
            batch += (batch + 1) // 2

    def _tighten(self, value: float) -> None:
        """No allowed set beats this one plus the most that a whole selection could add to it."""
        feasible, gains = self.feasible, self._limits[self.left]
        extra = top_sum(gains, feasible.most - len(feasible.include))
        for row in feasible.budgets if feasible.k is None else ():
            room = feasible.slack(feasible.include)[row]
            extra = min(extra, _fractional_knapsack(gains, feasible.costs[row, self.left], room))
        self.bound = min(self.bound, value + extra)


def _cost_rates(feasible: FeasibleSet) -> Floats:
    """One over each item's cost, as its share of all the budgets."""
    costs = feasible.costs[feasible.budgets]
    shares = (
        costs / np.maximum(feasible.limits[feasible.budgets, None], 1e-12 * costs + 1e-300)
    ).sum(0)
    return np.asarray(1 / np.maximum(shares, 1e-9))


def _fractional_knapsack(gains: Floats, costs: Floats, room: float) -> float:
    paid = costs > 0
    order = np.argsort(-gains[paid] / costs[paid])
    spent, gained = (np.append(0.0, part[paid][order].cumsum()) for part in (costs, gains))
    return float(gains[~paid].sum() + np.interp(room, spent, gained))
