"""Maximum-weight bipartite matching."""

import math
from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats, Indices
from smsc_mip.objectives.base import Objective
from smsc_mip.objectives.data import read_matrix
from smsc_mip.objectives.grid import common_step


class Matching(Objective):
    """The weight of the best matching of the chosen columns to the rows, each used at most once."""

    _proven = True

    def __init__(self, weight: Any, *, items: Iterable[Hashable] | None = None) -> None:
        matrix = read_matrix(weight, "weight", items)
        super().__init__(matrix.items)
        self._by_item = np.ascontiguousarray(matrix.dense().T)

    def evaluate(self, state: Indices) -> float:
        return math.fsum(self._by_item[self._match(state)])

    def gains(self, state: Indices, candidates: Indices) -> Floats:
        # A newcomer takes one row, and pays what the matching loses without that row.
        items, rows = self._match(state)
        held, loss = self._by_item[items], np.zeros(self._by_item.shape[1])
        own = loss[rows] = self._by_item[items, rows]
        for _ in rows:  # each pass lets a chain of displaced items grow by one
            shorter = np.maximum(0.0, own - (held - loss).max(axis=1))
            if (shorter >= loss[rows]).all():
                break
            loss[rows] = np.minimum(loss[rows], shorter)
        return np.asarray((self._by_item[candidates] - loss).max(axis=1, initial=0.0))

    @cached_property
    def step(self) -> float:
        return common_step(self._by_item.ravel())

    def _state(self, chosen: Indices) -> Indices:
        return chosen

    def _match(self, chosen: Indices) -> tuple[Indices, Indices]:
        from scipy.optimize import linear_sum_assignment

        places, rows = linear_sum_assignment(self._by_item[chosen], maximize=True)
        return chosen[places], rows
