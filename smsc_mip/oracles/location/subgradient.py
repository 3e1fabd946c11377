"""Compiled: subgradient steps on a node's multipliers, with fixing by reduced costs.

With a multiplier λ, a row is worth at most λ plus the amounts by which its chosen entries exceed λ.
So the priced sum of the goals is at most a constant plus the worths of the best free items. A set
that meets every goal keeps that sum at or above the priced requirements.
"""

from typing import NamedTuple

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.oracles.location.layout import (
    CLOSED,
    ITEMS,
    OPEN,
    PLACES,
    ROUNDING,
    ROW_ROUNDING,
    ROWS,
    Ints,
    Model,
    Node,
    Reduced,
)

_MOMENTUM = 0.92  # the steps zigzag, and about a dozen of them give a steady direction
_PRICE_STEP = 10.0  # a price's relative change, as a multiple of the step
_MOST_CHANGE = 0.2  # and at most, so that the rows' multipliers can follow
_LEAST_PRICE = 0.1  # in units: the steps of a price are in proportion to it plus this
_MOST_PRICE = 1e9  # in units: far beyond what settles a node, and far from overflow
_SPLIT_STEP = 10.0  # the row that was just split has the furthest to go

BEST, STEP, OPENED, LEFT, WORK = range(5)  # in `Descent.figures`


class Descent(NamedTuple):
    """By the numbering of `Reduced`. `order` holds the opened items, then those left undecided."""

    figures: Floats
    multipliers: Floats
    best: Floats
    directions: Floats
    scales: Floats
    slopes: Floats
    order: Ints
    worths: Floats
    average: Floats
    prices: Floats
    price_directions: Floats
    price_slopes: Floats  # the usual size of each price's slope
    totals: Floats


def descent_for(model: Model) -> Descent:
    rows, (goals, n) = len(model.floors), model.linear.shape
    by_row, by_goal = np.zeros((5, rows)), np.zeros((4, goals))
    return Descent(np.zeros(5), *by_row, np.zeros(n, np.int32), *np.zeros((2, n)), *by_goal)  # type: ignore[call-arg]


def begin(model: Model, node: Node, left: Reduced, own: Descent, split_row: int) -> float:
    """Start from the node's multipliers. Gives the total scale of the rows, as they are priced."""
    total = 0.0
    for row in range(left.sizes[ROWS]):
        known = left.row_ids[row]
        top = left.values[left.starts[row]]
        own.multipliers[row] = min(max(node.multipliers[known], left.lowest[row]), top)
        own.scales[row] = model.scales[known] * (_SPLIT_STEP if known == split_row else 1.0)
        own.directions[row] = 0.0
        total += model.scales[known] * node.prices[left.goals[row]]
    for item in range(left.sizes[ITEMS]):
        own.order[item], own.average[item] = item, node.average[left.item_ids[item]]
    for goal in range(len(own.prices)):
        own.prices[goal], own.price_directions[goal] = node.prices[goal], 0.0
        own.price_slopes[goal] = 0.0
    own.figures[BEST], own.figures[OPENED], own.figures[LEFT] = np.inf, 0, left.sizes[ITEMS]
    return total


def descend(
    model: Model,
    node: Node,
    left: Reduced,
    own: Descent,
    required: Floats,
    steps: int,
    decay: float,
    memory: float,
) -> float:
    """Take steps, and write what they show to the node. Gives the best bound on goal 0."""
    places, figures = left.sizes[PLACES], own.figures
    for _ in range(steps):
        size = _weigh(left, own)
        _select(own.order, own.worths, int(figures[OPENED]), int(figures[LEFT]), places)
        bound = _bound(left, own, required, size)
        if bound < figures[BEST]:
            figures[BEST] = bound
            for row in range(left.sizes[ROWS]):
                own.best[row] = own.multipliers[row]
            for goal in range(len(own.prices)):
                node.prices[goal] = own.prices[goal]
        if bound < required[0]:
            return bound
        _fix(node, left, own, bound - required[0])
        for item in range(left.sizes[ITEMS]):
            own.average[item] *= 1 - memory
        for place in range(places):
            own.average[own.order[place]] += memory
        if figures[OPENED] == places or figures[LEFT] == places:
            break
        _step(model, left, own, required)
        figures[STEP] *= decay
    for item in range(left.sizes[ITEMS]):
        node.average[left.item_ids[item]] = own.average[item]
    _record(model, node, left, own, figures[BEST] - required[0])
    return float(figures[BEST])


def _weigh(left: Reduced, own: Descent) -> float:
    """Set each item's worth, and each goal's constant. Gives the size of the terms summed."""
    worths, size, seen = own.worths, 0.0, 0
    for item in range(left.sizes[ITEMS]):
        worths[item] = left.linear[0, item]
    for goal in range(len(own.prices)):
        own.totals[goal] = left.constants[goal]
        size += own.prices[goal] * abs(left.constants[goal])
        for item in range(left.sizes[ITEMS] if goal else 0):
            worths[item] += own.prices[goal] * left.linear[goal, item]
    for row in range(left.sizes[ROWS]):
        multiplier, price = own.multipliers[row], own.prices[left.goals[row]]
        own.totals[left.goals[row]] += multiplier
        size += price * abs(multiplier)
        entry, last = np.uint64(left.starts[row]), np.uint64(left.starts[row + 1])
        while entry < last and left.values[entry] > multiplier:
            worths[np.uint32(left.items[entry])] += price * (left.values[entry] - multiplier)
            entry += np.uint64(1)
        seen += np.intp(entry) - left.starts[row]
    own.figures[WORK] += seen + 12 * left.sizes[ROWS] + 8 * left.sizes[ITEMS]
    return size


def _select(order: Ints, worths: Floats, low: int, end: int, places: int) -> None:
    """Quickselect within order[low:end], so that the best items come before `places`."""
    high = end - 1
    while low < places <= high:
        pivot, i, j = worths[order[places]], low, high
        while i <= j:
            while worths[order[i]] > pivot:
                i += 1
            while worths[order[j]] < pivot:
                j -= 1
            if i <= j:
                order[i], order[j] = order[j], order[i]
                i, j = i + 1, j - 1
        if j < places:
            low = i
        if places < i:
            high = j


def _bound(left: Reduced, own: Descent, required: Floats, size: float) -> float:
    """Also completes the goals' totals for the best items, and takes the rows' slopes."""
    for row in range(left.sizes[ROWS]):
        own.slopes[row] = 1.0
    for place in range(left.sizes[PLACES]):
        item = own.order[place]
        for goal in range(len(own.prices)):
            own.totals[goal] += left.linear[goal, item]
            size += own.prices[goal] * abs(left.linear[goal, item])
        goal, gained = 0, 0.0
        for entry in range(left.item_starts[item], left.item_starts[item + 1]):
            served = np.uint32(left.item_rows[entry])
            excess = max(left.item_values[entry] - own.multipliers[served], 0.0)
            own.slopes[served] -= excess > 0
            if left.goals[served] != goal:  # the rows of a goal lie together
                own.totals[goal] += gained
                goal, gained = left.goals[served], 0.0
            gained += excess
        own.totals[goal] += gained
        size += abs(own.worths[item])
        own.figures[WORK] += 2 * (left.item_starts[item + 1] - left.item_starts[item])
    bound = own.totals[0]
    for goal in range(1, len(own.prices)):
        bound += own.prices[goal] * (own.totals[goal] - required[goal])
        size += own.prices[goal] * abs(required[goal])
    return float(bound + (ROUNDING + ROW_ROUNDING * len(own.multipliers)) * size)


def _fix(node: Node, left: Reduced, own: Descent, gap: float) -> None:
    """Fix each item whose change would cost the bound more than the gap."""
    order, worths, places = own.order, own.worths, left.sizes[PLACES]
    opened, end = int(own.figures[OPENED]), int(own.figures[LEFT])
    last_in, first_out = np.inf, -np.inf
    for place in range(opened, places):
        last_in = min(last_in, worths[order[place]])
    for place in range(places, end):
        first_out = max(first_out, worths[order[place]])
    for place in range(opened, places):
        item = order[place]
        if worths[item] - first_out > gap:
            node.status[left.item_ids[item]] = OPEN
            order[place], order[opened] = order[opened], item
            opened += 1
    for place in range(end - 1, places - 1, -1):
        item = order[place]
        if last_in - worths[item] > gap:
            node.status[left.item_ids[item]] = CLOSED
            end -= 1
            order[place], order[end] = order[end], item
    own.figures[OPENED], own.figures[LEFT] = opened, end


def _step(model: Model, left: Reduced, own: Descent, required: Floats) -> None:
    step = own.figures[STEP]
    for row in range(left.sizes[ROWS]):
        direction = _MOMENTUM * own.directions[row] + (1 - _MOMENTUM) * own.slopes[row]
        moved = own.multipliers[row] - step * own.scales[row] * direction
        own.directions[row] = direction
        own.multipliers[row] = min(max(moved, left.lowest[row]), left.values[left.starts[row]])
    for goal in range(1, len(own.prices)):
        unit = model.units[0] / model.units[goal]
        slope = own.totals[goal] - required[goal]
        usual = _MOMENTUM * own.price_slopes[goal] + (1 - _MOMENTUM) * abs(slope)
        direction = _MOMENTUM * own.price_directions[goal] + (1 - _MOMENTUM) * slope
        # A goal that is always missed by a little needs its price raised as much as any other.
        change = _PRICE_STEP * step * direction / usual if usual else 0.0
        change = min(max(change, -_MOST_CHANGE), _MOST_CHANGE)
        moved = own.prices[goal] - change * (own.prices[goal] + _LEAST_PRICE * unit)
        own.price_directions[goal], own.price_slopes[goal] = direction, usual
        own.prices[goal] = min(max(moved, 0.0), _MOST_PRICE * unit)


def _record(model: Model, node: Node, left: Reduced, own: Descent, gap: float) -> None:
    """Keep the best multipliers. A row cannot fall further under its own than the gap allows."""
    for row in range(left.sizes[ROWS]):
        known = left.row_ids[row]
        node.multipliers[known] = own.best[row]
        if node.prices[left.goals[row]] * (own.best[row] - left.bases[row]) > gap:
            least = own.best[row] - gap / node.prices[left.goals[row]]
            low = first = model.starts[known]
            high = first + node.lengths[known] if node.lengths[known] else model.starts[known + 1]
            while low < high:
                middle = (low + high) // 2
                low, high = (middle + 1, high) if model.values[middle] >= least else (low, middle)
            node.lengths[known] = low - first
