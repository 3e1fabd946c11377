"""log det(I + K[S, S]) for a positive semidefinite kernel K."""

import math
from typing import NamedTuple

import numpy as np

from smsc_mip.arrays import Floats, Indices
from smsc_mip.structures.base import Pause, Structure


class _Cholesky(NamedTuple):
    value: float
    rows: Floats  # the factor's row for each chosen item
    variance: Floats  # what is left of each item's variance, in units of the noise


class LogDet(Structure):
    """`least` is the kernel's least eigenvalue, which rounding may have left just under 0."""

    def __init__(self, kernel: Floats, least: float) -> None:
        self.n, self.kernel, self.least = len(kernel), kernel, least

    def start(self) -> _Cholesky:
        variance = np.maximum(0.0, np.diag(self.kernel))
        return _Cholesky(0.0, np.empty((0, self.n)), variance)

    def extend(self, state: _Cholesky, item: int) -> _Cholesky:
        return self._extended(state, [item])

    def state(self, chosen: Indices) -> _Cholesky:
        return self._extended(self.start(), chosen.tolist())

    def _extended(self, state: _Cholesky, items: list[int]) -> _Cholesky:
        value, earlier, variance = state
        rows = np.concatenate([earlier, self.kernel[items]])
        for place, item in enumerate(items, len(earlier)):
            row, own = rows[place], float(variance[item])
            row -= rows[:place, item] @ rows[:place]
            row /= math.sqrt(1.0 + own)
            value, variance = value + math.log1p(own), np.maximum(0.0, variance - row**2)
        return _Cholesky(value, rows, variance)

    def evaluate(self, state: _Cholesky) -> float:
        return state.value

    def gains(self, state: _Cholesky, candidates: Indices) -> Floats:
        return np.log1p(state.variance[candidates])

    def ceiling(self) -> float:
        return math.inf  # the whole determinant is dear, and far above that of any small set

    def swaps(self, chosen: Indices, pause: Pause) -> Floats:
        # Dropping an item gives each of the others back the variance that it alone explained.
        from scipy.linalg import lapack  # slow to import

        k, noisy = len(chosen), self.kernel[np.ix_(chosen, chosen)] + np.eye(len(chosen))
        factor, failed = lapack.dpotrf(noisy, lower=True)
        if failed or not k:  # the noise is lost in the rounding of a singular kernel
            return super().swaps(chosen, pause)
        inverse = lapack.dtrtri(factor, lower=True)[0]
        rows = inverse @ self.kernel[chosen]
        weights, precision = inverse.T @ rows, (inverse**2).sum(axis=0)
        variance = np.maximum(0.0, np.diag(self.kernel) - (rows**2).sum(axis=0))
        # These are log(pivot²) and −log(precision), in forms that keep the digits of tiny kernels.
        pivots = np.diag(self.kernel)[chosen] - (np.tril(factor, -1) ** 2).sum(axis=1)
        losses = np.log1p(np.maximum(0.0, weights[np.arange(k), chosen] / precision))
        kept = np.log1p(np.maximum(0.0, pivots)).sum() - losses
        return np.asarray(kept[:, None] + np.log1p(variance + weights**2 / precision[:, None]))

    def reordered(self, order: Indices) -> Structure:
        return LogDet(self.kernel[np.ix_(order, order)], self.least)
