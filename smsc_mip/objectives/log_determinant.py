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
    """An objective that rewards items for varying widely and independently of each other.

    The value of a set S is `log det(I + K[S, S] / noise)`. Here I is the identity matrix, and `K[S,
    S]` holds the kernel's rows and columns for S. This is twice the information, in nats, that
    noisy readings at S give on a Gaussian process.

    Args:
        kernel: A symmetric, positive semidefinite matrix, such as a covariance matrix, with a row
            and a column for each item.
        noise: The variance of the noise in each reading.
        items: Labels for the columns, if they have none. By default they are 0, 1, 2 and so on.

    Raises:
        InputError: The kernel is not symmetric and positive semidefinite, or `noise` is not above
            0.

    Examples:
        The items a and b are nearly the same, so b is not worth adding to a.

        >>> kernel = [[4, 3, 0], [3, 3, 0], [0, 0, 2]]
        >>> sm.maximize(sm.LogDeterminant(kernel, items=["a", "b", "c"]), k=2).selected
        ('a', 'c')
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
