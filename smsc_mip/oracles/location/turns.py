"""Sharing the work between the plain search and the location search."""

import math
from collections.abc import Iterator

from smsc_mip.core.state import SolveState
from smsc_mip.oracles.heuristics import warm_start
from smsc_mip.oracles.location import parameters
from smsc_mip.oracles.location.goals import Goals
from smsc_mip.oracles.location.routines import routines
from smsc_mip.oracles.location.tree import LocationSearch
from smsc_mip.oracles.search.loader import LOADER

_SLICE = 0.01  # work units between reports
_PLAIN_START = 1e-7  # work units for each entry, before the plain search has bounded its root


def is_large(state: SolveState) -> bool:
    """Does the location search go first? It then finds good sets sooner than swaps would."""
    own, goals = parameters.PARAMETERS, Goals(state)
    places = goals.feasible.most - len(goals.feasible.include)
    many = goals.dense_entries >= own.many_entries and places >= own.few_places
    few_sets = goals.feasible.has_at_most(own.few_sets)
    return goals.fit and (many or places >= own.many_places) and not few_sets


def with_location_search(state: SolveState, plain: Iterator[float]) -> Iterator[float]:
    """The slices of the plain search and, for a problem made of rows, of the location search."""
    return _in_turns(goals, plain) if (goals := Goals(state)).fit else plain


def _in_turns(goals: Goals, plain: Iterator[float]) -> Iterator[float]:
    own, state, run = parameters.PARAMETERS, goals.state, goals.state.problem.run
    large = is_large(state)
    searched = _PLAIN_START * goals.entries if large else -own.head_start
    search: LocationSearch | None = None
    located, depths, tried = 0.0, own.even_depth + 4 if large else 0, False
    while not state.done:
        promising = large and search is not None and search.gap <= own.small_gap
        odds = math.inf if promising else own.odds_per_depth ** min(depths - own.even_depth, 30)
        turn = located <= searched * min(max(odds, own.least_odds), own.most_odds)
        if turn and search is None and not (tried and LOADER.busy):
            if compiled := routines(run):
                steps = (search := LocationSearch(goals, compiled, own)).work()
            elif large and not tried:
                warm_start(state)
            tried = True
        if search and (turn or goals.dense_entries > own.most_plain_entries):
            work = 0.0
            while work < _SLICE and not state.done and not run.over:
                work += next(steps, 0.0)
            located += work
            state.note("search")
        else:
            state.first_branches = depths
            searched += (work := next(plain, 0.0))
            depths = state.first_branches
        if search:  # the scheduler reads this as how badly the search is doing
            if located < own.head_start:
                state.first_branches = 0
            elif search.gap > own.small_gap:
                state.first_branches = min(depths, own.hopeful_depth)
            elif promising and goals.dense_entries:
                state.first_branches = own.stalled_depth * search.stalled
            else:  # the LP is small, and its cuts close a small gap sooner
                state.first_branches = depths
        yield work
