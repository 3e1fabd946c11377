"""What each item of a set adds in greedy order, and what the set loses without it."""

from typing import Any

import numpy as np

from smsc_mip.arrays import Floats, Indices, indices
from smsc_mip.structures import MaxOfRows, Structure, Sum, Term
from smsc_mip.tools.explain.best_of_rows import BestOfRows


def marginals(structure: Structure, chosen: Indices) -> tuple[Indices, Floats, Floats]:
    """The chosen items in greedy order, with the gain and the loss of each."""
    structure = structure.with_leaves(
        lambda leaf: BestOfRows(leaf) if isinstance(leaf, MaxOfRows) else leaf
    )
    with np.errstate(over="ignore"):  # a saving beyond the largest float is inf
        order, gains = _greedy_order(structure, chosen)
        return order, gains, _losses(structure, order)


def _greedy_order(structure: Structure, chosen: Indices) -> tuple[Indices, Floats]:
    """Lazy greedy, in batches that double. Among equal gains the earlier item comes first."""
    state, left, bounds = structure.start(), chosen, np.full(len(chosen), np.inf)
    order, gains = [], []
    while len(left):
        ranking, fresh = np.argsort(-bounds, kind="stable"), 0
        while (best := int(bounds.argmax())) not in ranking[:fresh]:
            batch = ranking[fresh : 2 * fresh + 1]
            bounds[batch] = structure.gains(state, left[batch])
            fresh += len(batch)
        order.append(int(left[best]))
        gains.append(float(bounds[best]))
        state = structure.extend(state, order[-1])
        left, bounds = np.delete(left, best), np.delete(bounds, best)
    return indices(order), np.array(gains)


def _losses(structure: Structure, chosen: Indices) -> Floats:
    if isinstance(structure, BestOfRows):
        return structure.losses(chosen)
    if isinstance(structure, Term):
        own = chosen if structure.order is None else structure.order[chosen]
        return _losses(structure.inner, own)
    if isinstance(structure, Sum):
        parts = (weight * _losses(term, chosen) for weight, term in structure.terms if weight)
        return sum(parts, np.zeros(len(chosen)))
    return _last_gains(structure, structure.start(), chosen)


def _last_gains(structure: Structure, state: Any, items: Indices) -> Floats:
    """What each item adds to the state after all the others, by k·log k extensions in all."""
    if len(items) < 2:
        return structure.gains(state, items) if len(items) else np.zeros(0)
    first, second = np.array_split(items, 2)
    halves = []
    for own, others in (first, second), (second, first):
        extended = state
        for item in others.tolist():
            extended = structure.extend(extended, item)
        halves.append(_last_gains(structure, extended, own))
    return np.concatenate(halves)
