"""The built-in objectives' incremental states as plain loops, for Numba to compile.

`push` and `refresh` are what the tree calls. `lowering` lays out the data and the first states.
"""

import math
from typing import NamedTuple

from numpy import uintp

from smsc_mip.arrays import Floats, Indices

GROUP, DENSE, SPARSE, CONCAVE, ENTROPY, MATCHING, LOG_DETERMINANT, PAIRWISE = range(8)
CURVE_CODES = {"sqrt": 0, "log1p": 1, "exp": 2, "min": 3}
# The columns of `Program.nodes`. All but the first four are offsets into the shared arrays.
KIND, PARENT, ROWS, VARIANT, REALS, INTEGERS, ORDER, STATE, MARKS, STATE_END, MARKS_END = range(11)


class Program(NamedTuple):
    """Functions as trees of nodes, children first. A group is min(cap, constant + Σ children)."""

    starts: Indices  # each function's first node
    nodes: Indices
    weights: Floats  # in the parent's sum
    constants: Floats
    caps: Floats
    reals: Floats
    integers: Indices
    states: Floats  # [depth, ...]
    marks: Indices  # [depth, ...]: the integer part of the states
    values: Floats  # [depth, node]
    gains: Floats  # [node, item]: scratch, and in a last row the latest gains above raised levels
    tally: Indices  # scratch, all zero between calls
    levels: Floats  # [depth, ...]: the states as `levels` raises them, and two rows of scratch
    scales: Floats  # how far each level moves in a step, relative to the others
    rests: Indices  # [depth, function]: how long `levels` is to rest, now and next time


def push(program: Program, function: int, depth: int, item: int) -> float:
    first, last = program.starts[function], program.starts[function + 1] - 1
    if program.nodes[last, KIND] == DENSE:  # the commonest case, spared all that follows
        return _dense_push(program, program.nodes[last], depth, item)
    values = program.values[depth]
    for index in range(first, last + 1):
        values[index] = program.constants[index]
    for index in range(first, last + 1):
        node = program.nodes[index]
        if node[KIND] == GROUP:
            values[index] = min(values[index], program.caps[index])
        elif node[KIND] == DENSE:
            values[index] = _dense_push(program, node, depth, item)
        else:
            own = program.integers[node[ORDER] + item]
            values[index] = program.values[depth - 1, index] + _push_leaf(program, node, depth, own)
        if index < last:
            values[node[PARENT]] += program.weights[index] * values[index]
    return float(values[last])


def refresh(program: Program, function: int, depth: int, items: Indices, out: Floats) -> None:
    first, last = program.starts[function], program.starts[function + 1] - 1
    reals, integers, state = program.reals, program.integers, program.states[depth]
    node = program.nodes[last]
    if node[KIND] == DENSE:
        dense_gains(reals, integers, node, state[node[STATE] :], items, out)
        return
    for index in range(first, last + 1):
        if program.nodes[index, KIND] == GROUP:
            for item in items:
                program.gains[index, item] = 0.0
    for index in range(first, last + 1):
        node, gains = program.nodes[index], program.gains[index]
        if node[KIND] == GROUP:
            for item in items:
                gains[item] = min(gains[item], program.caps[index] - program.values[depth, index])
        elif node[KIND] == DENSE:
            dense_gains(reals, integers, node, state[node[STATE] :], items, gains)
        else:
            _leaf_gains(program, node, depth, items, gains)
        for item in items:
            if index < last:
                program.gains[node[PARENT], item] += program.weights[index] * gains[item]
            else:
                out[item] = gains[item]


def _dense_push(program: Program, node: Indices, depth: int, item: int) -> float:
    old, new, at = program.states[depth - 1], program.states[depth], uintp(node[STATE])
    column, value = uintp(node[REALS] + program.integers[node[ORDER] + item] * node[ROWS]), 0.0
    for row in range(uintp(node[ROWS])):
        new[at + row] = best = max(old[at + row], program.reals[column + row])
        value += best
    return value


def dense_gains(
    reals: Floats, integers: Indices, node: Indices, levels: Floats, items: Indices, out: Floats
) -> None:
    """Two items in each pass over the clients, with unsigned indices that need no checks."""
    rows = uintp(node[ROWS])
    for place in range(0, len(items), 2):
        one, two = items[place], items[min(place + 1, len(items) - 1)]
        at_one = uintp(node[REALS] + integers[node[ORDER] + one] * node[ROWS])
        at_two = uintp(node[REALS] + integers[node[ORDER] + two] * node[ROWS])
        gain_one = gain_two = 0.0
        for row in range(rows):
            gain_one += max(reals[at_one + row] - levels[row], 0.0)
            gain_two += max(reals[at_two + row] - levels[row], 0.0)
        out[one], out[two] = gain_one, gain_two


def _leaf_gains(program: Program, node: Indices, depth: int, items: Indices, out: Floats) -> None:
    kind, rows = node[KIND], node[ROWS]
    reals, integers = program.reals[node[REALS] :], program.integers[node[INTEGERS] :]
    state, marks = program.states[depth, node[STATE] :], program.marks[depth, node[MARKS] :]
    order = program.integers[node[ORDER] :]
    for place in items:
        item = order[place]
        if kind == ENTROPY:
            out[place] = _split_gain(integers[item * rows :], reals, marks, program.tally)
        elif kind == MATCHING:
            out[place] = _best_bid(reals[item * rows :][:rows], state)[1]
        elif kind == PAIRWISE:
            out[place] = max(0.0, state[item])
        elif kind == LOG_DETERMINANT:
            out[place] = math.log1p(state[item])
        else:
            out[place] = _sparse_gain(node, reals, integers, state, item, False)


def _push_leaf(program: Program, node: Indices, depth: int, item: int) -> float:
    """Build a leaf's state at `depth`, and give the item's gain."""
    kind, rows = node[KIND], node[ROWS]
    reals, integers = program.reals[node[REALS] :], program.integers[node[INTEGERS] :]
    old = program.states[depth - 1, node[STATE] : node[STATE_END]]
    new = program.states[depth, node[STATE] : node[STATE_END]]
    old_marks = program.marks[depth - 1, node[MARKS] : node[MARKS_END]]
    new_marks = program.marks[depth, node[MARKS] : node[MARKS_END]]
    if kind == ENTROPY:
        _split(integers[item * rows :], old_marks, new_marks, program.tally)
        return _split_gain(integers[item * rows :], reals, old_marks, program.tally)
    if kind == LOG_DETERMINANT:
        return _condition(reals[item * rows :], program.states, node, depth, item)
    for row in range(len(old)):
        new[row] = old[row]
    if kind == MATCHING:
        for row in range(len(old_marks)):
            new_marks[row] = old_marks[row]
        return _augment(reals, new, new_marks[:rows], new_marks[rows:], item)
    if kind == PAIRWISE:
        for row in range(rows):  # a modular function has no pairs, and so no rows
            new[row] -= reals[item * rows + row]
        return float(old[item])
    return _sparse_gain(node, reals, integers, new, item, True)


def _sparse_gain(
    node: Indices, reals: Floats, integers: Indices, state: Floats, item: int, commit: bool
) -> float:
    """`integers` holds the column starts, then the rows; `reals` the row weights, then entries."""
    total, rows = 0.0, integers[0]
    for entry in range(integers[item], integers[item + 1]):
        row, amount = integers[entry], reals[node[ROWS] + entry - rows]
        before = state[row]
        if node[KIND] == SPARSE:
            after = max(before, amount)
            total += after - before
        else:
            after = before + amount
            total += reals[row] * (_curve(node[VARIANT], after) - _curve(node[VARIANT], before))
        if commit:
            state[row] = after
    return total


def _curve(code: int, load: float) -> float:
    if code == 0:
        return math.sqrt(load)
    if code == 1:
        return math.log1p(load)
    return -math.expm1(-load) if code == 2 else min(load, 1.0)


def _split_gain(codes: Indices, bits: Floats, groups: Indices, tally: Indices) -> float:
    """`groups` lists each group of two or more rows as its size and its rows, then a 0."""
    total, at = 0.0, 0
    while groups[at]:
        size = groups[at]
        if size == 2:
            total += (codes[groups[at + 1]] != codes[groups[at + 2]]) * (2 * bits[1] - bits[2])
        else:
            total -= bits[size]
            for row in groups[at + 1 : at + 1 + size]:
                tally[codes[row]] += 1
            for row in groups[at + 1 : at + 1 + size]:
                total += bits[tally[codes[row]]]
                tally[codes[row]] = 0
        at += size + 1
    return max(total, 0.0)


def _split(codes: Indices, old: Indices, new: Indices, tally: Indices) -> None:
    at = end = 0
    while old[at]:
        members = old[at + 1 : at + 1 + old[at]]
        for row in members:
            tally[codes[row]] += 1
        for row in members:  # a tally turns into minus the next free place of its new group
            code = codes[row]
            if tally[code] > 1:
                new[end] = tally[code]
                tally[code], end = -(end + 1), end + 1 + tally[code]
            if tally[code] < 0:
                new[-tally[code]] = row
                tally[code] -= 1
        for row in members:
            tally[codes[row]] = 0
        at += len(members) + 1
    new[end] = 0


def _best_bid(column: Floats, losses: Floats) -> tuple[int, float]:
    """The row on which an item gains most, after paying what the matching loses without it."""
    best, gain = -1, 0.0
    for row in range(len(column)):
        if column[row] - losses[row] > gain:
            best, gain = row, column[row] - losses[row]
    return best, gain


def _augment(weights: Floats, losses: Floats, holders: Indices, exits: Indices, item: int) -> float:
    """Match an item, move those it displaces to their `exits`, and find the rows' new losses."""
    rows = len(holders)
    row, gain = _best_bid(weights[item * rows :][:rows], losses)
    for _ in range(rows):
        if row >= 0 and item >= 0:
            holders[row], item, row = item, holders[row], exits[row]
    for row in range(rows):
        losses[row] = weights[holders[row] * rows + row] if holders[row] >= 0 else 0.0
        exits[row] = -1
    for _ in range(rows):
        settled = True
        for row in range(rows):
            if holders[row] >= 0:
                column = weights[holders[row] * rows :][:rows]
                other, regained = _best_bid(column, losses)
                if column[row] - regained < losses[row] - 1e-15 * column[other]:
                    losses[row], exits[row], settled = column[row] - regained, other, False
        if settled:
            break
    return gain


def _condition(kernel: Floats, states: Floats, node: Indices, depth: int, item: int) -> float:
    """One more row of the Cholesky factor. A state is the variances left, then that row."""
    n, at = node[ROWS], node[STATE]
    variance, row = states[depth - 1, at : at + n], states[depth, at + n : at + 2 * n]
    for other in range(n):
        row[other] = kernel[other]
    for level in range(1, depth):
        factor = states[level, at + n :]
        for other in range(n):
            row[other] -= factor[item] * factor[other]
    scale = 1 / math.sqrt(1.0 + variance[item])
    for other in range(n):
        row[other] *= scale
        states[depth, at + other] = max(0.0, variance[other] - row[other] ** 2)
    return math.log1p(variance[item])


#: The loops that may add in any order, and so in vector registers.
VECTORISED = (_dense_push, dense_gains)
