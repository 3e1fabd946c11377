"""Choose between the search and branch-and-cut on HiGHS, from structure, size and progress.

Both work on one hunt, so each starts from the other's best set and bound. Every choice is made in
nominal seconds, and so comes out the same on every run.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from smsc_mip.core.hunt import Hunt
from smsc_mip.core.problem import Problem
from smsc_mip.formulations.registry import has_structure
from smsc_mip.oracles.engine import Engine
from smsc_mip.oracles.heuristics import warm_start
from smsc_mip.oracles.mip.oracle import MipOracle
from smsc_mip.oracles.search.engine import SearchEngine
from smsc_mip.oracles.search.estimate import seconds_by_sampling, seconds_by_size

if TYPE_CHECKING:
    from smsc_mip.oracles.mip.engine import MipEngine

_INSTANT = 0.001  # a search this short is not worth compiling
_QUICK = 0.25  # and one this short is not worth building a model to avoid
_TRIAL = 0.1  # the share of time that the less promising oracle gets
_HEAD_START = 2.0


class AutoEngine(Engine):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._search = SearchEngine(problem)
        self._spent = {"search": 0.0, "highs": 0.0}
        self._finishers: dict[str, None] = {}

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
        race, workers = _Race(hunt, modelled="_mip" in vars(self)), dict[str, Iterator[float]]()
        while not hunt.done:
            name = "highs" if race.favours_lp() else "search"
            if name not in workers:
                workers[name] = (
                    self._mip.branch(hunt)
                    if name == "highs"
                    else self._search.search(hunt, brief=race.search_needs < _INSTANT)
                )
            cost = next(workers[name], 0.0)
            race.spent[name] += cost
            self._spent[name] += cost
            yield cost
        self._finishers[name] = None

    def review(self) -> None:
        if "_mip" in vars(self):
            self._mip.review()


class _Race:
    """What each oracle has spent on one hunt, and what each is forecast to need."""

    def __init__(self, hunt: Hunt, modelled: bool) -> None:
        self.hunt, self.spent = hunt, {"search": 0.0, "highs": 0.0}
        functions = hunt.problem.functions
        self._structured = all(has_structure(functions[index]) for index in hunt.goal.involved)
        self._quick = _QUICK / 20 if modelled else _QUICK
        self.search_needs = seconds_by_size(hunt)
        self._sampled_at = (hunt.target, 0.0)
        if self._structured and self.search_needs > self._quick:
            self.search_needs = seconds_by_sampling(hunt)

    def favours_lp(self) -> bool:
        searched, branched = self.spent["search"], self.spent["highs"]
        if not self._structured:  # plain cuts seldom win, but when they do it is by far
            return branched < _TRIAL * (searched - _HEAD_START)
        if searched < _TRIAL * (branched - _HEAD_START):
            return False
        if self.hunt.target != self._sampled_at[0] and branched > 2 * self._sampled_at[1] + 0.05:
            self._sampled_at = (self.hunt.target, branched)
            self.search_needs = seconds_by_sampling(self.hunt)
        whole = max(self.search_needs, 1.5 * searched)
        if whole <= self._quick:
            return False
        if branched < _TRIAL * whole:
            return True
        lp_needs = self.hunt.forecast if self.hunt.forecast < math.inf else 10 * branched
        return branched < whole and lp_needs < whole - searched
