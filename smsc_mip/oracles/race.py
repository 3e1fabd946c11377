"""Whose turn it is, the search's or the LP's. All times are nominal seconds."""

import math

from smsc_mip.core.hunt import Hunt
from smsc_mip.formulations.registry import has_structure, model_rows
from smsc_mip.oracles.search.estimate import Estimator
from smsc_mip.oracles.search.lowering import has_kernels, has_levels

TRIAL = 0.1  # the share of time that the less promising oracle gets
_HEAD_START = 2.0  # and, where forecasts decide, it gets none until the other has had this long
_INSTANT = 0.001  # a search this short is not worth compiling
_MODEL, _MODEL_ROW = 0.08, 2e-4  # what it takes to build a model and solve its first LPs
_LEAST_TRIAL = _MODEL / 2
_EVEN = 20  # with so many first branches still open, the LP is as likely to finish first
_ODDS_PER_BRANCH = 1.2


class Race:
    """What each oracle has spent on one hunt, and what each is expected to need."""

    def __init__(self, hunt: Hunt, last_lp_cost: float | None, owed: float) -> None:
        """`owed` is the LP's share, so far unused, of the time that earlier hunts took."""
        self._owed = owed if owed > TRIAL * _MODEL else 0.0
        self.hunt, self.spent = hunt, {"search": 0.0, "highs": 0.0}
        self.estimator = Estimator(hunt)
        functions = self.estimator.functions
        self._structured = all(map(has_structure, functions))
        self._levelled = all(map(has_kernels, functions)) and any(map(has_levels, functions))
        self._lp_least = last_lp_cost or _MODEL + _MODEL_ROW * sum(map(model_rows, functions))
        self._search_needs = self.estimator.by_size()
        # An LP that has just won is tried again before any time goes into sampling.
        self._sample_at = 0.0 if last_lp_cost is None else 3 * last_lp_cost + _MODEL
        self._opening = self._sample_at or _LEAST_TRIAL * (self._lp_least < 3 * _MODEL)

    @property
    def search_is_brief(self) -> bool:
        return self._search_needs < _INSTANT

    def favours_lp(self) -> bool:
        searched, branched = self.spent["search"], self.spent["highs"]
        if not self._structured:  # plain cuts seldom win, but when they do it is by far
            return branched < TRIAL * (searched - _HEAD_START)
        if branched < 3 * self._owed and not self.search_is_brief:
            return True
        if self._levelled:
            return self._by_progress(searched, branched)
        return self._by_forecasts(searched, branched)

    def _by_progress(self, searched: float, branched: float) -> bool:
        """Where raised levels prune, the plain tree's size is only a bound on the search's."""
        if branched < self._opening and not searched and self._outlasts_a_model(0.0, branched):
            return True  # an easy LP spares the user Numba's loading and compiling
        if searched < self._lp_least:
            return False
        odds = _ODDS_PER_BRANCH ** min(self.hunt.first_branches - _EVEN, 100)
        if 0 < self.hunt.forecast < math.inf:
            odds *= 4 * branched / self.hunt.forecast
        return branched < searched * min(max(odds, TRIAL), 1 / TRIAL)

    def _by_forecasts(self, searched: float, branched: float) -> bool:
        hopeful = self.hunt.best is None or self._search_needs < 10 * branched
        if hopeful and searched < TRIAL * (branched - _HEAD_START):
            return False
        if not self._outlasts_a_model(searched, branched):
            return False
        if branched < max(TRIAL * max(self._search_needs, 0.7 * searched), _LEAST_TRIAL):
            return True
        whole = max(self._search_needs, 1.5 * searched)
        # The LP's forecast tends to be too high, and is often out by a factor of three.
        lp_needs = self.hunt.forecast if self.hunt.forecast < math.inf else 20 * branched
        if lp_needs < (whole - searched) / 2:
            return branched < 2 * whole
        return lp_needs < 3 * (whole - searched) and branched < 0.6 * whole

    def _outlasts_a_model(self, searched: float, branched: float) -> bool:
        """Would a plain search take clearly longer than the least LP? Samples the tree when due."""
        if branched >= self._sample_at and self._search_needs > self._lp_least:
            self._sample_at = 3 * branched + 2 * self._lp_least
            self._search_needs = self.estimator.by_sampling(enough=self._sample_at / TRIAL)
        return max(self._search_needs, 0.7 * searched) > 1.5 * self._lp_least
