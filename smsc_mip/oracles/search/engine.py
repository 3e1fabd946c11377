"""The search oracle: exact or (1 − ε), for any objective."""

from collections.abc import Callable, Iterator
from contextlib import closing
from typing import TypeVar

from smsc_mip.core.cheapest import CheapestState
from smsc_mip.core.state import SolveState
from smsc_mip.oracles.convex.turns import with_convex_search
from smsc_mip.oracles.engine import Engine
from smsc_mip.oracles.heuristics import improve, warm_start
from smsc_mip.oracles.location.turns import is_large, with_location_search
from smsc_mip.oracles.search.branch_and_bound import BranchAndBound
from smsc_mip.oracles.search.cheapest import cheaper_covers
from smsc_mip.oracles.search.loader import LOADER
from smsc_mip.oracles.search.parallel import ParallelSearch, thread_count
from smsc_mip.oracles.search.tree import FINISHED, PAUSED

_SLICE = 0.01  # work units between looks at the clock
_FEW_SETS = 20_000  # a search among so few is likely to end in Python before Numba could be loaded
_PYTHON_SLOWDOWN = 100
_PYTHON_WORK = 0.001  # what Python gets through in half of Numba's loading time
_ALONE = 0.01  # the work before other threads join in, as a shorter search would not repay them

Search = TypeVar("Search", BranchAndBound, ParallelSearch)


class SearchEngine(Engine):
    name = "search"
    _has_compiled = False  # in this call; asking the process would make results depend on its past

    def work(self, state: SolveState) -> Iterator[float]:
        warm_start(state, swaps=not is_large(state))
        yield from self.search(state, python_first=self.problem.feasible.has_at_most(_FEW_SETS))

    def search(self, state: SolveState, python_first: bool) -> Iterator[float]:
        """With `python_first`, the search is compiled only once it turns out not to be short."""
        if isinstance(state, CheapestState):
            yield from cheaper_covers(state, SearchEngine)
            return
        problem, feasible = self.problem, self.problem.feasible
        if len(feasible.include):
            state.offer(feasible.include)
        if not state.done and len(feasible.include) == feasible.most:
            state.exhausted()
        if state.done:
            return
        problem.run.solver_runs += 1
        plain = self._plain(state, python_first)
        yield from with_location_search(state, with_convex_search(state, plain))

    def _plain(self, state: SolveState, python_first: bool) -> Iterator[float]:
        if python_first and not self._has_compiled:
            search = BranchAndBound(state)
            limit = _PYTHON_WORK * (_PYTHON_SLOWDOWN if search.opaque else 1)
            yield from _slices(search, lambda own: own.compilable and own.work > limit)
        while not state.done:  # a second turn comes only when compiling ends in mid-search
            if (search := BranchAndBound(state)).compilable:
                search.compile()
            self._has_compiled |= search.compiled
            if search.compilable and not search.compiled and LOADER.busy:
                yield from _slices(search, lambda _: not LOADER.busy)
            elif (threads := thread_count(search)) > 1:
                yield from _slices(search, lambda own: own.work > _ALONE)
                with closing(ParallelSearch(search, threads)) as shared:
                    yield from _slices(shared, lambda _: False)
            else:
                yield from _slices(search, lambda _: False)


def _slices(search: Search, give_up: Callable[[Search], bool]) -> Iterator[float]:
    state, guess_at = search.state, 0.0
    slowdown = 1 if search.compiled or search.opaque else _PYTHON_SLOWDOWN
    while not state.done and not give_up(search):
        before = search.work
        outcome = search.advance(_SLICE if search.compiled else _SLICE / _PYTHON_SLOWDOWN)
        if outcome == FINISHED:
            state.exhausted()
        elif outcome == PAUSED:
            state.tighten(search.open_bound())
            state.first_branches = search.first_branches()
            if search.work > guess_at and (guess := search.guess()) is not None:
                guess_at = 2 * search.work
                improve(state, guess)
        elif state.offer(search.found(outcome)) and search.work * slowdown > _SLICE:
            improve(
                state, search.found(outcome)
            )  # in a short search, swaps cost more than they save
        state.note("search")
        yield (search.work - before) * slowdown
