"""What has been seen of a user's function, and whether it can be monotone and submodular."""

import math
from collections import deque
from collections.abc import Callable, Hashable, Iterable
from decimal import Decimal
from itertools import chain, combinations, islice
from numbers import Real
from typing import TypeAlias

import numpy as np
from scipy import sparse

from smsc_mip.arguments import some
from smsc_mip.arrays import Floats, Indices, indices
from smsc_mip.errors import InputError, NotSubmodularError
from smsc_mip.structures import BlackBox
from smsc_mip.tolerances import VIOLATION

Key: TypeAlias = tuple[int, ...]  # a set, as sorted positions

CACHE_BYTES = 64 * 1024**2
_CUT_CELLS = 2_000_000
_REVIEWED_MEMBERS = 100_000


class SubmodularityAudit:
    """A bounded cache of values, and the Nemhauser–Wolsey cuts that they imply."""

    def __init__(self, box: BlackBox, measure: Callable[[Key], float]) -> None:
        objective, self._step = box.objective, box.step
        self.values: dict[Key, float] = {}
        self.slack = 0.0  # how large a violation is put down to rounding
        self._objective, self._measure, self._bytes = objective, measure, 0
        self._cuts: deque[tuple[Key, float, Floats]] = deque(
            maxlen=max(2, min(1000, _CUT_CELLS // len(objective.items)))
        )

    def add_value(self, key: Key, raw: object) -> float:
        if isinstance(raw, np.ndarray) and raw.ndim == 0:
            raw = raw.item()
        value = float(raw) if isinstance(raw, float | int | Real | np.bool_ | Decimal) else math.nan
        if not -self.slack <= value < math.inf:
            raise InputError(
                f"the objective gave {raw!r} for {self.show(key)}; "
                "its values must be finite, nonnegative numbers"
            )
        self.slack = max(self.slack, VIOLATION * value)
        if self._step and abs(math.remainder(value, self._step)) > self.slack:
            raise InputError(
                f"{type(self._objective).__name__}.step is {self._step:g}, but {self.show(key)} "
                f"is worth {value!r}"
            )
        self._bytes += _size(key)
        if self._bytes > CACHE_BYTES:
            self.values = dict(islice(self.values.items(), len(self.values) // 2, None))
            self._bytes = sum(map(_size, self.values))
        value = self.values[key] = max(0.0, value)
        return value

    def add_cut(self, key: Key, value: float, candidates: Indices, gains: Floats) -> None:
        slopes = np.zeros(len(self._objective.items))
        slopes[candidates] = np.maximum(gains, 0.0)
        self._cuts.append((key, value, slopes))

    def require_gain(self, key: Key, item: int, claimed: float, value_after: float) -> None:
        """A batched gain must be the difference of the two values."""
        actual = value_after - self._measure(key)
        if abs(actual - claimed) > self.slack:
            raise InputError(
                f"{type(self._objective).__name__}.gains says that {self._objective.items[item]!r} "
                f"adds {claimed:.10g} to {self.show(key)}, but evaluate says {actual:.10g}"
            )

    def blame(self, small: Key, large: Key, item: int, *claims: float) -> None:
        """Raise for an item whose gain at `large` seemed negative, or above that at `small`."""
        for key, claimed in zip((small, large), claims, strict=False):
            self.require_gain(key, item, claimed, self._measure(_with(key, [item])))
        self.require_rise(large, _with(large, [item]))
        self.require_diminishing(small, large, item)

    def require_rise(self, small: Key, large: Key) -> None:
        before, after = self._measure(small), self._measure(large)
        if after < before - self.slack:
            self._refute(
                f"not monotone: its value falls from {before:.12g} at {self.show(small)} "
                f"to {after:.12g} at {self.show(large)}",
                (small, large),
            )

    def require_diminishing(self, small: Key, large: Key, item: int) -> None:
        keys = (small, _with(small, [item]), large, _with(large, [item]))
        a, b, c, d = map(self._measure, keys)
        if d - c > b - a + self.slack:
            self._refute(
                f"not submodular: {self._objective.items[item]!r} adds {b - a:.12g} to "
                f"{self.show(small)}, but {d - c:.12g} to its superset {self.show(large)}",
                keys,
            )

    def review(self) -> None:
        """Check the first and the latest sets seen against their neighbours and the cuts."""
        half = _REVIEWED_MEMBERS // 2
        keys = list({*_leading(self.values, half), *_leading(reversed(self.values), half)})
        keys.sort()
        everything = tuple(range(len(self._objective.items)))
        if everything in self.values:
            self.require_rise(max(self.values, key=self.values.__getitem__), everything)
        values = np.array([self.values[key] for key in keys])
        for key in keys:
            if len(key) <= 32:
                self._review_neighbours(key)
        starts = np.cumsum([0, *map(len, keys)])
        members = sparse.csr_array(
            (np.ones(starts[-1]), indices(chain.from_iterable(keys)), starts),
            shape=(len(keys), len(everything)),
        )
        for base, value, slopes in list(self._cuts):
            excess = values - value - members @ slopes
            if excess.max() > self.slack:
                self._explain(base, keys[int(excess.argmax())], slopes)

    def show(self, key: Key) -> str:
        return "{" + some(self._labels(key), most=12) + "}"

    def _labels(self, key: Key) -> list[Hashable]:
        return [self._objective.items[item] for item in key]

    def _review_neighbours(self, key: Key) -> None:
        known, value = self.values.get, self.values.get(key, math.nan)
        below = [(place, key[:place] + key[place + 1 :]) for place in range(len(key))]
        below = [(place, subset) for place, subset in below if subset in self.values]
        for _, subset in below:
            if known(subset, math.nan) > value + self.slack:
                self.require_rise(subset, key)
        for (place, first), (_, second) in combinations(below, 2):
            meet = second[:place] + second[place + 1 :]
            sides = known(first, math.nan) + known(second, math.nan)
            if value + known(meet, math.nan) > sides + self.slack:
                self.require_diminishing(meet, first, key[place])

    def _explain(self, base: Key, above: Key, slopes: Floats) -> None:
        """A set lies above the cut at `base`: find the step on the way there that is at fault."""
        grown = base
        for item in sorted(set(above) - set(base)):
            self.blame(base, grown, item, slopes[item])
            grown = _with(grown, [item])
        self.require_rise(above, grown)

    def _refute(self, reason: str, keys: tuple[Key, ...]) -> None:
        sets = tuple(frozenset(self._labels(key)) for key in keys)
        raise NotSubmodularError(f"the function is {reason}", sets)


def _with(key: Key, items: Iterable[int]) -> Key:
    return tuple(sorted({*key, *items}))


def _size(key: Key) -> int:
    return 170 + 8 * len(key)


def _leading(keys: Iterable[Key], members: int) -> Iterable[Key]:
    for key in keys:
        yield key
        members -= len(key) + 1
        if members < 0:
            return
