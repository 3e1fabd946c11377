"""The entropy, in bits, of the groups into which the chosen items split some observations."""

import numpy as np

from smsc_mip.arrays import Floats, Indices, sum_by
from smsc_mip.structures.base import Structure


class Partition(Structure):
    """`codes[j]` numbers item j's outcomes from 0. A state numbers each observation's group."""

    def __init__(self, codes: Indices) -> None:
        self.codes, self.n, self.observations = codes, len(codes), int(codes.shape[1])
        self._outcomes = int(codes.max()) + 1
        shares = np.arange(1, self.observations + 1) / self.observations
        self.bits: Floats = np.append(0.0, -shares * np.log2(shares))  # by the size of a group

    def start(self) -> Indices:
        return np.zeros(self.observations, dtype=np.intp)

    def extend(self, state: Indices, item: int) -> Indices:
        return np.unique(state * self._outcomes + self.codes[item], return_inverse=True)[1]

    def evaluate(self, state: Indices) -> float:
        # Summing by group size gives equal partitions exactly equal values.
        groups_of_size = np.bincount(np.bincount(state))
        return float(groups_of_size @ self.bits[: len(groups_of_size)]) + 0.0

    def gains(self, state: Indices, candidates: Indices) -> Floats:
        keys = np.sort(state * self._outcomes + self.codes[candidates], axis=1)
        opens = np.ones(keys.shape, dtype=bool)
        opens[:, 1:] = keys[:, 1:] != keys[:, :-1]
        starts = np.flatnonzero(opens)
        sizes = np.diff(starts, append=keys.size)
        values = sum_by(starts // self.observations, self.bits[sizes], len(candidates))
        return np.maximum(0.0, values - self.evaluate(state))

    def reordered(self, order: Indices) -> Structure:
        return Partition(self.codes[order])
