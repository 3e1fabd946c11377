"""Concave functions of additive loads: an estimate per row, under strengthened tangents."""

from typing import Any

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Sparse, column_entries, sum_by
from smsc_mip.formulations.expressions import ItemVariables, add_rows, add_set, add_variables, dot
from smsc_mip.formulations.registry import Cuts, Formulation
from smsc_mip.structures import ConcaveOfSums
from smsc_mip.structures.curves import Curve


def decomposed(f: ConcaveOfSums, block: Any, x: ItemVariables) -> Formulation:
    curve, loads = f.curve, sparse.csr_array(f.loads)
    tops = curve.height(loads.sum(axis=1))
    used = np.flatnonzero(tops * f.weights > 0)
    clients = add_set(block, "clients", x.clients(used))
    loads, heights = loads[used], add_variables(block, "height", tops[used], clients)
    value = dot(f.weights[used], heights)
    if curve.cap is None:
        return Formulation(value, heights, TangentCuts(loads, curve, f.top))
    loads.data = np.minimum(loads.data, curve.cap)

    def load(row: int) -> Any:
        own = slice(*loads.indptr[row : row + 2])
        return dot(loads.data[own], (x[item] for item in loads.indices[own].tolist()))

    add_rows(block, "load", clients, (height <= load(row) for row, height in enumerate(heights)))
    return Formulation(value)


class TangentCuts:
    """The tangent at a load t, in which an item heavier than t counts only what it gives alone.

    That is valid because a heavy item alone puts the load past t, where the curve is flatter.
    It is the search's multiplier bound at the empty set, with the intercept as the multiplier.
    """

    def __init__(self, loads: Sparse, curve: Curve, top: float) -> None:
        self.top = top or 1.0
        self.by_row, self.by_item, self.curve = loads, loads.tocsc(), curve

    def __call__(self, x: Floats, estimates: Floats) -> Cuts:
        support = np.flatnonzero(x > 1e-10)
        owners, rows, loads = column_entries(self.by_item, support)
        shares, count = x[support][owners], len(estimates)
        # The best t solves t = Σ min(load, t)·x, which this approaches from above.
        touch = sum_by(rows, loads * shares, count)
        for _ in range(6):
            touch = sum_by(rows, np.minimum(loads, touch[rows]) * shares, count)
        constants, slopes = self._tangent(touch, rows, loads)
        cut = np.flatnonzero(constants + sum_by(rows, slopes * shares, count) < estimates)

        matrix = self.by_row[cut]
        rows = np.repeat(cut, np.diff(matrix.indptr))
        matrix.data = self._tangent(touch, rows, matrix.data)[1]
        return Cuts(cut, constants[cut], matrix)

    def _tangent(self, touch: Floats, rows: Any, loads: Floats) -> tuple[Floats, Floats]:
        """Each row's intercept, and each entry's coefficient."""
        intercept, slope, margin, light = self.curve.tangents(np.minimum(touch, self.top), self.top)
        alone = self.curve.height(loads) - (intercept - 2 * margin)[rows]
        return intercept, np.where(loads <= light[rows], slope[rows] * loads, alone)
