"""A Lagrangian bound for location and coverage, far tighter than their plain gains give.

Raise each client from its benefit so far to any higher level. A set is then worth at most the sum
of the levels, plus what each of its items adds above them. A few subgradient steps at each node
look for levels at which that falls short of the need. All such levels give a true bound, so the
steps and their constants decide only the speed. This code runs only compiled.
"""

from numpy import uintp

from smsc_mip.arrays import Floats, Indices
from smsc_mip.oracles.search.kernels import (
    DENSE,
    INTEGERS,
    KIND,
    ORDER,
    REALS,
    ROWS,
    SPARSE,
    STATE,
    STATE_END,
    Program,
    dense_gains,
)
from smsc_mip.oracles.search.tree import CANDIDATE_WORK, GAINS, NODE_WORK, WORK, Tree, keep_largest

_ULP = 2.3e-16  # the most that one addition can lose, relative to the total
_SPARE_STEPS, _MOST_STEPS = 3, 30  # a node gets a step for each place left, and a few more
_FIRST_STEPS = 5  # the root gets so many times more at first, having no levels to inherit
_MOST_WORK = 1e8  # nominal nanoseconds: the clock is not read during the steps
_MOMENTUM = 0.6
_OVERSHOOT = 2e-4  # steps aim this share under the need, or they would never cross it
_PATIENCE, _BRAKE = 4, 0.6  # after so many steps with no progress, the steps shrink
_WORTHWHILE = 0.3  # steps that leave more of the plain bound's excess earn their depth a rest
_RESTING, _NEXT_REST = range(2)


def narrow(tree: Tree, program: Program, depth: int) -> bool:
    """Drop the candidates that raised levels rule out, and say whether any can be left.

    The most promising one moves to the front. The others keep their order.
    """
    for function in range(tree.functions):
        node = program.nodes[program.starts[function + 1] - 1]
        lacking = tree.needs[function] - tree.values[depth, function]
        if lacking <= 0 or (node[KIND] != DENSE and node[KIND] != SPARSE):
            continue
        span = slice(node[STATE], node[STATE_END])
        levels, served = program.levels[depth, span], program.states[depth, span]
        if tree.cursor[depth] == 0:
            _highest(levels, served, program.levels[max(depth - 1, 0), span])
        rest = program.rests[depth, function]
        if rest[_RESTING]:
            rest[_RESTING] -= 1
            continue
        items = tree.candidates[depth, tree.cursor[depth] : tree.sizes[depth]]
        largest = tree.largest[: min(len(tree.chosen) - depth, len(items))]
        plain = _top_sum(items, tree.gains[depth, function], largest) - lacking
        excess, leader = _descend(tree, program, depth, function, node)
        if excess > _WORTHWHILE * abs(plain):
            rest[_RESTING], rest[_NEXT_REST] = rest[_NEXT_REST], 2 * rest[_NEXT_REST] + 1
        else:
            rest[_NEXT_REST] = 0
        if excess < 0:
            return False
        if depth == 0:
            tree.ceilings[function] = min(tree.ceilings[function], tree.needs[function] + excess)
        if excess > plain:
            _highest(levels, served, served)
        elif function == tree.lead[depth]:
            _to_front(items[: tree.sizes[depth] - tree.cursor[depth]], leader)
    return True


def _descend(
    tree: Tree, program: Program, depth: int, function: int, node: Indices
) -> tuple[float, int]:
    """Improve a node's levels. Gives their bound's excess over the need, and their best item."""
    span, reals, integers = slice(node[STATE], node[STATE_END]), program.reals, program.integers
    levels, served = program.levels[depth, span], program.states[depth, span]
    trial, heading, gains = program.levels[-2, span], program.levels[-1, span], program.gains[-1]
    items = tree.candidates[depth, tree.cursor[depth] : tree.sizes[depth]]
    largest = tree.largest[: min(len(tree.chosen) - depth, len(items))]
    need = tree.needs[function] * (1 - _ULP * (len(levels) + len(largest) + 4))
    item_work, until = tree.gain_work[function] + CANDIDATE_WORK, tree.counters[WORK] + _MOST_WORK
    _highest(trial, levels, levels)
    heading[:] = 0.0
    least, leader, pace, stalls = 1e300, -1, 1.0, 0
    steps = min(len(largest) + _SPARE_STEPS, _MOST_STEPS)
    for _ in range(steps if depth or tree.cursor[0] else _FIRST_STEPS * steps):
        tree.counters[GAINS] += len(items)
        tree.counters[WORK] += NODE_WORK + len(levels) + (len(items) + len(largest)) * item_work
        if node[KIND] == DENSE:
            dense_gains(reals, integers, node, trial, items, gains)
        else:
            _sparse_gains(reals, integers, node, trial, items, gains)
        excess = _total(trial) + _top_sum(items, gains, largest) - need
        if excess < 0:
            return excess, leader
        kept, first = _sift(items, gains, largest[-1] - excess, largest[0])
        items, tree.sizes[depth] = items[:kept], tree.cursor[depth] + kept
        if excess < least:
            least, leader, stalls = excess, first, 0
            _highest(levels, trial, trial)
        elif (stalls := stalls + 1) == _PATIENCE:
            pace, stalls = pace * _BRAKE, 0
        if tree.counters[WORK] > until:
            break
        _steer(reals, integers, node, trial, items, gains, largest, heading)
        _move(trial, served, heading, pace * (excess + _OVERSHOOT * need))
    return least, leader


def _steer(
    reals: Floats,
    integers: Indices,
    node: Indices,
    levels: Floats,
    items: Indices,
    gains: Floats,
    largest: Floats,
    heading: Floats,
) -> None:
    """Turn downhill: a level should rise if two of the best items exceed it, and fall if none."""
    for row in range(len(levels)):
        heading[row] = _MOMENTUM * heading[row] - 1.0
    ties = 0  # how many of the best items have the least of their gains
    for gain in largest:
        ties += gain == largest[-1]
    for item in items:
        ties -= gains[item] == largest[-1]
        if gains[item] < largest[-1] or (gains[item] == largest[-1] and ties < 0):
            continue
        own = integers[node[ORDER] + item]
        if node[KIND] == DENSE:
            benefits = reals[node[REALS] + own * node[ROWS] :]
            for row in range(len(levels)):
                heading[row] += 1.0 if benefits[row] > levels[row] else 0.0
        else:
            first, last, shift = _entries(integers, node, own)
            for entry in range(first, last):
                heading[integers[entry]] += reals[entry + shift] > levels[integers[entry]]


def _move(levels: Floats, served: Floats, heading: Floats, fall: float) -> None:
    """Polyak's step: as far as would lower the bound by `fall`, if its slope held."""
    norm = 0.0
    for row in range(len(levels)):
        heading[row] = slope = heading[row] if levels[row] > served[row] else max(heading[row], 0.0)
        norm += slope * slope
    stride = fall / max(norm, 1.0)
    for row in range(len(levels)):
        levels[row] = max(served[row], levels[row] + stride * heading[row])


def _sparse_gains(
    reals: Floats, integers: Indices, node: Indices, levels: Floats, items: Indices, out: Floats
) -> None:
    for item in items:
        first, last, shift = _entries(integers, node, integers[node[ORDER] + item])
        gain = 0.0
        for entry in range(first, last):
            gain += max(reals[uintp(entry + shift)] - levels[uintp(integers[uintp(entry)])], 0.0)
        out[item] = gain


def _entries(integers: Indices, node: Indices, item: int) -> tuple[int, int, int]:
    """Where a sparse item's clients lie in `integers`, and the shift from there into `reals`."""
    at = node[INTEGERS]
    shift = node[REALS] + node[ROWS] - at - integers[at]
    return at + integers[at + item], at + integers[at + item + 1], shift


def _top_sum(items: Indices, gains: Floats, largest: Floats) -> float:
    """Fill `largest` with the largest gains, and give their sum."""
    largest[:] = 0.0
    for item in items:
        keep_largest(largest, gains[item])
    return _total(largest)


def _sift(items: Indices, gains: Floats, least: float, most: float) -> tuple[int, int]:
    """Close up the items that gain at least `least`. Gives their number, and one with `most`."""
    kept, leader = 0, -1
    for item in items:
        items[kept] = item
        kept += gains[item] >= least
        if gains[item] == most and leader < 0:
            leader = item
    return kept, leader


def _total(values: Floats) -> float:
    total = 0.0
    for place in range(len(values)):
        total += values[place]
    return total


def _highest(out: Floats, one: Floats, other: Floats) -> None:
    for place in range(len(out)):
        out[place] = max(one[place], other[place])


def _to_front(items: Indices, leader: int) -> None:
    for place in range(len(items) - 1, 0, -1):
        if items[place] == leader:
            items[place], items[place - 1] = items[place - 1], leader


#: The loops that may add in any order, and so in vector registers.
VECTORISED = (_total, _move, _sparse_gains)
