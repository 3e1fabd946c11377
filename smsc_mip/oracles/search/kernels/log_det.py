"""The kernel of `LogDet`: one more row of the Cholesky factor at each depth."""

import math
from typing import NamedTuple

import numpy as np

from smsc_mip.arrays import Floats, Indices
from smsc_mip.structures import (
    LogDet,
)


class Data(NamedTuple):
    kernel: Floats  # given the items chosen at the start
    factor: Floats  # [depth, item]
    variances: Floats  # [depth, item]
    values: Floats  # [depth]


READ_ONLY = ("kernel",)


def build(f: LogDet, chosen: Indices, depth: int) -> Data:
    value, factor, variance = f.state(chosen)
    variances = np.tile(variance, (depth + 1, 1))
    return Data(f.kernel - factor.T @ factor, 0 * variances, variances, np.full(depth + 1, value))


def gain_work(f: LogDet) -> float:
    return 10.0


def push(data: Data, depth: int, item: int) -> float:
    variance, row = data.variances[depth - 1], data.factor[depth]
    for other in range(len(row)):
        row[other] = data.kernel[item, other]
    for level in range(1, depth):
        earlier = data.factor[level]
        for other in range(len(row)):
            row[other] -= earlier[item] * earlier[other]
    scale = 1 / math.sqrt(1.0 + variance[item])
    for other in range(len(row)):
        row[other] *= scale
        data.variances[depth, other] = max(0.0, variance[other] - row[other] * row[other])
    data.values[depth] = data.values[depth - 1] + math.log1p(variance[item])
    return float(data.values[depth])


def gains(data: Data, depth: int, items: Indices, out: Floats) -> None:
    for item in items:
        out[item] = math.log1p(data.variances[depth, item])
