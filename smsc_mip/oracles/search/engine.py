"""The search oracle: exact or (1 − ε), for any objective."""

from collections.abc import Callable, Iterator

from smsc_mip.core.state import SolveState
from smsc_mip.oracles.engine import Engine
from smsc_mip.oracles.heuristics import improve, warm_start
from smsc_mip.oracles.search.estimate import count_sets
from smsc_mip.oracles.search.loader import LOADER
from smsc_mip.oracles.search.lowering import has_kernels
from smsc_mip.oracles.search.tree import FINISHED, PAUSED
from smsc_mip.oracles.search.walk import Walk

_SLICE = 0.01  # nominal seconds between looks at the clock
_FEW_SETS = 20_000
_PYTHON_SLOWDOWN = 100
_PYTHON_WORK = 0.001  # nominal seconds that Python gets through in half of Numba's loading time


class SearchEngine(Engine):
    name = "search"
    _has_compiled = False  # in this call; asking the process would make results depend on its past

    def work(self, state: SolveState) -> Iterator[float]:
        warm_start(state)
        yield from self.search(state, brief=count_sets(self.problem.feasible) <= _FEW_SETS)

    def search(self, state: SolveState, brief: bool) -> Iterator[float]:
        """A search that is expected to be `brief` is compiled only once it turns out not to be."""
        problem, feasible = self.problem, self.problem.feasible
        if len(feasible.include):
            state.offer(feasible.include)
        if not state.done and len(feasible.include) == feasible.most:
            state.exhausted()
        if state.done:
            return
        problem.run.solver_runs += 1
        compilable = all(
            has_kernels(problem.functions[index]) for index in state.subproblem.involved
        )
        if compilable and brief and not self._has_compiled:
            yield from _walk(Walk(state, compiled=False), True, lambda w: w.work > _PYTHON_WORK)
        while not state.done:  # a second turn comes only when compiling ends in mid-search
            walk = Walk(state, compilable)
            self._has_compiled |= walk.compiled
            yield from _walk(walk, compilable, lambda w: compilable > w.compiled and LOADER.ready)


def _walk(walk: Walk, compilable: bool, give_up: Callable[[Walk], bool]) -> Iterator[float]:
    state, slowdown = walk.state, _PYTHON_SLOWDOWN if compilable and not walk.compiled else 1
    guess_at = 0.0
    while not state.done and not give_up(walk):
        before = walk.work
        outcome = walk.advance(_SLICE if walk.compiled else _SLICE / 100)
        if outcome == FINISHED:
            state.exhausted()
        elif outcome == PAUSED:
            state.tighten(walk.open_bound())
            state.first_branches = walk.first_branches()
            if walk.work > guess_at and (guess := walk.guess()) is not None:
                guess_at = 2 * walk.work
                improve(state, guess)
        elif state.offer(walk.found(outcome)) and walk.work * slowdown > _SLICE:
            improve(state, walk.found(outcome))  # in a short search, swaps cost more than they save
        state.note("search")
        yield (walk.work - before) * slowdown
