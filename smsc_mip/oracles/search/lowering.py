"""Lay built-in objectives out as the flat arrays that the compiled kernels read."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats, Indices, Sparse, indices
from smsc_mip.core.watched import unwatched
from smsc_mip.objectives import Entropy, GraphCut, LogDeterminant, Matching, Modular, Objective
from smsc_mip.objectives.base import Capped, Reordered, Sum, entry_for
from smsc_mip.objectives.benefits import DenseBenefits
from smsc_mip.objectives.concave import ConcaveOfLoads
from smsc_mip.objectives.facility_location import BestOfChosen
from smsc_mip.oracles.search import kernels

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


def _best_of_chosen(f: BestOfChosen, chosen: Indices) -> _Node:
    if not isinstance(f._benefits, DenseBenefits):
        ones = np.ones(f._benefits.clients)
        return _sparse(kernels.SPARSE, f._benefits.matrix, ones, f._state(chosen))
    rows = -(-f._benefits.clients // _LANES) * _LANES
    padded, state = np.zeros((len(f.items), rows)), np.zeros(rows)
    padded[:, : f._benefits.clients] = f._benefits.by_item
    state[: f._benefits.clients] = f._state(chosen)
    return _Node(kernels.DENSE, rows, reals=padded.ravel(), state=state)


def _concave(f: ConcaveOfLoads, chosen: Indices) -> _Node:
    node = _sparse(kernels.CONCAVE, f._loads, f._weights, f._state(chosen))
    node.variant = kernels.CURVE_CODES[f._curve]
    return node


def _sparse(kind: int, matrix: Sparse, weights: Floats, state: Floats) -> _Node:
    integers = np.append(matrix.indptr.astype(np.intp) + len(matrix.indptr), matrix.indices)
    reals = np.append(weights, matrix.data)
    return _Node(kind, len(weights), reals=reals, integers=integers, state=state)


def _entropy(f: Entropy, chosen: Indices) -> _Node:
    groups = f._state(chosen)
    members = np.split(np.argsort(groups), np.bincount(groups).cumsum()[:-1])
    marks = np.zeros(2 * f._rows + 1, dtype=np.intp)
    listed = [entry for rows in members if len(rows) > 1 for entry in (len(rows), *rows)]
    marks[: len(listed)] = listed
    return _Node(kernels.ENTROPY, f._rows, reals=f._bits, integers=f._codes.ravel(), marks=marks)


def _matching(f: Matching, chosen: Indices) -> _Node:
    rows = f._by_item.shape[1]
    weights, losses, marks = f._by_item.ravel(), np.zeros(rows), np.full(2 * rows, -1)
    for item in chosen.tolist():
        kernels._augment(weights, losses, marks[:rows], marks[rows:], item)
    return _Node(kernels.MATCHING, rows, reals=weights, state=losses, marks=marks)


def _log_determinant(f: LogDeterminant, chosen: Indices) -> _Node:
    _, factor, variance = f._state(chosen)
    given = (f._kernel - factor.T @ factor).ravel()
    return _Node(kernels.LOG_DETERMINANT, len(variance), reals=given, state=np.tile(variance, 2))


def _graph_cut(f: GraphCut, chosen: Indices) -> _Node:
    gains = f._state(chosen)[1]
    return _Node(kernels.PAIRWISE, len(gains), reals=f._overlap.ravel(), state=gains)


_LEAVES: dict[type, Callable[[Any, Indices], _Node]] = {
    BestOfChosen: _best_of_chosen,
    ConcaveOfLoads: _concave,
    Entropy: _entropy,
    GraphCut: _graph_cut,
    LogDeterminant: _log_determinant,
    Matching: _matching,
    Modular: lambda f, chosen: _Node(kernels.PAIRWISE, state=f._weights),
}


def has_kernels(function: Objective) -> bool:
    return all(entry_for(unwatched(leaf), _LEAVES) for leaf in function._leaves())


def has_levels(function: Objective) -> bool:
    """Does the bound of `levels` apply: is it one location or coverage function, as it stands?"""
    while isinstance(function, Reordered):
        function = function.inner
    return entry_for(unwatched(function), _LEAVES) is _best_of_chosen


def gain_work(function: Objective) -> int:
    """Nominal nanoseconds for one item's gain."""
    work = 0.0
    for leaf in map(unwatched, function._leaves()):
        match leaf:
            case _ if not entry_for(leaf, _LEAVES):
                work += _OPAQUE_WORK
            case BestOfChosen(_benefits=DenseBenefits(clients=clients)):
                work += 0.22 * clients
            case BestOfChosen():
                work += 3 * len(leaf._benefits.entries) / len(leaf.items)
            case ConcaveOfLoads():
                work += 15 * leaf._loads.nnz / len(leaf.items)
            case Entropy():
                work += 3 * leaf._rows
            case Matching():
                work += leaf._by_item.shape[1]
        work += 6
    return int(work)


def lower(
    functions: Sequence[Objective], chosen: Indices, depth: int, measures: int
) -> kernels.Program:
    """The functions, in the state of the `chosen` set, with room for `depth` more items."""
    n = len(functions[0].items)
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
        if has_levels(function) and (most := function._state(np.arange(n))).any():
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


def _flatten(f: Objective, order: Indices, chosen: Indices, nodes: list[_Node]) -> _Node:
    """Append a function's nodes, children first. `order` maps items to the function's own."""
    if isinstance(f, Reordered):
        return _flatten(f.inner, f.order[order], chosen, nodes)
    if isinstance(f, Sum | Capped):
        terms = f.terms if isinstance(f, Sum) else [(1.0, f.inner)]
        node = _Node(constant=f.constant) if isinstance(f, Sum) else _Node(cap=f.cap)
        children = [(weight, _flatten(term, order, chosen, nodes)) for weight, term in terms]
        for weight, child in children:
            child.weight, child.parent = weight, len(nodes)
    else:
        leaf = unwatched(f)
        build = entry_for(leaf, _LEAVES)
        assert build is not None
        node = build(leaf, order[chosen])
        node.order = order
    node.value = f._value(order[chosen])
    nodes.append(node)
    return node
