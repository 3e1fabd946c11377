"""Whose turn it is, the search's or the LP's. All times are nominal seconds."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field

from smsc_mip.core.state import SolveState
from smsc_mip.formulations.registry import is_formulated
from smsc_mip.oracles.search.estimate import Estimator
from smsc_mip.oracles.search.lowering import has_kernels, has_levels

_TRIAL = 0.1  # the share of time that the less promising oracle gets
_HEAD_START = 2.0  # where the tree can be sampled, it gets none until the other has had this long
_INSTANT = 0.001  # a search this short is not worth compiling
_MODEL, _MODEL_ROW = 0.08, 2e-4  # what it takes to build a model and solve its first LPs
_SMALL_MODEL = 500  # rows
_FIRST_TURN = 0.5  # the search runs alone for as long as a model would take, or else this long
# A search that is still in its first branch at so many depths is as likely as the LP to end first.
_EVEN_DEPTHS, _ODDS_PER_DEPTH = 21, 1.25
_MOST_NARROWING = 8.0  # a root LP can creep towards the optimum for long without reaching it


@dataclass
class History:
    """How the two oracles have done on a call's earlier subproblems."""

    spent: dict[str, float] = field(default_factory=lambda: {"search": 0.0, "highs": 0.0})
    lp_cost: float | None = None  # of the last subproblem, if branch-and-cut ended it


class Race(ABC):
    """What each oracle has spent on one subproblem, and what each is expected to need."""

    def __init__(self, estimator: Estimator, history: History) -> None:
        self.state, self.estimator = estimator.state, estimator
        self.spent = {"search": 0.0, "highs": 0.0}
        self._earlier, self._lp_cost = dict(history.spent), history.lp_cost
        self._rows = sum(leaf.rows for f in estimator.functions for leaf in f.leaves())
        self._model = _MODEL + _MODEL_ROW * self._rows
        self._lp_least = history.lp_cost or self._model
        self._search_needs = estimator.by_size()
        # An LP that has just won is tried again before any time goes into sampling.
        self._sample_at = 0.0 if history.lp_cost is None else 3 * history.lp_cost + _MODEL

    @property
    def search_is_brief(self) -> bool:
        return self._search_needs < _INSTANT

    def turn(self) -> str:
        return "highs" if self._favours_lp(self.spent["search"], self.spent["highs"]) else "search"

    def charge(self, oracle: str, cost: float) -> None:
        self.spent[oracle] += cost

    @abstractmethod
    def _favours_lp(self, searched: float, branched: float) -> bool: ...

    def _outlasts_a_model(self, searched: float, branched: float) -> bool:
        """Would a plain search take clearly longer than the least LP? Samples the tree when due."""
        if branched >= self._sample_at and self._search_needs > self._lp_least:
            self._sample_at = 3 * branched + 2 * self._lp_least
            self._search_needs = self.estimator.by_sampling(enough=self._sample_at / _TRIAL)
        return max(self._search_needs, 0.7 * searched) > 1.5 * self._lp_least


def race_for(state: SolveState, history: History) -> Race:
    estimator = Estimator(state)
    functions = estimator.functions
    if not all(is_formulated(f.inner) for f in functions):
        return _Unstructured(estimator, history)
    if all(map(has_kernels, functions)) and any(map(has_levels, functions)):
        return _ByProgress(estimator, history)
    return _BySampling(estimator, history)


class _Unstructured(Race):
    """Plain cuts seldom win, but when they do it is by far."""

    def _favours_lp(self, searched: float, branched: float) -> bool:
        return branched < _TRIAL * (searched - _HEAD_START)


class _ByProgress(Race):
    """With raised levels the search mostly wins, but only running it shows the size of its tree."""

    _bound = math.inf  # after the last turn
    _narrowing = 1.0  # the factor by which the LP's bounds have cut the gap

    def charge(self, oracle: str, cost: float) -> None:
        super().charge(oracle, cost)
        before, after = self._bound - self.state.value, self.state.bound - self.state.value
        if oracle == "highs" and 0 < after < before < math.inf:
            self._narrowing = min(self._narrowing * before / after, _MOST_NARROWING)
        self._bound = self.state.bound

    def _favours_lp(self, searched: float, branched: float) -> bool:
        if not searched and not self._earlier["search"] and self._rows < _SMALL_MODEL:
            # A small model goes first, since an easy LP spares the user the wait for Numba.
            opening = min(_MODEL / 2, _MODEL - self._earlier["highs"])
            if branched < opening and self._outlasts_a_model(searched, branched):
                return True
        if self._lp_cost and self._earlier["search"] and branched < self._sample_at:
            return searched >= _TRIAL * branched
        allowance = searched * self._lp_odds(searched)
        if searched < min(self._model, _FIRST_TURN) or allowance < self._model / 4:
            return False
        return branched < allowance

    def _lp_odds(self, searched: float) -> float:
        """How many seconds the LP deserves for each of the search's."""
        depths, forecast = self.state.first_branches, self.state.forecast
        if forecast < math.inf:
            return 1 / _TRIAL if forecast < (1 + depths) * searched else _TRIAL
        odds = _ODDS_PER_DEPTH ** min(depths - _EVEN_DEPTHS, 100) * self._narrowing**2
        return min(max(odds, _TRIAL), 1 / _TRIAL)


class _BySampling(Race):
    """The search's tree is estimated from random paths, and the LP's from its first branches."""

    def _favours_lp(self, searched: float, branched: float) -> bool:
        hopeful = self.state.best is None or self._search_needs < 10 * branched
        if hopeful and searched < _TRIAL * (branched - _HEAD_START):
            return False
        owed = _TRIAL * self._earlier["search"] - self._earlier["highs"]
        if owed > _TRIAL * _MODEL and branched < 3 * owed and not self.search_is_brief:
            return True
        if not self._outlasts_a_model(searched, branched):
            return False
        if branched < max(_TRIAL * max(self._search_needs, 0.7 * searched), _MODEL / 2):
            return True
        whole = max(self._search_needs, 1.5 * searched)
        # The LP's forecast tends to be too high, and is often out by a factor of three.
        lp_needs = self.state.forecast if self.state.forecast < math.inf else 20 * branched
        if lp_needs < (whole - searched) / 2:
            return branched < 2 * whole
        return lp_needs < 3 * (whole - searched) and branched < 0.6 * whole
