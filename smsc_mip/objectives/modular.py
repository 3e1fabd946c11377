"""Additive objectives."""

import math
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arguments import label_list
from smsc_mip.arrays import Floats, Indices, indicator
from smsc_mip.errors import InputError
from smsc_mip.objectives.base import Objective
from smsc_mip.objectives.data import column_labels, read_vector
from smsc_mip.objectives.grid import common_step


class Modular(Objective):
    """The sum of the chosen items' weights, given as a mapping, a Series or an array."""

    _proven = True

    def __init__(self, weights: Any, *, items: Iterable[Hashable] | None = None) -> None:
        labels, self._weights = read_vector(weights, "weights")
        if items is not None:
            row = pd.DataFrame(
                [self._weights], columns=labels if isinstance(labels, range) else [*labels]
            )
            labels = column_labels(row, items, "weights")
        super().__init__(labels)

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
        listed = label_list(target, "target")
        if isinstance(target, Mapping) or (
            len(listed) == len(self.items) > 2 and {*listed} <= {0, 1}
        ):
            raise InputError("target must list labels; for a flag on each item, use Modular")
        self._weights = indicator(self._locate(listed, "target"), len(self.items))
