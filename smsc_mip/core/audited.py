"""A user's objective as a run sees it: cached, timed, and checked against its own values."""

from __future__ import annotations

import math
from bisect import bisect
from dataclasses import dataclass
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats, Indices, indices
from smsc_mip.core.audit import Key, SubmodularityAudit
from smsc_mip.core.run import Run
from smsc_mip.errors import InputError
from smsc_mip.structures import BlackBox, Structure


@dataclass(slots=True)
class _Visit:
    key: Key
    parent: _Visit | None = None
    item: int = -1  # what was added to the parent
    state: Any = None  # the user's state, built when first needed
    gains: Floats | None = None  # inf where not asked for


class Audited(Structure):
    """A user's objective. Its values are checked, cached, and compared with one another."""

    proven = False

    def __init__(self, box: BlackBox, run: Run) -> None:
        self.box, self.run, self.n, self.step = box, run, box.n, box.step
        self.audit = SubmodularityAudit(box, lambda key: self.evaluate(_Visit(key)))

    def start(self) -> _Visit:
        return _Visit(())

    def extend(self, state: _Visit, item: int) -> _Visit:
        place = bisect(state.key, item)
        return _Visit((*state.key[:place], item, *state.key[place:]), state, item)

    def evaluate(self, state: _Visit) -> float:
        value = self.audit.values.get(state.key)
        if value is None:
            raw = self.run.call(lambda: self.box.evaluate(self._unwrap(state)))
            self.run.evaluations += 1
            value = self.audit.add_value(state.key, raw)
        parent = state.parent
        if self.box.batched and parent and parent.gains is not None:
            claimed = parent.gains[state.item]
            if claimed < math.inf:
                self.audit.require_gain(parent.key, state.item, claimed, value)
        return value

    def gains(self, state: _Visit, candidates: Indices) -> Floats:
        value = self.evaluate(state)
        if self.box.batched:
            raw = self.run.call(lambda: self.box.gains(self._unwrap(state), candidates.copy()))
            self.run.evaluations += len(candidates)
            gains = self._valid(raw, state, candidates)
        else:
            values = [self.evaluate(self.extend(state, item)) for item in candidates.tolist()]
            gains = np.array(values, dtype=float) - value
        self._compare(state, candidates, gains)
        if len(candidates) + len(state.key) == self.n:
            self.audit.add_cut(state.key, value, candidates, gains)
        return np.maximum(gains, 0.0)

    def _compare(self, state: _Visit, candidates: Indices, gains: Floats) -> None:
        """No gain may be negative, or above the same item's gain at a subset on the way here."""
        slack = self.audit.slack
        for place in np.flatnonzero(gains < -slack):
            self.audit.blame(state.key, state.key, int(candidates[place]), gains[place])
        earlier = state.parent
        while earlier:
            if earlier.gains is not None:
                for place in np.flatnonzero(gains > earlier.gains[candidates] + slack):
                    item = int(candidates[place])
                    claims = earlier.gains[item], gains[place]
                    self.audit.blame(earlier.key, state.key, item, *claims)
            earlier = earlier.parent
        if state.gains is None:
            state.gains = np.full(self.n, math.inf)
        state.gains[candidates] = gains

    def _valid(self, raw: Any, state: _Visit, candidates: Indices) -> Floats:
        gains = np.asarray(raw)
        where = f"{type(self.box.objective).__name__}.gains at {self.audit.show(state.key)}"
        if gains.shape != candidates.shape or gains.dtype.kind not in "biuf":
            raise InputError(f"{where} must return {len(candidates)} numbers, one per candidate")
        if not np.isfinite(gains).all():
            place = np.isfinite(gains).argmin()
            raise InputError(
                f"{where} gave {gains[place]} for {self.box.objective.items[candidates[place]]!r}"
            )
        return gains.astype(float)

    def _unwrap(self, visit: _Visit) -> Any:
        if visit.state is None:
            if visit.parent:
                if visit.parent.state is None:
                    visit.parent.state = self.box.state(indices(visit.parent.key))
                visit.state = self.box.extend(visit.parent.state, visit.item)
            else:
                visit.state = self.box.state(indices(visit.key))
        return visit.state

    def state(self, chosen: Indices) -> _Visit:
        return _Visit(tuple(sorted(chosen.tolist())))


def audited(structure: Structure, run: Run) -> Structure:
    """The structure with its black boxes audited. An objective that occurs twice has one cache."""
    made: dict[int, Structure] = {}

    def change(leaf: Structure) -> Structure:
        box = leaf.box if isinstance(leaf, Audited) and leaf.run is not run else leaf
        if not isinstance(box, BlackBox):
            return leaf
        return made.setdefault(id(box.objective), Audited(box, run))

    return structure.with_leaves(change)


def one_by_one(structure: Structure) -> bool:
    """Does every gain cost a call of the user's function, so that batches save nothing?"""
    return any(isinstance(leaf, Audited) and not leaf.box.batched for leaf in structure.leaves())


def review(structure: Structure) -> None:
    """Raise if what was seen of any of the user's functions contradicts submodularity."""
    for leaf in structure.leaves():
        if isinstance(leaf, Audited):
            leaf.audit.review()
