"""Objectives as a run sees them: counted, timed and, where they are the user's, audited."""

from __future__ import annotations

import math
from bisect import bisect
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats, Indices, indices
from smsc_mip.core.evidence import Evidence, Key
from smsc_mip.core.run import Run
from smsc_mip.errors import InputError
from smsc_mip.objectives.base import Derived, Objective


class Watched(Derived):
    """A leaf objective that counts its evaluations and watches the clock."""

    _proven = True

    def __init__(self, inner: Objective, run: Run) -> None:
        super().__init__(inner)
        self.run = run

    def evaluate(self, state: Any) -> float:
        return self.inner.evaluate(state)

    def gains(self, state: Any, candidates: Indices) -> Floats:
        self.run.check()
        self.run.evaluations += len(candidates)
        return self.inner.gains(state, candidates)

    @cached_property
    def step(self) -> float:
        return self.inner.step

    def _ceiling(self) -> float:
        return self.inner._ceiling()

    def _swaps(self, chosen: Indices) -> Floats:
        if type(self.inner)._swaps is Objective._swaps:
            return super()._swaps(chosen)  # through `gains`, and so under the clock
        self.run.check()
        self.run.evaluations += len(chosen) * (len(self.items) - len(chosen))
        return self.inner._swaps(chosen)


@dataclass(slots=True)
class _Visit:
    key: Key
    parent: _Visit | None = None
    item: int = -1  # what was added to the parent
    state: Any = None  # the user's state, built when first needed
    gains: Floats | None = None  # inf where not asked for


class Audited(Watched):
    """A user's objective. Its values are checked, cached, and compared with one another."""

    _proven = True

    def __init__(self, inner: Objective, run: Run) -> None:
        super().__init__(inner, run)
        self.evidence = Evidence(inner, lambda key: self.evaluate(_Visit(key)))
        self.batched = type(inner).gains is not Objective.gains

    def start(self) -> _Visit:
        return _Visit(())

    def extend(self, state: _Visit, item: int) -> _Visit:
        place = bisect(state.key, item)
        return _Visit((*state.key[:place], item, *state.key[place:]), state, item)

    def evaluate(self, state: _Visit) -> float:
        value = self.evidence.values.get(state.key)
        if value is None:
            raw = self.run.call(lambda: self.inner.evaluate(self._unwrap(state)))
            self.run.evaluations += 1
            value = self.evidence.add_value(state.key, raw)
        parent = state.parent
        if self.batched and parent and parent.gains is not None:
            claimed = parent.gains[state.item]
            if claimed < math.inf:
                self.evidence.require_gain(parent.key, state.item, claimed, value)
        return value

    def gains(self, state: _Visit, candidates: Indices) -> Floats:
        value = self.evaluate(state)
        if self.batched:
            raw = self.run.call(lambda: self.inner.gains(self._unwrap(state), candidates.copy()))
            self.run.evaluations += len(candidates)
            gains = self._valid(raw, state, candidates)
        else:
            values = [self.evaluate(self.extend(state, item)) for item in candidates.tolist()]
            gains = np.array(values, dtype=float) - value
        self._compare(state, candidates, gains)
        if len(candidates) + len(state.key) == len(self.items):
            self.evidence.add_cut(state.key, value, candidates, gains)
        return np.maximum(gains, 0.0)

    def _compare(self, state: _Visit, candidates: Indices, gains: Floats) -> None:
        """No gain may be negative, or above the same item's gain at a subset on the way here."""
        slack = self.evidence.slack
        for place in np.flatnonzero(gains < -slack):
            self.evidence.blame(state.key, state.key, int(candidates[place]), gains[place])
        earlier = state.parent
        while earlier:
            if earlier.gains is not None:
                for place in np.flatnonzero(gains > earlier.gains[candidates] + slack):
                    item = int(candidates[place])
                    claims = earlier.gains[item], gains[place]
                    self.evidence.blame(earlier.key, state.key, item, *claims)
            earlier = earlier.parent
        if state.gains is None:
            state.gains = np.full(len(self.items), math.inf)
        state.gains[candidates] = gains

    def _valid(self, raw: Any, state: _Visit, candidates: Indices) -> Floats:
        gains = np.asarray(raw)
        where = f"{type(self.inner).__name__}.gains at {self.evidence.show(state.key)}"
        if gains.shape != candidates.shape or gains.dtype.kind not in "biuf":
            raise InputError(f"{where} must return {len(candidates)} numbers, one per candidate")
        if not np.isfinite(gains).all():
            place = np.isfinite(gains).argmin()
            raise InputError(f"{where} gave {gains[place]} for {self.items[candidates[place]]!r}")
        return gains.astype(float)

    def _unwrap(self, visit: _Visit) -> Any:
        if visit.state is None:
            if visit.parent:
                if visit.parent.state is None:
                    visit.parent.state = self.inner._state(indices(visit.parent.key))
                visit.state = self.inner.extend(visit.parent.state, visit.item)
            else:
                visit.state = self.inner._state(indices(visit.key))
        return visit.state

    def _state(self, chosen: Indices) -> _Visit:
        return _Visit(tuple(sorted(chosen.tolist())))

    def _ceiling(self) -> float:
        return self._value(np.arange(len(self.items)))

    def _swaps(self, chosen: Indices) -> Floats:
        return Objective._swaps(self, chosen)


def watched(objective: Objective, run: Run) -> Objective:
    """The objective with every leaf watched. A leaf that occurs twice shares one cache."""
    made: dict[int, Objective] = {}

    def watch(leaf: Objective) -> Objective:
        if id(leaf) not in made:
            if isinstance(leaf, Watched) and leaf.run is run:
                return leaf
            made[id(leaf)] = (Watched if leaf._proven else Audited)(leaf, run)
        return made[id(leaf)]

    return objective._map_leaves(watch)


def unwatched(leaf: Objective) -> Objective:
    while isinstance(leaf, Watched):
        leaf = leaf.inner
    return leaf


def one_by_one(objective: Objective) -> bool:
    """Does every gain cost a call of the user's function, so that batches save nothing?"""
    return any(isinstance(leaf, Audited) and not leaf.batched for leaf in objective._leaves())


def review(objective: Objective) -> None:
    """Raise if what was seen of any of the user's functions contradicts submodularity."""
    for leaf in objective._leaves():
        if isinstance(leaf, Audited):
            leaf.evidence.review()
