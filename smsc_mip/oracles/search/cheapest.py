"""The search for a cheapest cover: a series of searches for any cover within a budget."""

import copy
import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from smsc_mip.core.cheapest import CheapestState
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.core.state import SolveState
from smsc_mip.core.subproblem import Subproblem
from smsc_mip.oracles.engine import Engine
from smsc_mip.oracles.wolsey import repair
from smsc_mip.tolerances import SEARCH, usable_step

#: A budget just under the best price settles the matter, but proves nothing until it ends. So this
#: share of the work, beyond a head start in work units, goes to budgets just over the bound.
_BOUNDING_SHARE, _HEAD_START = 0.15, 0.2
_STRIDE = 0.25  # how much of the gap such a budget tries to close

Search = Callable[[CanonicalProblem], Engine]


def cheaper_covers(state: CheapestState, search: Search) -> Iterator[float]:
    """Work, in slices, until no cover cheaper than the best can be left."""
    upper = lower = None
    spent = bounding = 0.0
    while not state.done:
        if upper is None or upper.ended or upper.budget > -state.target:
            upper = _Trial(state, -state.target, search)
        if lower is not None and (lower.ended or not -state.bound <= lower.budget < upper.budget):
            lower = None
        turn = upper
        if bounding < _BOUNDING_SHARE * (spent - _HEAD_START):
            lower = lower or _bounding_trial(state, search)
            turn = lower or upper
        work = turn.advance()
        spent, bounding = spent + work, bounding + work * (turn is lower)
        state.first_branches = upper.state.first_branches if upper.state else 0
        state.note("search")
        yield work


def _bounding_trial(state: CheapestState, search: Search) -> "_Trial | None":
    low, high = -state.bound, -state.target
    budget = low + _STRIDE * (high - low)
    if step := usable_step(state.step, high):
        budget = step * (math.floor(budget / step + 0.25) + 0.5)
    return _Trial(state, budget, search) if budget < high else None


class _Silent(SolveState):
    """Its values are not prices, so it keeps them out of the trace and the log."""

    def note(self, phase: str) -> None:
        pass


class _Trial:
    """Is there a cover within the budget? Either answer goes to the cheapest cover's state."""

    def __init__(self, outer: CheapestState, budget: float, search: Search) -> None:
        self.outer, self.budget, self.ended = outer, budget, False
        self.state: SolveState | None = None
        if feasible := outer.problem.feasible.within(outer.subproblem.prices, budget):
            problem = copy.copy(outer.problem)
            problem.restrict(feasible, narrower=True)
            any_cover = replace(Subproblem.best("f", 0, [outer.floor], 0.0), accept=outer.floor)
            self.state = _Silent(problem, any_cover, SEARCH)
            self._slices = search(problem).work(self.state)

    def advance(self) -> float:
        outer, state, work = self.outer, self.state, 0.0
        if state is not None:
            work = next(self._slices, 0.0)
            outer.nodes, state.nodes = outer.nodes + state.nodes, 0
            if not state.done:
                return work
        self.ended = True
        if state is not None and state.best is not None:
            outer.offer(state.best)
            repair(outer, state.best)
        elif self.budget >= -outer.target:
            outer.exhausted()
        else:
            outer.tighten(-self.budget)
        return work
