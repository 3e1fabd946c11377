"""Choose between the search and branch-and-cut on HiGHS, from structure, size and progress.

Both share one state, so each starts from the other's best set and bound. Every choice is made in
nominal seconds, and so comes out the same on every run.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.core.state import SolveState
from smsc_mip.oracles.engine import Engine
from smsc_mip.oracles.heuristics import warm_start
from smsc_mip.oracles.mip.oracle import MipOracle
from smsc_mip.oracles.race import History, race_for
from smsc_mip.oracles.search.engine import SearchEngine
from smsc_mip.tolerances import BRANCH_AND_CUT, SEARCH

if TYPE_CHECKING:
    from smsc_mip.oracles.mip.engine import MipEngine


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
        warm_start(state)
        if state.done:
            return
        history, race = self._history, race_for(state, self._history)
        workers: dict[str, Iterator[float]] = {}
        while not state.done:
            name = race.turn()
            state.tolerance = BRANCH_AND_CUT if name == "highs" else SEARCH
            if name not in workers:
                workers[name] = (
                    self._mip.branch(state)
                    if name == "highs"
                    else self._search.search(state, brief=race.search_is_brief)
                )
            cost = next(workers[name], 0.0)
            race.charge(name, cost)
            history.spent[name] += cost
            yield cost
        self._finishers.add(name)
        history.spent["search"] += race.estimator.sampling_cost * (name == "search")
        history.lp_cost = race.spent[name] if name == "highs" else None

    def forget(self) -> None:
        vars(self).pop("_mip", None)

    def review(self) -> None:
        if "_mip" in vars(self):
            self._mip.review()
