"""Choose between the search and branch-and-cut on HiGHS, from structure, size and progress.

Both work on one hunt, so each starts from the other's best set and bound. Every choice is made in
nominal seconds, and so comes out the same on every run.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from smsc_mip.core.hunt import Hunt
from smsc_mip.core.problem import Problem
from smsc_mip.oracles.engine import Engine
from smsc_mip.oracles.heuristics import warm_start
from smsc_mip.oracles.mip.oracle import MipOracle
from smsc_mip.oracles.race import TRIAL, Race
from smsc_mip.oracles.search.engine import SearchEngine

if TYPE_CHECKING:
    from smsc_mip.oracles.mip.engine import MipEngine


class AutoEngine(Engine):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._search = SearchEngine(problem)
        self._spent = {"search": 0.0, "highs": 0.0}
        self._finishers: set[str] = set()
        self._lp_cost: float | None = None  # of the last hunt, if branch-and-cut ended it

    @property
    def name(self) -> str:  # type: ignore[override]
        """The oracles that ended a hunt; failing that, the one that has worked most."""
        return "+".join(sorted(self._finishers)) or max(self._spent, key=self._spent.__getitem__)

    @cached_property
    def _mip(self) -> "MipEngine":
        from smsc_mip.oracles.mip.engine import MipEngine  # Pyomo is slow to import

        return MipEngine(self.problem, MipOracle())

    def work(self, hunt: Hunt) -> Iterator[float]:
        warm_start(hunt)
        if hunt.done:
            return
        race = Race(hunt, self._lp_cost, owed=TRIAL * self._spent["search"] - self._spent["highs"])
        workers: dict[str, Iterator[float]] = {}
        while not hunt.done:
            name = "highs" if race.favours_lp() else "search"
            if name not in workers:
                workers[name] = (
                    self._mip.branch(hunt)
                    if name == "highs"
                    else self._search.search(hunt, brief=race.search_is_brief)
                )
            cost = next(workers[name], 0.0)
            race.spent[name] += cost
            self._spent[name] += cost
            yield cost
        self._finishers.add(name)
        self._spent["search"] += race.estimator.sampling_cost * (name == "search")
        self._lp_cost = race.spent[name] if name == "highs" else None

    def review(self) -> None:
        if "_mip" in vars(self):
            self._mip.review()
