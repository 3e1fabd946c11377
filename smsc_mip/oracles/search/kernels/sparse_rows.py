"""The kernel of `MaxOfRows` with sparse benefits. Above a multiplier c, a benefit w adds w − c."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from smsc_mip.arrays import Floats, Indices
from smsc_mip.structures import (
    MaxOfRows,
)


class Data(NamedTuple):
    starts: NDArray[np.uintp]  # of each item's entries; unsigned indices need no checks
    rows: NDArray[np.uint32]
    benefits: Floats
    best: Floats  # [depth, row]


READ_ONLY = ("starts", "rows", "benefits")


def build(f: MaxOfRows, chosen: Indices, depth: int) -> Data:
    matrix, best = f.benefits.matrix, np.tile(f.state(chosen), (depth + 1, 1))
    return Data(matrix.indptr.astype(np.uintp), matrix.indices.astype(np.uint32), matrix.data, best)


def gain_work(f: MaxOfRows) -> float:
    return float(f.benefits.matrix.nnz) / f.n


def row_work(f: MaxOfRows) -> float:
    return 0.0


def multipliers(f: MaxOfRows, incumbent: Indices) -> tuple[Floats, Floats]:
    """If the incumbent is optimal, the best multipliers lie between its two best benefits."""
    _, best, second = f.benefits.best_two(incumbent)
    return (best + second) / 2, f.state(np.arange(f.n))


def push(data: Data, depth: int, item: int) -> float:
    old, new, value = data.best[depth - 1], data.best[depth], 0.0
    for row in range(len(new)):
        new[row] = old[row]
    for entry in range(data.starts[item], data.starts[item + 1]):
        new[data.rows[entry]] = max(new[data.rows[entry]], data.benefits[entry])
    for row in range(len(new)):
        value += new[row]
    return value


def gains(data: Data, depth: int, items: Indices, out: Floats) -> None:
    relax(data, depth, items, data.best[depth], out)


def floors(data: Data, depth: int, out: Floats) -> None:
    for row in range(len(out)):
        out[row] = data.best[depth, row]


def relax(data: Data, depth: int, items: Indices, multipliers: Floats, out: Floats) -> None:
    for item in items:
        gain = 0.0
        for entry in range(data.starts[item], data.starts[item + 1]):
            gain += max(data.benefits[entry] - multipliers[data.rows[entry]], 0.0)
        out[item] = gain


def steer(data: Data, depth: int, items: Indices, multipliers: Floats, out: Floats) -> None:
    for item in items:
        for entry in range(data.starts[item], data.starts[item + 1]):
            out[data.rows[entry]] += data.benefits[entry] > multipliers[data.rows[entry]]


VECTORISED = (push, relax)
