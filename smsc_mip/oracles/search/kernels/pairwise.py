"""The kernel of `Pairwise`, and of `Linear`, which has no pairs."""

from typing import NamedTuple

import numpy as np

from smsc_mip.arrays import Floats, Indices
from smsc_mip.structures import (
    Linear,
    Pairwise,
)


class Data(NamedTuple):
    overlap: Floats  # [item, item], or without columns
    gains: Floats  # [depth, item], or one row where they never change
    values: Floats  # [depth]


READ_ONLY = ("overlap",)


def build(f: Pairwise | Linear, chosen: Indices, depth: int) -> Data:
    values = np.full(depth + 1, f.value(chosen))
    if isinstance(f, Linear):
        return Data(np.zeros((f.n, 0)), f.weights[None, :], values)
    return Data(f.overlap, np.tile(f.state(chosen)[1], (depth + 1, 1)), values)


def gain_work(f: Pairwise | Linear) -> float:
    return 1.0


def push(data: Data, depth: int, item: int) -> float:
    old = data.gains[min(depth, len(data.gains)) - 1]
    for other in range(data.overlap.shape[1]):
        data.gains[depth, other] = old[other] - data.overlap[item, other]
    data.values[depth] = data.values[depth - 1] + old[item]
    return float(data.values[depth])


def gains(data: Data, depth: int, items: Indices, out: Floats) -> None:
    own = data.gains[min(depth, len(data.gains) - 1)]
    for item in items:
        out[item] = max(0.0, own[item])
