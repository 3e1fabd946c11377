"""Lay built-in objectives out as the flat arrays that the compiled kernels read."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats, Indices, Sparse, indices
from smsc_mip.core.counted import Counted
from smsc_mip.oracles.search import kernels
from smsc_mip.structures import (
    Assignment,
    Linear,
    LogDet,
    MaxOfRows,
    Outer,
    Pairwise,
    Partition,
    Savings,
    Structure,
    Sum,
)
from smsc_mip.structures.benefits import DenseBenefits

_OPAQUE_WORK = 10_000  # nominal nanoseconds for a gain that no kernel computes
_LANES = 16  # dense columns are padded to whole vector registers


@dataclass
class _Node:
    kind: int = kernels.GROUP
    rows: int = 0
    variant: int = 0
    reals: Floats = field(default_factory=lambda: np.empty(0))
    integers: Indices = field(default_factory=indices)
    state: Floats = field(default_factory=lambda: np.empty(0))
    marks: Indices = field(default_factory=indices)
    order: Indices = field(default_factory=indices)
    parent: int = -1
    weight: float = 1.0
    constant: float = 0.0
    cap: float = math.inf
    value: float = 0.0


def _best_of_chosen(f: MaxOfRows, chosen: Indices) -> _Node:
    if not isinstance(f.benefits, DenseBenefits):
        ones = np.ones(f.benefits.clients)
        return _sparse(kernels.SPARSE, f.benefits.matrix, ones, f.state(chosen))
    rows = -(-f.benefits.clients // _LANES) * _LANES
    padded, state = np.zeros((f.n, rows)), np.zeros(rows)
    padded[:, : f.benefits.clients] = f.benefits.by_item
    state[: f.benefits.clients] = f.state(chosen)
    return _Node(kernels.DENSE, rows, reals=padded.ravel(), state=state)


def _sparse(kind: int, matrix: Sparse, weights: Floats, state: Floats) -> _Node:
    integers = np.append(matrix.indptr.astype(np.intp) + len(matrix.indptr), matrix.indices)
    reals = np.append(weights, matrix.data)
    return _Node(kind, len(weights), reals=reals, integers=integers, state=state)


def _entropy(f: Partition, chosen: Indices) -> _Node:
    groups = f.state(chosen)
    members = np.split(np.argsort(groups), np.bincount(groups).cumsum()[:-1])
    marks = np.zeros(2 * f.observations + 1, dtype=np.intp)
    listed = [entry for rows in members if len(rows) > 1 for entry in (len(rows), *rows)]
    marks[: len(listed)] = listed
    return _Node(
        kernels.ENTROPY, f.observations, reals=f.bits, integers=f.codes.ravel(), marks=marks
    )


def _matching(f: Assignment, chosen: Indices) -> _Node:
    rows = f.by_item.shape[1]
    weights, losses, marks = f.by_item.ravel(), np.zeros(rows), np.full(2 * rows, -1)
    for item in chosen.tolist():
        kernels._augment(weights, losses, marks[:rows], marks[rows:], item)
    return _Node(kernels.MATCHING, rows, reals=weights, state=losses, marks=marks)


def _log_determinant(f: LogDet, chosen: Indices) -> _Node:
    _, factor, variance = f.state(chosen)
    given = (f.kernel - factor.T @ factor).ravel()
    return _Node(kernels.LOG_DETERMINANT, len(variance), reals=given, state=np.tile(variance, 2))


def _graph_cut(f: Pairwise, chosen: Indices) -> _Node:
    gains = f.state(chosen)[1]
    return _Node(kernels.PAIRWISE, len(gains), reals=f.overlap.ravel(), state=gains)


_LEAVES: dict[type, Callable[[Any, Indices], _Node]] = {
    MaxOfRows: _best_of_chosen,
    Savings: _best_of_chosen,
    Partition: _entropy,
    Pairwise: _graph_cut,
    LogDet: _log_determinant,
    Assignment: _matching,
    Linear: lambda f, chosen: _Node(kernels.PAIRWISE, state=f.weights),
}


def has_kernels(f: Structure) -> bool:
    if isinstance(f, Counted):
        return has_kernels(f.inner)
    if isinstance(f, Outer):
        return f.curve.cap is not None and has_kernels(f.inner)
    return all(has_kernels(t) for _, t in f.terms) if isinstance(f, Sum) else type(f) in _LEAVES


def has_levels(function: Structure) -> bool:
    return isinstance(function, Counted) and isinstance(function.inner, MaxOfRows)


def gain_work(function: Structure) -> int:
    """Nominal nanoseconds for one item's gain."""
    work = 0.0
    for leaf in function.leaves():
        match leaf:
            case _ if type(leaf) not in _LEAVES:
                work += _OPAQUE_WORK
            case MaxOfRows(benefits=DenseBenefits(clients=clients)):
                work += 0.22 * clients
            case MaxOfRows():
                work += 3 * len(leaf.benefits.entries) / leaf.n
            case Partition():
                work += 3 * leaf.observations
            case Assignment():
                work += leaf.by_item.shape[1]
        work += 6
    return int(work)


def lower(
    functions: Sequence[Structure], chosen: Indices, depth: int, measures: int
) -> kernels.Program:
    """The functions, in the state of the `chosen` set, with room for `depth` more items."""
    n = functions[0].n
    nodes: list[_Node] = []
    starts = [0]
    for function in functions:
        root = _flatten(function, np.arange(n), chosen, nodes)
        if root.kind in (kernels.DENSE, kernels.SPARSE):  # room for a price on each measure
            root.state = np.append(root.state, np.zeros(measures))
        starts.append(len(nodes))

    def offsets(name: str) -> Indices:
        return np.cumsum([0, *(len(getattr(node, name)) for node in nodes)])

    def joined(name: str) -> Any:
        return np.concatenate([getattr(node, name) for node in nodes])

    def column(name: str) -> Any:
        return np.array([getattr(node, name) for node in nodes])

    integers, state, marks = offsets("integers"), offsets("state"), offsets("marks")
    table = [column(name) for name in ("kind", "parent", "rows", "variant")]
    table += [offsets("reals")[:-1], integers[:-1], offsets("order")[:-1] + integers[-1]]
    table += [state[:-1], marks[:-1], state[1:], marks[1:]]
    scales = np.ones(state[-1])
    for function, end in zip(functions, starts[1:], strict=True):
        if has_levels(function) and (most := function.state(np.arange(n))).any():
            scales[state[end - 1] :][: len(most)] = np.sqrt(most / most.mean())  # heavy ones faster
    return kernels.Program(
        starts=indices(starts),
        nodes=np.ascontiguousarray(np.array(table, dtype=np.intp).T),
        weights=column("weight"),
        constants=column("constant"),
        caps=column("cap"),
        reals=joined("reals"),
        integers=np.append(joined("integers"), joined("order")),
        states=np.tile(joined("state"), (depth + 1, 1)),
        marks=np.tile(joined("marks"), (depth + 1, 1)),
        values=np.tile(column("value"), (depth + 1, 1)),
        gains=np.zeros((len(nodes) + 1, n)),
        tally=np.zeros(1 + column("rows").max(), dtype=np.intp),
        levels=np.zeros((depth + 2, state[-1])),
        scales=scales,
        rests=np.zeros((depth, len(functions), 2), dtype=np.intp),
    )


def _flatten(f: Structure, order: Indices, chosen: Indices, nodes: list[_Node]) -> _Node:
    """Append a function's nodes, children first. `order` maps items to the function's own."""
    if isinstance(f, Counted):
        return _flatten(f.inner, order, chosen, nodes)
    if isinstance(f, Sum | Outer):
        terms = f.terms if isinstance(f, Sum) else [(1.0, f.inner)]
        node = _Node(constant=f.constant) if isinstance(f, Sum) else _Node(cap=f.curve.cap or 0.0)
        children = [(weight, _flatten(term, order, chosen, nodes)) for weight, term in terms]
        for weight, child in children:
            child.weight, child.parent = weight, len(nodes)
    else:
        node = _LEAVES[type(f)](f, order[chosen])
        node.order = order
    node.value = f.value(order[chosen])
    nodes.append(node)
    return node
