"""Linear upper bounds on log det C[S, S], from relaxations that are concave in a fractional set x.

Each bound is called with an x, and gives a `Plane` that lies above the value of every set, of any
size. The x only decides where the plane is low, so no bound rests on an iteration's convergence.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from smsc_mip.arrays import Floats, Indices
from smsc_mip.structures.log_det import LogDet

_EPSILON = float(np.finfo(float).eps)
#: Up to so many items, the least eigenvalue is worked out afresh. It rises as items are settled.
_FRESH_FLOOR = 250
#: A factor's columns stop at this number, or once the rest adds this share of the largest gain.
MOST_COLUMNS, _NEGLIGIBLE = 600, 1e-5
#: The scales of linx stay within this factor of where they start, far from any overflow.
_SCALE_RANGE = 1e8
#: With a larger trace, the products in these bounds could overflow.
_LARGEST_TRACE = 1e290


class Plane(NamedTuple):
    """No set is worth more than the constant plus its items' slopes."""

    constant: float
    slopes: Floats
    #: About how fast each slope falls as its item's x rises. It only sets the length of steps.
    curvature: Floats


class Covariance(NamedTuple):
    """A set is worth at most `constant` + log det matrix[S, S].

    The diagonal has been raised by twice `error`, which is more than the backward error of all the
    factorisations here and in the objective. So rounding cannot bring a bound under a value.
    """

    constant: float
    matrix: Floats
    floor: float  # the eigenvalues exceed this by `error` at least
    error: float

    @staticmethod
    def of(f: LogDet, forced: Indices, items: Indices) -> "Covariance":
        """That of some items, given that the `forced` ones are chosen."""
        both, size = np.append(forced, items), len(forced)
        matrix, error = f.kernel[np.ix_(both, both)], _error(f.n, f.n + np.trace(f.kernel))
        # Where the kernel is not quite semidefinite, the objective raises variances to 0.
        matrix.flat[:: len(both) + 1] += 1 + max(0.0, -f.least) + 2 * error
        constant, rest = 0.0, matrix[size:, size:]
        if size:
            factor = np.linalg.cholesky(matrix[:size, :size])
            rows = lapack.dtrtrs(factor, matrix[:size, size:], lower=True)[0]
            constant, rest = 2 * float(np.log(np.diag(factor)).sum()), rest - rows.T @ rows
        return Covariance(constant, rest, 1 + max(0.0, f.least), error)

    def inverse(self) -> "Covariance":
        """The one that gives the same values, on the items that a set leaves out."""
        factor, trace = np.linalg.cholesky(self.matrix), float(np.trace(self.matrix))
        root = lapack.dtrtri(factor, lower=True)[0]
        matrix = root.T @ root
        size = float(np.trace(matrix))
        error = _error(len(matrix), size) * math.sqrt(size * trace)
        matrix.flat[:: len(matrix) + 1] += 2 * error
        constant = self.constant + 2 * float(np.log(np.diag(factor)).sum())
        return Covariance(constant, matrix, 1 / trace, error)


def can_bound(f: LogDet) -> bool:
    return bool((np.diag(f.kernel) / _LARGEST_TRACE).sum() < 1)


def _error(n: int, trace: float) -> float:
    return 2 * (n + 4) * _EPSILON * float(trace)


class Factorization:
    """The bound of Nikolov (2015), in Li and Xie's augmented form.

    Let C = t·(I + FFᵀ + R), where t is the least eigenvalue and R is what a short F leaves over.
    For any Θ with eigenvalues θ in (0, 1], a set S is worth at most
    Σ over its rows f of F of (log t + fᵀΘf + log(1 + R_jj)), plus the |S| largest of θ − 1 − log θ.
    """

    def __init__(self, covariance: Covariance) -> None:
        self.constant, matrix, floor, error = covariance
        if len(matrix) <= _FRESH_FLOOR:
            floor = max(floor, float(np.linalg.eigvalsh(matrix)[0]) - error)
        excess = matrix / floor
        excess.flat[:: len(matrix) + 1] -= 1
        variance = np.diag(excess).copy()
        negligible = _NEGLIGIBLE * math.log1p(variance.max())
        lower, order, rank, _ = lapack.dpstrf(excess.T, negligible, lower=True, overwrite_a=True)
        self.factor = np.tril(lower[:, : min(max(rank, 1), MOST_COLUMNS)])[np.argsort(order)]
        self.factor *= rank > 0
        left = np.maximum(0.0, variance - (self.factor**2).sum(axis=1))
        self._own = math.log(floor) + np.log1p(left)

    def __call__(self, x: Floats) -> Plane:
        weighted = self.factor * np.sqrt(x)[:, None]
        spectrum, vectors = np.linalg.eigh(weighted.T @ weighted)
        spectrum = np.maximum(0.0, spectrum)
        level = _level(spectrum, float(x.sum()))
        theta = 1 / (1 + np.maximum(spectrum, level))
        leverage = (self.factor @ vectors) ** 2 @ theta
        # The sum of the |S| largest terms is at most |S| times any number, plus their excess.
        each = math.log1p(level) - level / (1 + level)
        excess = np.maximum(0.0, theta - 1 - np.log(theta) - each).sum()
        return Plane(self.constant + float(excess), self._own + each + leverage, leverage**2)


def _level(rising: Floats, size: float) -> float:
    """The mean at which the small eigenvalues fill the places that the larger ones leave."""
    places = size - np.arange(min(len(rising), math.ceil(size - 1e-6)))
    means = rising.cumsum()[::-1][: len(places)] / places
    return float(means.min()) if 0 < size < len(rising) + 1e-6 and len(means) else 0.0


class Complement:
    """The factorisation bound on the items left out, which suits sets of most of the items."""

    def __init__(self, covariance: Covariance) -> None:
        self._bound = Factorization(covariance.inverse())
        self.factor = self._bound.factor

    def __call__(self, x: Floats) -> Plane:
        constant, slopes, curvature = self._bound(1 - x)
        return Plane(constant + float(slopes.sum()), -slopes, curvature)


class Linx:
    """The bound of Anstreicher (2020), with two scales for each item.

    Take C's columns for the items of S, and unit vectors for the rest. Their determinant is that of
    C[S, S]. For any B, Hadamard's inequality bounds it by the product of the lengths of B times
    these vectors, over det B. The best B makes them orthonormal on average, with x as the weights.
    Each call takes a step towards that, and leaves the lengths in `scales` for the next.
    """

    def __init__(self, covariance: Covariance, scales: Floats | None = None) -> None:
        self.constant, self._matrix = covariance.constant, covariance.matrix
        self._errors = _error(len(self._matrix), 1.0) * np.abs(self._matrix)
        start = np.diag(self._matrix) ** np.array([[0.5], [-0.5]])
        self._range = start / _SCALE_RANGE, start * _SCALE_RANGE
        self.scales = start if scales is None else scales

    def __call__(self, x: Floats) -> Plane:
        chosen, left_out = np.clip(self.scales, *self._range)
        columns, diagonal = self._matrix * (np.sqrt(x) / chosen), slice(None, None, len(x) + 1)
        moments = columns @ columns.T
        moments.flat[diagonal] += np.maximum(1 - x, _EPSILON) / left_out**2
        moments.flat[diagonal] *= 1 + _error(len(x), len(x))  # so that it has a Cholesky factor
        basis = lapack.dtrtri(np.linalg.cholesky(moments), lower=True)[0]
        images = basis @ self._matrix
        left_out = np.sqrt(np.einsum("ij,ij->j", basis, basis))
        chosen = np.sqrt(np.einsum("ij,ij->j", images, images)) + left_out @ self._errors
        cosines = np.einsum("ij,ij->j", images, basis) / (chosen * left_out)
        self.scales = np.array([chosen, left_out])
        constant = self.constant + float(np.log(left_out / np.diag(basis)).sum())
        return Plane(constant, np.log(chosen) - np.log(left_out), np.maximum(0.0, 1 - cosines**2))
