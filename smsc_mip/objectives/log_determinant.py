"""The log-determinant of a kernel: Gaussian information."""

import math
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np

from smsc_mip.arguments import positive
from smsc_mip.arrays import Floats, Indices
from smsc_mip.errors import InputError
from smsc_mip.objectives.base import Objective
from smsc_mip.objectives.data import read_square


class _Cholesky(NamedTuple):
    value: float
    rows: Floats  # the factor's row for each chosen item
    variance: Floats  # what is left of each item's variance, in units of the noise


class LogDeterminant(Objective):
    """log det(I + K[S, S] / noise) for a positive semidefinite kernel K.

    This is twice the information, in nats, that noisy readings at S give on a Gaussian process.
    """

    _proven = True

    def __init__(
        self, kernel: Any, noise: float = 1.0, *, items: Iterable[Hashable] | None = None
    ) -> None:
        matrix = read_square(kernel, "kernel", items, "finite")
        super().__init__(matrix.items)
        self._kernel: Floats = matrix.values / positive(noise, "noise")
        spectrum = np.linalg.eigvalsh(self._kernel)
        if spectrum[0] < -min(1e-3, 1e-11 * abs(spectrum[-1])):
            raise InputError(
                "kernel must be positive semidefinite for the log-determinant to be monotone, but "
                f"it has the eigenvalue {spectrum[0] * noise:.3g}; add as much to its diagonal"
            )

    def start(self) -> _Cholesky:
        variance = np.maximum(0.0, np.diag(self._kernel))
        return _Cholesky(0.0, np.empty((0, len(self.items))), variance)

    def extend(self, state: _Cholesky, item: int) -> _Cholesky:
        value, rows, variance = state
        row = (self._kernel[item] - rows[:, item] @ rows) / math.sqrt(1.0 + variance[item])
        left = np.maximum(0.0, variance - row**2)
        return _Cholesky(value + math.log1p(variance[item]), np.vstack([rows, row]), left)

    def evaluate(self, state: _Cholesky) -> float:
        return state.value

    def gains(self, state: _Cholesky, candidates: Indices) -> Floats:
        return np.log1p(state.variance[candidates])

    def _ceiling(self) -> float:
        return math.inf  # the whole determinant is dear, and far above that of any small set
