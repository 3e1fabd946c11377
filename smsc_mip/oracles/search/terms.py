"""The compiled search's view of the functions: trees of sums and curves, with kernels as leaves.

Each kernel is compiled by itself and called through its address, so that a problem compiles only
the kernels that it needs, and a user's function can be one of them.
"""

from typing import NamedTuple

from smsc_mip.arrays import Floats, Indices

SUM, OUTER, LEAF = range(3)
#: The columns of `Terms.nodes`. A node's rows are its range in the arrays of multipliers.
KIND, PARENT, ENTRY, DATA, FIRST_ROW, END_ROW = range(6)
#: The operations of a kernel. An outer curve has two of its own.
PUSH, GAINS, FLOORS, RELAX, STEER, LIFT, TANGENT = range(7)


class Terms(NamedTuple):
    """The nodes of each function follow one another, children before their parents."""

    starts: Indices  # each function's first node
    nodes: Indices
    weights: Floats  # of each node in its parent
    constants: Floats
    values: Floats  # [depth, node]
    inner: Floats  # [depth, node]: the value under a curve
    gains: Floats  # [depth, node, item]
    refreshed: Indices  # [depth, function]: do `gains` belong to the present node?


def call(
    node: Indices, operation: int, depth: int, item: int, items: Indices, rows: Floats, out: Floats
) -> float:
    """Run an operation of a node's kernel. Only the compiler gives this a body."""
    raise NotImplementedError


def push(terms: Terms, function: int, depth: int, item: int) -> float:
    first, last = terms.starts[function], terms.starts[function + 1] - 1
    values, inner, none = terms.values[depth], terms.inner[depth], terms.starts[:0]
    terms.refreshed[depth, function] = False
    for index in range(first, last + 1):
        inner[index] = terms.constants[index]
    for index in range(first, last + 1):
        node = terms.nodes[index]
        values[index] = inner[index]
        if node[KIND] != SUM:
            operation = PUSH if node[KIND] == LEAF else LIFT
            values[index] = call(node, operation, depth, item, none, inner[index:], inner)
        if index < last:
            inner[node[PARENT]] += terms.weights[index] * values[index]
    return float(values[last])


def refresh(terms: Terms, function: int, depth: int, items: Indices, out: Floats) -> None:
    first, last = terms.starts[function], terms.starts[function + 1] - 1
    terms.refreshed[depth, function] = True
    if first == last:  # the commonest case, spared all that follows
        call(terms.nodes[last], GAINS, depth, 0, items, out, out)
        return
    for index in range(first, last + 1):
        for item in items:
            terms.gains[depth, index, item] = 0.0
    for index in range(first, last + 1):
        node, gains = terms.nodes[index], terms.gains[depth, index]
        if node[KIND] != SUM:
            operation = GAINS if node[KIND] == LEAF else LIFT
            call(node, operation, depth, 0, items, terms.inner[depth, index:], gains)
        for item in items:
            if index < last:
                terms.gains[depth, node[PARENT], item] += terms.weights[index] * gains[item]
            else:
                out[item] = gains[item]
