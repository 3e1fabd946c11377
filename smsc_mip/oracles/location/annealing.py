"""Compiled: simulated annealing on the priced sum of the goals, by swaps.

Each move draws an item and swaps it for the chosen item that is then missed least. Every row keeps
its best two chosen entries, so a move is judged from the drawn item's own entries.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from smsc_mip.arrays import Floats
from smsc_mip.oracles.location.layout import ITEMS, PLACES, ROWS, Ints, Model, Reduced

_SAMPLED = 3  # chosen items looked at in each move, in search of the least missed of all

RECORD, WORK, CHEAPEST = range(3)  # in `Annealing.figures`


class Annealing(NamedTuple):
    """By the numbering of `Reduced`. A place is a position in `chosen`; −1 is a row's base."""

    figures: Floats
    chosen: Ints
    record: Ints  # the best set that has met the other goals
    touched: Ints
    places: Ints  # of each item, or −1
    losses: Floats  # by place: what the set would lose without that item
    regained: Floats  # by place: how much of that the drawn item would make up for
    owners: NDArray[np.int32]  # by row: the places of its best two entries
    benefits: Floats  # and their values
    prices: Floats
    totals: Floats


def annealing_for(model: Model) -> Annealing:
    rows, (goals, n), k = len(model.floors), model.linear.shape, model.k
    return Annealing(
        figures=np.zeros(3),
        chosen=np.zeros(k, np.int32),
        record=np.zeros(k, np.int32),
        touched=np.zeros(k + _SAMPLED + 1, np.int32),
        places=np.zeros(n, np.int32),
        losses=np.zeros(k),
        regained=np.zeros(k),
        owners=np.zeros((rows, 2), np.int32),
        benefits=np.zeros((rows, 2)),
        prices=np.zeros(goals),
        totals=np.zeros(goals),
    )


def settle(left: Reduced, own: Annealing, required: Floats) -> None:
    """Work everything out for the set in `chosen` and the prices."""
    for item in range(left.sizes[ITEMS]):
        own.places[item] = -1
    for goal in range(len(own.totals)):
        own.totals[goal] = left.constants[goal]
    for place in range(left.sizes[PLACES]):
        own.losses[place] = 0.0
        _seat(left, own, own.chosen[place], place, 1.0)
    for row in range(left.sizes[ROWS]):
        _rank(left, own, row)
        _count(left, own, row, 1.0)
    own.figures[CHEAPEST] = 0
    _keep_if_best(left, own, required)


def anneal(left: Reduced, own: Annealing, required: Floats, drawn: Ints, allowed: Floats) -> None:
    """Try each drawn item, and take it if the set loses less than is allowed for that move."""
    for move in range(len(drawn)):
        item = drawn[move]
        if own.places[item] < 0:
            change, place = _judge(left, own, item)
            if change > -allowed[move]:
                _swap(left, own, item, place)
                _keep_if_best(left, own, required)


def _judge(left: Reduced, own: Annealing, item: int) -> tuple[float, int]:
    """The best place for an item, and the change that it would make there."""
    gain, count = 0.0, 0
    for goal in range(len(own.prices)):
        gain += own.prices[goal] * left.linear[goal, item]
    for entry in range(left.item_starts[item], left.item_starts[item + 1]):
        row, value = np.uint32(left.item_rows[entry]), left.item_values[entry]
        if value > own.benefits[row, 1]:
            price, best, owner = (
                own.prices[left.goals[row]],
                own.benefits[row, 0],
                own.owners[row, 0],
            )
            gain += price * max(value - best, 0.0)
            back = price * (min(value, best) - own.benefits[row, 1])
            if owner >= 0 and back > 0:
                own.touched[count] = owner
                count += own.regained[owner] == 0
                own.regained[owner] += back
    own.figures[WORK] += 30 + 3 * (left.item_starts[item + 1] - left.item_starts[item])
    place = int(own.figures[CHEAPEST])
    for sample in range(_SAMPLED):
        other = (int(own.figures[WORK]) + sample) % left.sizes[PLACES]
        place = other if own.losses[other] < own.losses[place] else place
    own.figures[CHEAPEST], least = place, own.losses[place]
    for index in range(count):
        owner = own.touched[index]
        if own.losses[owner] - own.regained[owner] < least:
            place, least = owner, own.losses[owner] - own.regained[owner]
        own.regained[owner] = 0.0
    return gain - least, place


def _swap(left: Reduced, own: Annealing, item: int, place: int) -> None:
    leaving, own.chosen[place] = own.chosen[place], item
    _seat(left, own, leaving, place, -1.0)
    _seat(left, own, item, place, 1.0)
    for moved in (leaving, np.int32(item)):
        for entry in range(left.item_starts[moved], left.item_starts[moved + 1]):
            row = left.item_rows[entry]
            if left.item_values[entry] >= own.benefits[row, 1]:
                _count(left, own, row, -1.0)
                _rank(left, own, row)
                _count(left, own, row, 1.0)


def _seat(left: Reduced, own: Annealing, item: int, place: int, sign: float) -> None:
    own.places[item] = place if sign > 0 else -1
    for goal in range(len(own.totals)):
        own.totals[goal] += sign * left.linear[goal, item]
        own.losses[place] += sign * own.prices[goal] * left.linear[goal, item]


def _rank(left: Reduced, own: Annealing, row: int) -> None:
    """Find the row's best two chosen entries."""
    first, found = left.starts[row], 0
    for rank in range(2):
        own.owners[row, rank], own.benefits[row, rank] = -1, left.bases[row]
    entry, last = np.uint64(first), np.uint64(left.starts[row + 1])
    while entry < last and found < 2:
        place = own.places[np.uint32(left.items[entry])]
        if place >= 0:
            own.owners[row, found], own.benefits[row, found] = place, left.values[entry]
            found += 1
        entry += np.uint64(1)
    own.figures[WORK] += 20 + np.intp(entry) - first


def _count(left: Reduced, own: Annealing, row: int, sign: float) -> None:
    goal, best = left.goals[row], own.benefits[row, 0]
    own.totals[goal] += sign * best
    if own.owners[row, 0] >= 0:
        own.losses[own.owners[row, 0]] += sign * own.prices[goal] * (best - own.benefits[row, 1])


def _keep_if_best(left: Reduced, own: Annealing, required: Floats) -> None:
    for goal in range(1, len(required)):
        if own.totals[goal] < required[goal]:
            return
    if own.totals[0] > own.figures[RECORD]:
        own.figures[RECORD] = own.totals[0]
        for place in range(left.sizes[PLACES]):
            own.record[place] = own.chosen[place]
