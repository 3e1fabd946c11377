"""Additive objectives."""

import math
from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats, Indices, indicator
from smsc_mip.objectives.base import Objective
from smsc_mip.objectives.data import read_vector
from smsc_mip.objectives.grid import common_step


class Modular(Objective):
    """The sum of the chosen items' weights, given as a mapping, a Series or an array."""

    _proven = True

    def __init__(self, weights: Any) -> None:
        items, self._weights = read_vector(weights, "weights")
        super().__init__(items)

    def evaluate(self, state: Indices) -> float:
        return math.fsum(self._weights[state])

    def gains(self, state: Indices, candidates: Indices) -> Floats:
        return self._weights[candidates]

    @cached_property
    def step(self) -> float:
        return common_step(self._weights)

    def _state(self, chosen: Indices) -> Indices:
        return chosen

    def _swaps(self, chosen: Indices) -> Floats:
        return np.add.outer(self.evaluate(chosen) - self._weights[chosen], self._weights)


class Overlap(Modular):
    """How many of the chosen items are in `target`."""

    def __init__(self, target: Iterable[Hashable], items: Iterable[Hashable]) -> None:
        Objective.__init__(self, items)
        self._weights = indicator(self._locate(target, "target"), len(self.items))
