"""The kernel of a cap or curve within a sum. It has no state, and the inner value for its load.

To the multiplier bound it is one row, whose tangent from (0, c) prices all that lies within it.
"""

import math
from typing import NamedTuple

import numpy as np

from smsc_mip.arrays import Floats, Indices, indices
from smsc_mip.oracles.search.kernels import table
from smsc_mip.structures import (
    Outer,
)
from smsc_mip.structures.envelope import Envelope


class Data(NamedTuple):
    curve: Envelope
    cap: float  # inf for a curve
    scratch: Floats  # a load of 0, and a slope
    knot: Indices


READ_ONLY = ("curve",)


def build(f: Outer) -> Data:
    if (cap := f.curve.cap) is None:
        return Data(f.envelope, math.inf, np.zeros(2), indices([0]))
    knots, heights = np.array([0.0, cap or 1.0]), np.array([0.0, cap])
    return Data(
        Envelope(knots, heights, np.array([float(cap > 0), 0.0]), 0, 0),
        cap,
        np.zeros(2),
        indices([0]),
    )


def height(data: Data, inner: float) -> float:
    return min(inner, data.cap) if data.cap < math.inf else table.height(data.curve, inner)


def lift(data: Data, items: Indices, values: Floats, out: Floats) -> float:
    """Turn the items' inner gains into outer ones, and give the outer value."""
    value = height(data, values[0])
    for item in items:
        out[item] = max(0.0, height(data, values[0] + out[item]) - value)
    return value


def tangent(data: Data, multipliers: Floats, out: Floats) -> float:
    """Gives the slope of the tangent, and writes the inner value at which it touches."""
    table.tangents(data.curve, data.scratch[:1], multipliers, data.knot, data.scratch[1:], out)
    return float(data.scratch[1])
