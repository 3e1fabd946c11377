"""Lay functions in canonical form out as the arrays that the compiled search reads."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats, Indices, indices
from smsc_mip.oracles.search import terms
from smsc_mip.oracles.search.kernels import kernel_for, outer
from smsc_mip.oracles.search.multipliers import Relaxation
from smsc_mip.structures import Outer, Structure, Sum, Term

_OPAQUE_WORK = 10_000  # for a gain that Python computes
_ROW_WORK = 4  # for moving one multiplier
_LEAF_WORK = 6  # for reaching a kernel and adding its gain to the others


@dataclass
class Node:
    """A leaf without a `kernel` is evaluated in Python."""

    kind: int
    structure: Structure
    weight: float
    kernel: ModuleType | None = None
    parent: int = -1
    data: Any = None
    value: float = 0.0
    inner: float = 0.0
    multipliers: Floats = field(default_factory=lambda: np.zeros(0))
    tops: Floats = field(default_factory=lambda: np.zeros(0))


def flattened(f: Structure, weight: float = 1.0) -> list[Node]:
    """A function's nodes, children first. Parents are counted from the first of them."""
    f = f.unwrapped() if isinstance(f, Term) else f
    if not (isinstance(f, Sum | Outer) and any(map(kernel_for, f.leaves()))):
        return [Node(terms.LEAF, f, weight, kernel_for(f))]
    if isinstance(f, Outer):
        root, children = Node(terms.OUTER, f, weight, outer), [flattened(f.inner)]
    else:
        root, children = Node(terms.SUM, f, weight), [flattened(g, w) for w, g in f.terms]
        opaque = [own[0] for own in children if len(own) == 1 and not own[0].kernel]
        if len(opaque) > 1:  # one call into Python serves them all
            together = Sum([(node.weight, node.structure) for node in opaque])
            children = [own for own in children if own[-1].kernel or len(own) > 1]
            children.append([Node(terms.LEAF, together, 1.0)])
    nodes: list[Node] = []
    for own in children:
        for node in own[:-1]:
            node.parent += len(nodes)
        own[-1].parent = sum(map(len, children))
        nodes += own
    return [*nodes, root]


def leaves_of(functions: Sequence[list[Node]]) -> list[Node]:
    return [node for nodes in functions for node in nodes if node.kind == terms.LEAF]


def gain_work(nodes: Sequence[Node], rows_only: bool = False) -> int:
    """The work of one item's gain in a function, or in those of its terms that have rows."""
    leaves = [node for node in leaves_of([list(nodes)]) if node.structure.rows or not rows_only]
    works = (n.kernel.gain_work(n.structure) if n.kernel else _OPAQUE_WORK for n in leaves)
    return int(sum(works)) + _LEAF_WORK * len(leaves)


def build(nodes: Sequence[Node], chosen: Indices, incumbent: Indices, depth: int) -> None:
    """Give a function's nodes their data, in the state of the `chosen` set."""
    for node in nodes:
        f, kernel = node.structure, node.kernel
        if isinstance(f, Outer) and node.kind == terms.OUTER:
            node.data = outer.build(f)
            node.value = outer.height(node.data, node.inner)
            node.multipliers, node.tops = np.zeros(1), node.data.curve.heights[-1:]
            if f.curve.cap and f.inner.value(incumbent) > f.curve.cap:
                node.multipliers = node.tops.copy()  # the tangent at the incumbent is flat
        elif isinstance(f, Sum) and node.kind == terms.SUM:
            node.value = node.inner = node.inner + f.constant
        else:
            node.value = f.value(chosen)
            node.data = kernel.build(f, chosen, depth) if kernel else None
            if kernel and f.rows:
                node.multipliers, node.tops = kernel.multipliers(f, incumbent)
                kernel_value = np.zeros(len(node.tops))  # which may be a little above the true one
                kernel.floors(node.data, 0, kernel_value)
                node.value = float(kernel_value.sum())
        if node.parent >= 0:
            nodes[node.parent].inner += node.weight * node.value


def laid_out(functions: Sequence[list[Node]], sizes: Floats, depth: int) -> Relaxation:
    """The arrays for built nodes, but for their kernels' addresses."""
    nodes, starts = (
        [node for own in functions for node in own],
        np.cumsum([0, *map(len, functions)]),
    )
    n, count, spare = nodes[0].structure.n, len(nodes), np.zeros(len(sizes))
    rows = np.cumsum([0, *(len(node.tops) for node in nodes)])
    table = np.zeros((count, 6), dtype=np.intp)
    table[:, terms.KIND] = [node.kind for node in nodes]
    table[:, terms.PARENT] = [node.parent for node in nodes] + np.repeat(
        starts[:-1], np.diff(starts)
    )
    table[:, terms.FIRST_ROW], table[:, terms.END_ROW] = rows[:-1], rows[1:]
    tops = np.concatenate([*(node.tops for node in nodes), spare])
    floors = np.zeros(len(tops))
    for node, first in zip(nodes, rows, strict=False):
        if node.kind == terms.OUTER:
            floors[first] = node.data.curve.heights[0]
    own = terms.Terms(
        starts=indices(starts),
        nodes=table,
        weights=np.array([node.weight for node in nodes]),
        constants=np.array(
            [getattr(n.structure, "constant", 0.0) * (n.kind == terms.SUM) for n in nodes]
        ),
        values=np.tile([node.value for node in nodes], (depth + 1, 1)),
        inner=np.tile([node.inner for node in nodes], (depth + 1, 1)),
        gains=np.zeros((depth, count, n)),
        refreshed=np.zeros((depth, len(functions)), dtype=np.intp),
    )
    return Relaxation(
        own,
        best=np.tile(np.concatenate([*(node.multipliers for node in nodes), spare]), (depth, 1)),
        trial=np.zeros(len(tops)),
        floors=floors,
        tops=tops,
        direction=np.zeros(len(tops)),
        metric=np.zeros(len(tops)),
        sizes=np.where(sizes > 1e-200, sizes, 1.0),
        relaxed=np.zeros(len(sizes), dtype=np.intp),
        coefficients=np.zeros(count),
        bases=np.zeros(count),
        slopes=np.ones(count),
        reaches=np.ones(count),
        totals=np.zeros(count),
        gains=np.zeros((count + 1, n)),
        skips=np.zeros((depth, 2), dtype=np.intp),
        step_work=int(sum(len(node.tops) * (_ROW_WORK + _row_work(node)) for node in nodes)),
    )


def _row_work(node: Node) -> float:
    return node.kernel.row_work(node.structure) if node.kernel and node.structure.rows else 0.0
