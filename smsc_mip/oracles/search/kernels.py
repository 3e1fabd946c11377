"""The built-in objectives' incremental states as plain loops, for Numba to compile.

`push` and `refresh` are what the tree calls. `lowering` lays out the data and the first states.
"""

import math
from typing import NamedTuple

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
    gains: Floats  # [node, place]: scratch
    tally: Indices  # scratch, all zero between calls


def push(program: Program, function: int, depth: int, item: int) -> float:
    first, last = program.starts[function], program.starts[function + 1] - 1
    values = program.values[depth]
    for index in range(first, last + 1):
        values[index] = program.constants[index]
    for index in range(first, last + 1):
        node = program.nodes[index]
        if node[KIND] == GROUP:
            values[index] = min(values[index], program.caps[index])
        else:
            own = program.integers[node[ORDER] + item]
            values[index] = program.values[depth - 1, index] + _push_leaf(program, node, depth, own)
        if index < last:
            values[node[PARENT]] += program.weights[index] * values[index]
    return float(values[last])


def refresh(program: Program, function: int, depth: int, items: Indices, out: Floats) -> None:
    first, last = program.starts[function], program.starts[function + 1] - 1
    for index in range(first, last + 1):
        if program.nodes[index, KIND] == GROUP:
            for place in range(len(items)):
                program.gains[index, place] = 0.0
    for index in range(first, last + 1):
        node, gains = program.nodes[index], program.gains[index]
        if node[KIND] == GROUP:
            room = program.caps[index] - program.values[depth, index]
            for place in range(len(items)):
                gains[place] = min(gains[place], room)
        else:
            _leaf_gains(program, node, depth, items, gains)
        for place in range(len(items)):
            if index < last:
                program.gains[node[PARENT], place] += program.weights[index] * gains[place]
            else:
                out[items[place]] = gains[place]


def _leaf_gains(program: Program, node: Indices, depth: int, items: Indices, out: Floats) -> None:
    kind, rows = node[KIND], node[ROWS]
    reals, integers = program.reals[node[REALS] :], program.integers[node[INTEGERS] :]
    state, marks = program.states[depth, node[STATE] :], program.marks[depth, node[MARKS] :]
    order = program.integers[node[ORDER] :]
    if kind == DENSE or kind == MATCHING:  # noqa: SIM109 - Numba compiles this form best
        for place in range(len(items)):
            column = reals[order[items[place]] * rows :][:rows]
            out[place] = excess(column, state) if kind == DENSE else _best_bid(column, state)[1]
        return
    for place in range(len(items)):
        item = order[items[place]]
        if kind == ENTROPY:
            out[place] = _split_gain(integers[item * rows :], reals, marks, program.tally)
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
    if kind == DENSE:
        column = reals[item * rows :][:rows]
        for row in range(rows):
            new[row] = max(old[row], column[row])
        return excess(column, old)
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


def excess(column: Floats, levels: Floats) -> float:
    total = 0.0
    for row in range(len(column)):
        total += max(column[row] - levels[row], 0.0)
    return total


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
