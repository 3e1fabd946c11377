"""What the chosen items are worth alone, less what each pair of them overlaps."""

import numpy as np

from smsc_mip.arrays import Floats, Indices
from smsc_mip.structures.base import Structure


class Pairwise(Structure):
    """`overlap` is symmetric, with a zero diagonal. A state is the value and every item's gain."""

    def __init__(self, alone: Floats, overlap: Floats) -> None:
        self.n, self.alone, self.overlap = len(alone), alone, overlap

    def start(self) -> tuple[float, Floats]:
        return 0.0, self.alone

    def extend(self, state: tuple[float, Floats], item: int) -> tuple[float, Floats]:
        value, gains = state
        return value + float(gains[item]), gains - self.overlap[item]

    def evaluate(self, state: tuple[float, Floats]) -> float:
        return state[0]

    def gains(self, state: tuple[float, Floats], candidates: Indices) -> Floats:
        return np.maximum(0.0, state[1][candidates])

    def reordered(self, order: Indices) -> Structure:
        return Pairwise(self.alone[order], self.overlap[np.ix_(order, order)])
