"""The kernel of `MaxOfRows` with dense benefits. Above a multiplier c, a benefit w adds w − c."""

from typing import NamedTuple

import numpy as np

from smsc_mip.arrays import Floats, Indices
from smsc_mip.oracles.search.kernels import sparse_rows
from smsc_mip.structures import (
    MaxOfRows,
)

_LANES = 16  # rows are padded to whole vector registers


class Data(NamedTuple):
    benefits: Floats  # [item, row]
    best: Floats  # [depth, row]


READ_ONLY = ("benefits",)


def build(f: MaxOfRows, chosen: Indices, depth: int) -> Data:
    return Data(_padded(f.benefits.matrix.T), np.tile(_padded(f.state(chosen)), (depth + 1, 1)))


def gain_work(f: MaxOfRows) -> float:
    return 0.22 * f.rows


def row_work(f: MaxOfRows) -> float:
    return 0.0


def multipliers(f: MaxOfRows, incumbent: Indices) -> tuple[Floats, Floats]:
    first, tops = sparse_rows.multipliers(f, incumbent)
    return _padded(first), _padded(tops)


def _padded(array: Floats) -> Floats:
    if not (missing := -array.shape[-1] % _LANES):
        return array
    return np.concatenate([array, np.zeros((*array.shape[:-1], missing))], axis=-1)


def push(data: Data, depth: int, item: int) -> float:
    old, new, benefits, value = data.best[depth - 1], data.best[depth], data.benefits[item], 0.0
    for row in range(len(new)):
        new[row] = best = max(old[row], benefits[row])
        value += best
    return value


def gains(data: Data, depth: int, items: Indices, out: Floats) -> None:
    relax(data, depth, items, data.best[depth], out)


def floors(data: Data, depth: int, out: Floats) -> None:
    for row in range(len(out)):
        out[row] = data.best[depth, row]


def relax(data: Data, depth: int, items: Indices, multipliers: Floats, out: Floats) -> None:
    """Two items share each pass over the rows."""
    for place in range(0, len(items), 2):
        one, two = items[place], items[min(place + 1, len(items) - 1)]
        first, second, gain_one, gain_two = data.benefits[one], data.benefits[two], 0.0, 0.0
        for row in range(len(multipliers)):
            gain_one += max(first[row] - multipliers[row], 0.0)
            gain_two += max(second[row] - multipliers[row], 0.0)
        out[one], out[two] = gain_one, gain_two


def steer(data: Data, depth: int, items: Indices, multipliers: Floats, out: Floats) -> None:
    for item in items:
        benefits = data.benefits[item]
        for row in range(len(out)):
            out[row] += 1.0 if benefits[row] > multipliers[row] else 0.0


VECTORISED = (push, relax)
