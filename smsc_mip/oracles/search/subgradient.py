"""The loops over clients in one of `levels`' steps, for dense and for sparse benefits."""

from numpy import uintp

from smsc_mip.arrays import Floats, Indices
from smsc_mip.oracles.search.kernels import DENSE, INTEGERS, KIND, ORDER, REALS, ROWS, dense_gains

_MOMENTUM = 0.6
_LEAST_NORM = 0.01  # a slope that is nearly flat must not make a step huge


def bound(
    reals: Floats, integers: Indices, node: Indices, levels: Floats, items: Indices, out: Floats
) -> float:
    """Write what each item adds above the clients' levels into `out`, and give the levels' sum."""
    if node[KIND] == DENSE:
        dense_gains(reals, integers, node, levels, items, out)
    else:
        for item in items:
            first, last, shift = _entries(integers, node, item)
            gain = 0.0
            for entry in range(first, last):
                level = levels[uintp(integers[uintp(entry)])]
                gain += max(reals[uintp(entry + shift)] - level, 0.0)
            out[item] = gain
    total = 0.0
    for row in range(node[ROWS]):
        total += levels[row]
    return total


def steer(
    reals: Floats, integers: Indices, node: Indices, levels: Floats, best: Indices, heading: Floats
) -> None:
    """Turn downhill: a level should rise if two of the best items exceed it, and fall if none."""
    clients = node[ROWS]
    for row in range(len(heading)):
        heading[row] = _MOMENTUM * heading[row] - (1.0 if row < clients else 0.0)
    for item in best:
        if node[KIND] == DENSE:
            benefits = reals[node[REALS] + integers[node[ORDER] + item] * clients :]
            for row in range(clients):
                heading[row] += 1.0 if benefits[row] > levels[row] else 0.0
        else:
            first, last, shift = _entries(integers, node, item)
            for entry in range(first, last):
                heading[integers[entry]] += reals[entry + shift] > levels[integers[entry]]


def move(levels: Floats, served: Floats, heading: Floats, scales: Floats, fall: float) -> None:
    """Polyak's step: as far as would lower the bound by `fall`, if its slope held."""
    norm = 0.0
    for row in range(len(levels)):
        heading[row] = slope = heading[row] if levels[row] > served[row] else max(heading[row], 0.0)
        norm += scales[row] * slope * slope
    stride = fall / max(norm, _LEAST_NORM)
    for row in range(len(levels)):
        levels[row] = max(served[row], levels[row] + stride * scales[row] * heading[row])


def _entries(integers: Indices, node: Indices, item: int) -> tuple[int, int, int]:
    """Where a sparse item's clients lie in `integers`, and the shift from there into `reals`."""
    at, own = node[INTEGERS], integers[node[ORDER] + item]
    shift = node[REALS] + node[ROWS] - at - integers[at]
    return at + integers[at + own], at + integers[at + own + 1], shift


#: The loops that may add in any order, and so in vector registers.
VECTORISED = (bound, move)
