"""Heights and tangents of a curve, from the table that lies just above it."""

import numpy as np
from numpy import uintp

from smsc_mip.arrays import Floats, Indices
from smsc_mip.structures.envelope import Envelope


def piece(curve: Envelope, load: float) -> int:
    bits = int(np.float64(load).view(np.int64))
    return min(max((bits >> curve.shift) - curve.offset, 0), len(curve.knots) - 1)


def height(curve: Envelope, load: float) -> float:
    at = uintp(piece(curve, load))
    return float(curve.heights[at] + curve.slopes[at] * (load - curve.knots[at]))


def tangents(
    curve: Envelope, loads: Floats, levels: Floats, knots: Indices, slopes: Floats, reaches: Floats
) -> None:
    """For each row, the flattest line from (load, level) that stays above the table.

    Writes its slope, the knot that it touches, and how far beyond the load that lies. The rows'
    binary searches go in step, so that they need not wait for one another's memory.
    """
    knots[:] = 0
    count = len(curve.knots)
    while count > 1:
        half = count >> 1
        for row in range(len(loads)):
            at = uintp(knots[row] + half - 1)
            ahead = curve.knots[at] - loads[row]
            steeper = curve.heights[at] - curve.slopes[at] * ahead < levels[row]
            knots[row] += half * (steeper | (ahead <= 0))
        count -= half
    for row in range(len(loads)):
        at = uintp(knots[row])
        reaches[row] = curve.knots[at] - loads[row]
        slopes[row] = max(0.0, curve.heights[at] - levels[row]) / reaches[row]
