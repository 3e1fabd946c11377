"""Kernels that are hard on floating point, and log-determinants in exact arithmetic."""

import math
from fractions import Fraction

import numpy as np


def smooth(rng, n, width=0.4):
    points = rng.random((n, 2))
    return np.exp(-((points[:, None] - points) ** 2).sum(axis=2) / (2 * width**2))


def gram(factor):
    return factor @ factor.T


def indefinite(rng, n):
    """As far from semidefinite as the objective accepts."""
    kernel = gram(rng.normal(size=(n, 2)))
    return 1e7 * (kernel / np.linalg.norm(kernel, 2) - 9e-12 * np.eye(n))


#: Each gives the kernel in units of the noise.
KERNELS = {
    "smooth": lambda rng, n: 10 * smooth(rng, n),
    "full": lambda rng, n: gram(rng.normal(size=(n, n + 2))),
    "singular": lambda rng, n: gram(rng.normal(size=(n, 2))),
    "twins": lambda rng, n: gram(rng.normal(size=(n, n))[rng.integers(n // 2, size=n)]),
    "precision": lambda rng, n: 50 * np.linalg.inv(smooth(rng, n) + 0.1 * np.eye(n)),
    "nugget": lambda rng, n: 1e9 * (smooth(rng, n) + 0.3 * np.eye(n)),
    "uneven": lambda rng, n: gram(rng.normal(size=(n, 5)) * 10 ** rng.uniform(-4, 4, (n, 1))),
    "diagonal": lambda rng, n: np.diag(rng.integers(0, 3, n) * 1.0),
    "zero": lambda rng, n: np.zeros((n, n)),
    "tiny noise": lambda rng, n: 10 ** rng.uniform(6, 13) * smooth(rng, n, 2.0),
    "singular, tiny noise": lambda rng, n: 10 ** rng.uniform(6, 11) * gram(rng.normal(size=(n, 3))),
    "no noise": lambda rng, n: 10 ** rng.uniform(20, 305) * (smooth(rng, n) + 0.1 * np.eye(n)),
    "huge noise": lambda rng, n: 10 ** -rng.uniform(3, 30) * gram(rng.normal(size=(n, 4))),
    "indefinite": indefinite,
}


def exact_log_det(kernel, chosen):
    """log det(I + kernel[chosen, chosen]), by elimination in fractions."""
    rows = [[Fraction(kernel[i, j]) + (i == j) for j in chosen] for i in chosen]
    determinant = Fraction(1)
    while rows:
        (pivot, *top), *rest = rows
        determinant *= pivot
        rows = [
            [a - first * b / pivot for a, b in zip(row, top, strict=True)] for first, *row in rest
        ]
    if determinant < 2:
        return math.log1p(determinant - 1)
    shift = determinant.numerator.bit_length() - determinant.denominator.bit_length()
    return math.log(determinant / 2**shift) + shift * math.log(2)
