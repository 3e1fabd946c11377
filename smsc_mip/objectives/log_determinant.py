"""The log-determinant of a kernel: Gaussian information."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from smsc_mip.arguments import positive
from smsc_mip.data.matrices import read_square
from smsc_mip.errors import InputError
from smsc_mip.objectives.base import Structured
from smsc_mip.structures import LogDet


class LogDeterminant(Structured):
    """log det(I + K[S, S] / noise) for a positive semidefinite kernel K.

    This is twice the information, in nats, that noisy readings at S give on a Gaussian process.
    """

    def __init__(
        self, kernel: Any, noise: float = 1.0, *, items: Iterable[Hashable] | None = None
    ) -> None:
        matrix = read_square(kernel, "kernel", items, "finite")
        scaled = matrix.values / positive(noise, "noise")
        spectrum = np.linalg.eigvalsh(scaled)
        super().__init__(matrix.items, LogDet(scaled, float(spectrum[0])))
        if spectrum[0] < -min(1e-3, 1e-11 * abs(spectrum[-1])):
            raise InputError(
                "kernel must be positive semidefinite for the log-determinant to be monotone, but "
                f"it has the eigenvalue {spectrum[0] * noise:.3g}; add as much to its diagonal"
            )
