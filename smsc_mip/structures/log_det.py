"""log det(I + K[S, S]) for a positive semidefinite kernel K."""

import math
from typing import NamedTuple

import numpy as np

from smsc_mip.arrays import Floats, Indices
from smsc_mip.structures.base import Structure


class _Cholesky(NamedTuple):
    value: float
    rows: Floats  # the factor's row for each chosen item
    variance: Floats  # what is left of each item's variance, in units of the noise


class LogDet(Structure):
    def __init__(self, kernel: Floats) -> None:
        self.n, self.kernel = len(kernel), kernel

    def start(self) -> _Cholesky:
        variance = np.maximum(0.0, np.diag(self.kernel))
        return _Cholesky(0.0, np.empty((0, self.n)), variance)

    def extend(self, state: _Cholesky, item: int) -> _Cholesky:
        value, rows, variance = state
        row = (self.kernel[item] - rows[:, item] @ rows) / math.sqrt(1.0 + variance[item])
        left = np.maximum(0.0, variance - row**2)
        return _Cholesky(value + math.log1p(variance[item]), np.vstack([rows, row]), left)

    def evaluate(self, state: _Cholesky) -> float:
        return state.value

    def gains(self, state: _Cholesky, candidates: Indices) -> Floats:
        return np.log1p(state.variance[candidates])

    def ceiling(self) -> float:
        return math.inf  # the whole determinant is dear, and far above that of any small set

    def reordered(self, order: Indices) -> Structure:
        return LogDet(self.kernel[np.ix_(order, order)])
