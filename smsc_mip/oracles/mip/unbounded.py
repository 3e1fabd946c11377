"""Whether a program's objective can grow without end. Solvers do not agree on how to say so."""

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats
from smsc_mip.backends.base import Request
from smsc_mip.backends.highs import Highs
from smsc_mip.core.program import Program, Rows
from smsc_mip.core.run import Run

_ROUNDING = 1e-12  # of the size of a row's terms: what solving for a direction may lose


def improving_ray(program: Program, run: Run) -> Floats | None:
    """A direction in which any solution can move for ever, and gain. It is checked, not trusted.

    A program that has one is unbounded or infeasible, whichever of its columns are integers.
    """
    lower, upper = _unlimited(program.lower), _unlimited(program.upper)
    if not (((program.cost > 0) & (upper > 0)) | ((program.cost < 0) & (lower < 0))).any():
        return None
    free = lower < upper
    matrix = sparse.vstack([program.rows.matrix[:, free], program.cost[None, free]], format="csr")
    largest = abs(matrix).max(axis=1).toarray().ravel()
    matrix = sparse.csr_array(sparse.diags_array(1 / np.where(largest, largest, 1.0)) @ matrix)
    sides = _unlimited(program.rows.lower), _unlimited(program.rows.upper)
    rows = Rows(matrix, np.append(sides[0], 1.0), np.append(sides[1], 1.0))  # it gains 1
    nothing = np.zeros(free.sum())
    cone = Program(nothing, lower[free], upper[free], nothing.astype(bool), rows)
    for point in Highs({}).solve(cone, Request(run)).points[-1:]:
        ray = np.zeros(len(free))
        ray[free] = np.clip(point, cone.lower, cone.upper)
        change, lost = matrix @ ray[free], _ROUNDING * (abs(matrix) @ np.abs(ray[free]))
        allowed = (sides[0] - lost[:-1] <= change[:-1]) & (change[:-1] <= sides[1] + lost[:-1])
        if allowed.all() and change[-1] > lost[-1]:
            return ray
    return None


def _unlimited(sides: Floats) -> Floats:
    """The sides for a direction, which may not move towards any finite one."""
    return np.where(np.isfinite(sides), 0.0, sides)
