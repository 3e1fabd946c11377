"""The search and branch-and-cut on HiGHS, in the turns that the scheduler gives them.

Both share one state, so each starts from the other's incumbent and bound.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from smsc_mip import tolerances
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.core.state import SolveState
from smsc_mip.oracles.engine import Engine
from smsc_mip.oracles.heuristics import warm_start
from smsc_mip.oracles.location.turns import is_large
from smsc_mip.oracles.mip.oracle import MipOracle
from smsc_mip.oracles.scheduler import LP, History, Parameters, Scheduler
from smsc_mip.oracles.search.engine import SearchEngine
from smsc_mip.oracles.search.loader import LOADER

if TYPE_CHECKING:
    from smsc_mip.oracles.mip.engine import MipEngine

PARAMETERS = Parameters()


class AutoEngine(Engine):
    def __init__(self, problem: CanonicalProblem) -> None:
        super().__init__(problem)
        self._search = SearchEngine(problem)
        self._history = History()
        self._finishers: set[str] = set()

    @property
    def name(self) -> str:  # type: ignore[override]
        """The oracles that ended a subproblem; failing that, the one that has worked most."""
        spent = self._history.spent
        return "+".join(sorted(self._finishers)) or max(spent, key=spent.__getitem__)

    @cached_property
    def _mip(self) -> "MipEngine":
        from smsc_mip.oracles.mip.engine import MipEngine  # Pyomo is slow to import

        return MipEngine(self.problem, MipOracle())

    def work(self, state: SolveState) -> Iterator[float]:
        warm_start(state, swaps=not is_large(state))
        if state.done:
            return
        cold, small = not LOADER.warm, self.problem.feasible.has_at_most(PARAMETERS.few_sets)
        scheduler = Scheduler(state, self._history, cold and not small, PARAMETERS)
        workers: dict[str, Iterator[float]] = {}
        while not state.done:
            name = scheduler.turn()
            state.tolerance = tolerances.BRANCH_AND_CUT if name == LP else tolerances.SEARCH
            if name not in workers:
                workers[name] = (
                    self._mip.branch(state)
                    if name == LP
                    else self._search.search(state, cold and small)
                )
            work = next(workers[name], 0.0)
            scheduler.charge(name, work)
            yield work
        self._finishers.add(name)
        self._history.lp_won_with = scheduler.spent[LP] if name == LP else 0.0

    def forget(self) -> None:
        vars(self).pop("_mip", None)

    def review(self) -> None:
        if "_mip" in vars(self):
            self._mip.review()
