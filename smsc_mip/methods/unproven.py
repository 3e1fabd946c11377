"""The part of a frontier that cannot be proven in time: good sets, each with a bound on f."""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from smsc_mip.arrays import Indices, indices
from smsc_mip.core.state import SolveState
from smsc_mip.methods.context import SolveContext
from smsc_mip.methods.reporting import MethodOutput, describe, trace_of
from smsc_mip.oracles.heuristics import start_greedily
from smsc_mip.results import CoverResult

#: How many thresholds on g are tried: a few that get time enough each, and then more if it is left.
_THRESHOLDS = (9, 33)
#: A search passes through thousands of sets, and a reader has no use for more than these.
_MOST_POINTS = 50


class UnprovenPoints:
    """Maximises f at thresholds along g, for a share of the time each.

    `last` is always the set of the last proven point, if there is one. Only what lies beyond it
    is sought. Thresholds are on g as it was written, with no cost truncated.
    """

    def __init__(self, context: SolveContext, betas: tuple[float, ...] | None) -> None:
        self.context, self.betas = context, betas
        self._states: list[SolveState] = []

    def search(self, last: Indices | None) -> None:
        context = self.context
        context.resolve_costs(1, None)
        for index in (0, 1):
            start_greedily(context.problem, index)
        for count in _THRESHOLDS:
            floors = self._floors(last, count)
            while floors := [floor for floor in floors if not self._settled(floor)]:
                # From the top down, so that each solve starts from a set that meets its floor.
                context.attempt(1 / len(floors), partial(self._solve, floors.pop()))

    def points(self, last: Indices | None) -> tuple[CoverResult, ...]:
        """The sets that no other set seen beats, in order of rising g."""
        context, problem = self.context, self.context.problem
        context.pool_greedy_sets()
        context.resolve_costs(1, None)
        sets = [chosen for chosen in self._nondominated() if self._g(chosen) > self._g(last)]
        if self.betas is not None:
            places = np.searchsorted(list(map(self._g, sets)), self._floors(last, 0))
        else:
            places = np.linspace(0, len(sets) - 1, min(len(sets), _MOST_POINTS)).round().astype(int)
        best_g = context.optimum_range(1)[0]
        points = []
        for chosen in (sets[place] for place in np.unique(places) if place < len(sets)):
            context.resolve_costs(0, chosen)
            g = problem.functions[1].value(chosen)
            context.betas = [g / best_g if g < best_g else 1.0]
            states = [state for state in self._states if state.subproblem.floors[1] <= g]
            bound = min(map(context.bound_of, states), default=math.inf)
            output = MethodOutput(chosen, bound, trace=trace_of(None))
            points.append(describe(context, output, "direct", several=False))
        return tuple(points)

    def _solve(self, floor: float) -> None:
        context = self.context
        context.latest = None
        try:
            context.best_in_costs(0, context.eps, [0.0, floor])
        finally:
            self._states += filter(None, [context.latest])

    def _floors(self, last: Indices | None, count: int) -> list[float]:
        """Rising thresholds: those asked for, or `count` that span the sets seen."""
        context, best_g = self.context, self.context.optimum_range(1)[0]
        if self.betas is not None:
            floors = [context.floor(1, beta, best_g) for beta in self.betas]
        elif not (sets := self._nondominated()):
            floors = [0.0]
        else:
            levels = np.linspace(max(self._g(sets[0]), self._g(last)), best_g, count).tolist()
            floors = [0.0, *(context.floor(1, 1.0, level) for level in levels[1:])]
        return sorted({floor for floor in floors if floor > self._g(last)})

    def _settled(self, floor: float) -> bool:
        """Has a finished solve shown which set is best at this threshold?"""
        return any(
            state.done and state.subproblem.floors[1] <= floor <= state.values[1]
            for state in self._states
        )

    def _nondominated(self) -> list[Indices]:
        """In order of rising g. A cost decides where the saving is too large to tell sets apart."""
        problem = self.context.problem
        keys, values = problem.seen()
        kept = {keys[place] for place in _staircase(values[:, 0], values[:, 1])}
        kept |= {tuple(state.best.tolist()) for state in self._states if state.best is not None}
        sets, costs = [indices(key) for key in sorted(kept)], problem.costs[0]
        f = [-costs.loss(own) if costs else problem.functions[0].value(own) for own in sets]
        return [sets[place] for place in _staircase(f, list(map(self._g, sets)))]

    def _g(self, chosen: Indices | None) -> float:
        return -math.inf if chosen is None else self.context.problem.functions[1].value(chosen)


def _staircase(f: ArrayLike, g: ArrayLike) -> list[int]:
    """The places of the pairs that no other beats, in order of rising g."""
    f, g = np.asarray(f), np.asarray(g)
    order = np.lexsort((-f, -g))
    _, firsts = np.unique(np.maximum.accumulate(f[order]), return_index=True)
    return list(order[firsts[::-1]])
