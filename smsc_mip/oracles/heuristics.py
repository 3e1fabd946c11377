"""Good sets without proofs: greedy starts, and improvement by swaps."""

from collections.abc import Callable

import numpy as np

from smsc_mip.arrays import Floats, Indices, indices, others
from smsc_mip.core.cheapest import CheapestState
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.core.state import SolveState
from smsc_mip.core.worst_off import WorstOffState
from smsc_mip.oracles.greedy import Greedy
from smsc_mip.oracles.swaps import swap_values
from smsc_mip.oracles.tabu import walk_if_due
from smsc_mip.oracles.wolsey import repair
from smsc_mip.tolerances import ROUNDING

#: From the functions' values (last axis) to a shortfall, to be cut first, and a score to raise.
Merit = Callable[[Floats], tuple[Floats, Floats]]
_MAX_SWAPS = 5_000_000


def start_greedily(problem: CanonicalProblem, index: int) -> None:
    """Run greedy on one function, once: its set joins the pool and its bound is a ceiling."""
    if index in problem.greedy:
        return
    for per_cost in (False, True)[: 1 + (problem.feasible.k is None)]:
        greedy = Greedy(problem.functions[index], problem.feasible, per_cost, batch=64)
        try:
            greedy.run()
        finally:
            greedy.record(problem, index)
        problem.evaluate(greedy.chosen)


def warm_start(state: SolveState, swaps: bool = True) -> None:
    """Give a subproblem the best set and bound to be had before a solver or a search begins."""
    problem, subproblem = state.problem, state.subproblem
    for index in subproblem.involved:
        start_greedily(problem, index)
    state.recall()
    state.note("greedy")
    if state.done or not swaps:
        return
    starts = (
        [problem.greedy[index] for index in subproblem.involved]
        if state.best is None
        else [state.best]
    )
    keys, values = problem.seen()
    if keys and (missed := subproblem.shortfall(values)).any():
        # The near miss is often one swap from the answer, and then spares the distant starts.
        nearest = np.lexsort((-subproblem.score(values), np.where(missed > 0, missed, np.inf)))[0]
        starts = [indices(keys[nearest]), *starts[-1:]]
    for start in starts:
        improve(state, start)
    state.note("swaps")


def improve(state: SolveState, chosen: Indices) -> None:
    """Offer a set, and those that swaps lead to from it."""
    if isinstance(state, CheapestState):
        repair(state, chosen)
        return
    subproblem = state.subproblem

    def visit(candidate: Indices) -> bool:
        if state.offer(candidate):
            state.report()
        return state.done

    def merit(values: Floats) -> tuple[Floats, Floats]:
        return subproblem.shortfall(values), subproblem.score(values)

    climb(state.problem, chosen, merit, visit, subproblem.involved)
    if isinstance(state, WorstOffState) and len(chosen) * state.problem.feasible.n <= _MAX_SWAPS:
        walk_if_due(state, chosen)


def climb(
    problem: CanonicalProblem,
    chosen: Indices,
    merit: Merit,
    visit: Callable[[Indices], bool],
    involved: list[int],
) -> None:
    """Make the best swap while one helps, until `visit` says that a set is enough."""
    feasible, chosen = problem.feasible, np.sort(chosen)
    scales = np.abs(feasible.costs).max(axis=1, initial=1e-300)
    for _ in range(10 * feasible.most + 20):
        if visit(chosen) or len(chosen) * feasible.n > _MAX_SWAPS:
            return
        places, outside = np.flatnonzero(feasible.is_free[chosen]), others(chosen, feasible.n)
        entering = outside[feasible.is_free[outside]]
        if not len(places) or not len(entering):
            return
        # Entry 0 is the set as it stands; the rest are its swaps.
        values = np.zeros((1 + len(places) * len(entering), len(problem.functions)))
        for index in involved:
            function = problem.functions[index]
            values[0, index] = function.value(chosen)
            values[1:, index] = swap_values(function, chosen)[places[:, None], entering].ravel()
        shortfall, score = merit(values)
        for costs, slack, scale in zip(feasible.costs, feasible.slack(chosen), scales, strict=True):
            change = np.append(0.0, np.add.outer(-costs[chosen[places]], costs[entering]))
            excess = np.maximum(0.0, change - slack) / scale
            shortfall = shortfall + 1e3 * (excess + (excess > 0))
        score = np.where(shortfall <= shortfall.min() * (1 + ROUNDING), score, -np.inf)
        move = int(np.argmax(score >= score.max() * (1 - ROUNDING / 4)))
        if not move:
            return
        place, newcomer = divmod(move - 1, len(entering))
        chosen = np.sort(np.append(np.delete(chosen, places[place]), entering[newcomer]))
