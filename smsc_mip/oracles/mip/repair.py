"""Hold a solver's point to the user's constraints, and mend one that misses them.

CBC states a solution to eight digits, and any solver's integers are whole only to a tolerance.
Large coefficients make either error matter.
"""

import numpy as np

from smsc_mip.arrays import Floats, Mask
from smsc_mip.backends.base import Request
from smsc_mip.backends.highs import Highs
from smsc_mip.core.program import Program, Rows
from smsc_mip.core.run import Run

_WORTH_MENDING = 1e-8  # the feasibility tolerance to which HiGHS mends
_ACCEPTED = 1e-6  # the usual feasibility tolerance of solvers
_ROUNDING = 1e-13  # of the size of a row's terms: what summing them may lose
_LOST_DIGITS = 1e-7  # of a value's size: what stating it to eight digits may lose


def holds(rows: Rows, z: Floats) -> bool:
    return bool((_violations(rows, z) <= _ACCEPTED).all())


def repaired(program: Program, z: Floats, held: Mask, run: Run) -> Floats:
    """`z` if it meets the rows or cannot be mended, and else the best point with its integers.

    The `held` columns keep their values. An integer too long for eight digits may move a little.
    """
    doubt = np.where(program.integer, np.floor(np.abs(z) * _LOST_DIGITS), np.inf)
    doubt[held] = 0.0
    rows = program.rows[abs(program.rows.matrix) @ (doubt > 0) > 0]
    if (_violations(rows, z) <= _WORTH_MENDING).all():
        return z
    free = doubt > 0
    lower, upper = np.maximum(program.lower, z - doubt), np.minimum(program.upper, z + doubt)
    settled = rows.matrix @ np.where(free, 0.0, z)
    rest = Program(
        program.cost[free],
        lower[free],
        upper[free],
        program.integer[free],
        Rows(rows.matrix[:, free], rows.lower - settled, rows.upper - settled),
    )
    points = Highs({}).solve(rest, Request(run)).points
    if not points:
        return z
    mended = z.copy()
    mended[free] = np.where(rest.integer, np.rint(points[-1]) + 0.0, points[-1])
    return np.where(free, np.clip(mended, lower, upper), z)


def _violations(rows: Rows, z: Floats) -> Floats:
    activity, sizes = rows.matrix @ z, abs(rows.matrix) @ np.abs(z)
    beyond: Floats = np.maximum(rows.lower - activity, activity - rows.upper) - _ROUNDING * sizes
    return beyond
