"""Σ w_j over the chosen items."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from smsc_mip.arrays import Floats, Indices
from smsc_mip.structures.base import Pause, Structure
from smsc_mip.structures.step import common_step


class Linear(Structure):
    kind = "linear"

    def __init__(self, weights: Floats) -> None:
        self.n, self.weights = len(weights), weights

    def state(self, chosen: Indices) -> Indices:
        return chosen

    def evaluate(self, state: Indices) -> float:
        return math.fsum(self.weights[state])

    def gains(self, state: Indices, candidates: Indices) -> Floats:
        return self.weights[candidates]

    @cached_property
    def step(self) -> float:
        return common_step(self.weights)

    def swaps(self, chosen: Indices, pause: Pause) -> Floats:
        return np.add.outer(self.evaluate(chosen) - self.weights[chosen], self.weights)

    def reordered(self, order: Indices) -> Structure:
        return Linear(self.weights[order])

    @classmethod
    def stacked(cls, terms: Sequence[tuple[float, "Linear"]]) -> Structure:
        return Linear(np.sum([weight * term.weights for weight, term in terms], axis=0))
