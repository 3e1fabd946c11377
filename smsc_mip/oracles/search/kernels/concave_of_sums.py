"""The kernel of `ConcaveOfSums`. It reads the curve from a table, so it overrates sets a little.

Let a row have the load L, and let the tangent from (0, c) touch t ↦ φ(L + t) at u, with slope s.
Above the multiplier c, a load a adds h(a) = s·a up to u, and φ(L + a) − c beyond. Since h is
concave and h(0) = 0, φ(L + Σ a) ≤ c + Σ h(a).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from smsc_mip.arrays import Floats, Indices, column_entries, sum_by
from smsc_mip.oracles.search.kernels import table
from smsc_mip.structures import (
    ConcaveOfSums,
)
from smsc_mip.structures.envelope import Envelope


class Data(NamedTuple):
    curve: Envelope
    dense: bool  # does every item have an entry for every row, in order?
    starts: NDArray[np.uintp]  # of each item's entries; unsigned indices need no checks
    rows: NDArray[np.uint32]
    amounts: Floats
    weights: Floats
    loads: Floats  # [depth, row]
    values: Floats  # [depth, row]: weight × height
    after: Floats  # for each entry, its row's value with it added, at the node of its item's stamp
    stamps: Indices  # [item]
    nodes: Indices  # [depth]: a number for the node there; the last counts all nodes so far
    slopes: Floats  # [row]: of the latest tangents, weighted
    reaches: Floats
    knots: Indices


READ_ONLY = ("curve", "starts", "rows", "amounts", "weights")


def build(f: ConcaveOfSums, chosen: Indices, depth: int) -> Data:
    starts, rows, amounts = f.loads.indptr, f.loads.indices, f.loads.data
    if f.by_item is not None:
        starts, rows = f.rows * np.arange(f.n + 1), np.tile(np.arange(f.rows), f.n)
        amounts = f.by_item.ravel()
    loads = f.state(chosen)
    return Data(
        f.envelope,
        f.by_item is not None,
        starts.astype(np.uintp),
        rows.astype(np.uint32),
        amounts,
        f.weights,
        np.tile(loads, (depth + 1, 1)),
        np.tile(_values(f, loads), (depth + 1, 1)),
        after=np.zeros(len(amounts)),
        stamps=np.full(f.n, -1, dtype=np.intp),
        nodes=np.zeros(depth + 2, dtype=np.intp),
        slopes=np.zeros(f.rows),
        reaches=np.ones(f.rows),
        knots=np.zeros(f.rows, dtype=np.intp),
    )


def gain_work(f: ConcaveOfSums) -> float:
    return 2.0 * f.loads.nnz / f.n if f.by_item is None else 0.8 * f.rows


def row_work(f: ConcaveOfSums) -> float:
    return 3.0 * math.log2(len(f.envelope.knots))  # for the tangent


def multipliers(f: ConcaveOfSums, incumbent: Indices) -> tuple[Floats, Floats]:
    """The intercepts of the tangents at the incumbent's loads, less their heaviest parts."""
    _, rows, amounts = column_entries(f.loads, incumbent)
    heaviest, curve = np.zeros(f.rows), f.envelope
    np.maximum.at(heaviest, rows, amounts)
    light = sum_by(rows, amounts * (amounts < heaviest[rows]), f.rows)
    at = np.searchsorted(curve.knots, light + np.minimum(light, heaviest), side="right") - 1
    intercepts = curve.heights[at] - curve.slopes[at] * curve.knots[at]
    return f.weights * intercepts, _values(f, f.state(np.arange(f.n)))


def _values(f: ConcaveOfSums, loads: Floats) -> Floats:
    return np.asarray(f.weights * np.interp(loads, f.envelope.knots, f.envelope.heights))


def push(data: Data, depth: int, item: int) -> float:
    loads, values, total = data.loads[depth], data.values[depth], 0.0
    for row in range(len(loads)):
        loads[row], values[row] = data.loads[depth - 1, row], data.values[depth - 1, row]
    for entry in range(data.starts[item], data.starts[item + 1]):
        at = data.rows[entry]
        loads[at] += data.amounts[entry]
        values[at] = data.weights[at] * table.height(data.curve, loads[at])
    for row in range(len(loads)):
        total += values[row]
    data.nodes[-1] += 1
    data.nodes[depth] = data.nodes[-1]
    return total


def gains(data: Data, depth: int, items: Indices, out: Floats) -> None:
    for item in items:
        out[item] = _look_ahead(data, depth, item)


def _look_ahead(data: Data, depth: int, item: int) -> float:
    """Fill in `after` for an item, and give its gain."""
    loads, values, gain = data.loads[depth], data.values[depth], 0.0
    for entry in range(data.starts[item], data.starts[item + 1]):
        row = data.rows[entry]
        value = data.weights[row] * table.height(data.curve, loads[row] + data.amounts[entry])
        data.after[entry] = value
        gain += value - values[row]
    data.stamps[item] = data.nodes[depth]
    return max(gain, 0.0)


def floors(data: Data, depth: int, out: Floats) -> None:
    for row in range(len(out)):
        out[row] = data.values[depth, row]


def relax(data: Data, depth: int, items: Indices, multipliers: Floats, out: Floats) -> None:
    levels, weights = data.slopes, data.weights  # the slopes replace the levels, row by row
    for row in range(len(weights)):
        levels[row] = multipliers[row] / weights[row] if weights[row] > 0 else 0.0
    table.tangents(data.curve, data.loads[depth], levels, data.knots, data.slopes, data.reaches)
    for row in range(len(weights)):
        data.slopes[row] *= weights[row]
    for item in items:
        if data.stamps[item] != data.nodes[depth]:
            _look_ahead(data, depth, item)
        out[item] = _relaxed_gain(data, item, multipliers)


def _relaxed_gain(data: Data, item: int, multipliers: Floats) -> float:
    span, gain = slice(data.starts[item], data.starts[item + 1]), 0.0
    amounts, after, rows = data.amounts[span], data.after[span], data.rows[span]
    if data.dense:
        for row in range(len(amounts)):
            light, heavy = data.slopes[row] * amounts[row], after[row] - multipliers[row]
            gain += light if amounts[row] <= data.reaches[row] else max(heavy, 0.0)
    else:
        for entry in range(len(amounts)):
            at = rows[entry]
            light, heavy = data.slopes[at] * amounts[entry], after[entry] - multipliers[at]
            gain += light if amounts[entry] <= data.reaches[at] else max(heavy, 0.0)
    return gain


def steer(data: Data, depth: int, items: Indices, multipliers: Floats, out: Floats) -> None:
    for item in items:
        span = slice(data.starts[item], data.starts[item + 1])
        amounts, rows = data.amounts[span], data.rows[span]
        if data.dense:
            for row in range(len(amounts)):
                out[row] += min(1.0, amounts[row] / data.reaches[row])
        else:
            for entry in range(len(amounts)):
                out[rows[entry]] += min(1.0, amounts[entry] / data.reaches[rows[entry]])


VECTORISED = (_relaxed_gain,)
