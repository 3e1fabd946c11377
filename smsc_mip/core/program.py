"""A Pyomo model in matrix form: what formulations hand to backends."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Indices, Mask, Sparse


@dataclass(frozen=True)
class Rows:
    """lower ≤ matrix @ z ≤ upper, with the matrix in CSR form."""

    matrix: Sparse
    lower: Floats
    upper: Floats

    @staticmethod
    def at_most(matrix: Sparse, upper: Floats) -> Rows:
        return Rows(matrix, np.full(len(upper), -np.inf), upper)

    @staticmethod
    def stack(parts: Sequence[Rows], columns: int) -> Rows:
        parts = [part for part in parts if len(part)]
        if len(parts) == 1:
            return parts[0]
        if not parts:
            return Rows.at_most(sparse.csr_array((0, columns)), np.empty(0))
        return Rows(
            sparse.vstack([part.matrix for part in parts], format="csr"),
            np.concatenate([part.lower for part in parts]),
            np.concatenate([part.upper for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.upper)

    def __add__(self, other: Rows) -> Rows:
        return Rows.stack([self, other], self.matrix.shape[1])

    def __getitem__(self, which: Indices | Mask | slice) -> Rows:
        return Rows(self.matrix[which], self.lower[which], self.upper[which])

    def entries(self, row: int) -> zip[tuple[int, float]]:
        """One row's (column, coefficient) pairs."""
        span = slice(*self.matrix.indptr[row : row + 2])
        return zip(self.matrix.indices[span].tolist(), self.matrix.data[span].tolist(), strict=True)

    def loosened(self, lower: Floats, upper: Floats) -> Rows:
        """The rows without the tiny coefficients that solvers drop, widened to stay valid."""
        is_tiny = np.abs(self.matrix.data) < 2e-9
        if not is_tiny.any():
            return self
        is_tiny &= np.isfinite(upper - lower)[self.matrix.indices]
        tiny, kept = self.matrix.copy(), self.matrix.copy()
        tiny.data[~is_tiny], kept.data[is_tiny] = 0.0, 0.0
        kept.eliminate_zeros()
        plus, minus = tiny.maximum(0), tiny.minimum(0)
        most, least = plus @ upper + minus @ lower, plus @ lower + minus @ upper
        return Rows(kept, self.lower - most, self.upper - least)


@dataclass(frozen=True)
class Program:
    """Maximise cost @ z subject to the rows and lower ≤ z ≤ upper."""

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Mask
    rows: Rows

    def relaxed(self) -> Program:
        return replace(self, integer=np.zeros_like(self.integer))

    def dual_bound(self, duals: Floats, with_cost: bool = True) -> tuple[float, Floats]:
        """The upper bound that any row multipliers prove, and the reduced costs behind it.

        This holds whatever the multipliers are, so it needs no trust in the solver that gave them.
        Without the cost, a negative bound proves that the program is infeasible.
        """
        sides = np.where(duals > 0, self.rows.upper, self.rows.lower)
        usable = np.isfinite(sides) & np.isfinite(duals)
        duals = np.where(usable, duals, 0.0)
        reduced = self.cost * with_cost - duals @ self.rows.matrix
        terms = np.concatenate(
            [duals[usable] * sides[usable], reduced * np.where(reduced > 0, self.upper, self.lower)]
        )
        rounding = 4e-15 * (np.abs(terms).sum() + np.abs(duals).sum())
        return float(terms.sum() + rounding), reduced
