"""The best matching of the chosen items to some rows, each used at most once."""

import math
from functools import cached_property

import numpy as np

from smsc_mip.arrays import Floats, Indices
from smsc_mip.structures.base import Structure
from smsc_mip.structures.step import common_step


class Assignment(Structure):
    def __init__(self, by_item: Floats) -> None:
        self.n, self.by_item = len(by_item), by_item

    def evaluate(self, state: Indices) -> float:
        return math.fsum(self.by_item[self.match(state)])

    def gains(self, state: Indices, candidates: Indices) -> Floats:
        # A newcomer takes one row, and pays what the matching loses without that row.
        items, rows = self.match(state)
        held, loss = self.by_item[items], np.zeros(self.by_item.shape[1])
        own = loss[rows] = self.by_item[items, rows]
        for _ in rows:  # each pass lets a chain of displaced items grow by one
            shorter = np.maximum(0.0, own - (held - loss).max(axis=1))
            if (shorter >= loss[rows]).all():
                break
            loss[rows] = np.minimum(loss[rows], shorter)
        return np.asarray((self.by_item[candidates] - loss).max(axis=1, initial=0.0))

    @cached_property
    def step(self) -> float:
        return common_step(self.by_item.ravel())

    def state(self, chosen: Indices) -> Indices:
        return chosen

    def reordered(self, order: Indices) -> Structure:
        return Assignment(self.by_item[order])

    def match(self, chosen: Indices) -> tuple[Indices, Indices]:
        """The chosen items that the best matching uses, and the row of each."""
        from scipy.optimize import linear_sum_assignment

        places, rows = linear_sum_assignment(self.by_item[chosen], maximize=True)
        return chosen[places], rows
