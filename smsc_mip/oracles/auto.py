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
from smsc_mip.formulations.registry import has_structure, model_rows
from smsc_mip.oracles.engine import Engine
from smsc_mip.oracles.heuristics import warm_start
from smsc_mip.oracles.mip.oracle import MipOracle
from smsc_mip.oracles.search.engine import SearchEngine
from smsc_mip.oracles.search.estimate import Estimator

if TYPE_CHECKING:
    from smsc_mip.oracles.mip.engine import MipEngine

_INSTANT = 0.001  # a search this short is not worth compiling
_MODEL, _MODEL_ROW = 0.08, 2e-4  # what it takes to build a model and solve its first LPs
_TRIAL = 0.1  # the share of time that the less promising oracle gets
_HEAD_START = 2.0  # and it gets none until the other has had this long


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
        race = _Race(
            hunt, self._lp_cost, owed=_TRIAL * self._spent["search"] - self._spent["highs"]
        )
        workers: dict[str, Iterator[float]] = {}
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
        self._finishers.add(name)
        self._spent["search"] += race.estimator.sampling_cost * (name == "search")
        self._lp_cost = race.spent[name] if name == "highs" else None

    def review(self) -> None:
        if "_mip" in vars(self):
            self._mip.review()


class _Race:
    """What each oracle has spent on one hunt, and what each is forecast to need."""

    def __init__(self, hunt: Hunt, last_lp_cost: float | None, owed: float) -> None:
        """`owed` is the LP's share, so far unused, of the time that earlier hunts took."""
        self._owed = owed if owed > _TRIAL * _MODEL else 0.0
        self.hunt, self.spent = hunt, {"search": 0.0, "highs": 0.0}
        self.estimator = Estimator(hunt)
        functions = self.estimator.functions
        self._structured = all(map(has_structure, functions))
        self._lp_least = last_lp_cost or _MODEL + _MODEL_ROW * sum(map(model_rows, functions))
        self.search_needs = self.estimator.by_size()
        # An LP that has just won is tried again before any time goes into sampling.
        self._sample_at = 0.0 if last_lp_cost is None else 3 * last_lp_cost + _MODEL

    def favours_lp(self) -> bool:
        searched, branched = self.spent["search"], self.spent["highs"]
        if not self._structured:  # plain cuts seldom win, but when they do it is by far
            return branched < _TRIAL * (searched - _HEAD_START)
        hopeful = self.hunt.best is None or self.search_needs < 10 * branched
        if hopeful and searched < _TRIAL * (branched - _HEAD_START):
            return False
        if branched < 3 * self._owed and self.search_needs > _INSTANT:
            return True
        if branched >= self._sample_at and self.search_needs > self._lp_least:
            self._sample_at = 3 * branched + 2 * self._lp_least
            self.search_needs = self.estimator.by_sampling(enough=self._sample_at / _TRIAL)
        promised = max(self.search_needs, 0.7 * searched)
        if promised <= 1.5 * self._lp_least:
            return False
        if branched < max(_TRIAL * promised, _MODEL / 2):
            return True
        whole = max(self.search_needs, 1.5 * searched)
        # The LP's forecast tends to be too high, and is often out by a factor of three.
        lp_needs = self.hunt.forecast if self.hunt.forecast < math.inf else 20 * branched
        if lp_needs < (whole - searched) / 2:
            return branched < 2 * whole
        return lp_needs < 3 * (whole - searched) and branched < 0.6 * whole
