"""The kernel of `Assignment`: one augmenting path for each item added."""

from typing import NamedTuple

import numpy as np

from smsc_mip.arrays import Floats, Indices
from smsc_mip.structures import (
    Assignment,
)


class Data(NamedTuple):
    weights: Floats  # [item, row]
    losses: Floats  # [depth, row]: what the matching loses without the row
    holders: Indices  # [depth, row]: the item matched to it, or −1
    exits: Indices  # [depth, row]: where its holder goes if displaced, or −1
    values: Floats  # [depth]


READ_ONLY = ("weights",)


def build(f: Assignment, chosen: Indices, depth: int) -> Data:
    losses, values = np.zeros((depth + 1, f.by_item.shape[1])), np.full(depth + 1, f.value(chosen))
    holders, exits = np.full((2, *losses.shape), -1, dtype=np.intp)
    for item in chosen.tolist():
        _augment(f.by_item, losses[0], holders[0], exits[0], item)
    return Data(f.by_item, losses, holders, exits, values)


def gain_work(f: Assignment) -> float:
    return float(f.by_item.shape[1])


def push(data: Data, depth: int, item: int) -> float:
    losses, holders, exits = data.losses[depth], data.holders[depth], data.exits[depth]
    for row in range(len(losses)):
        losses[row] = data.losses[depth - 1, row]
        holders[row], exits[row] = data.holders[depth - 1, row], data.exits[depth - 1, row]
    gain = _augment(data.weights, losses, holders, exits, item)
    data.values[depth] = data.values[depth - 1] + gain
    return float(data.values[depth])


def gains(data: Data, depth: int, items: Indices, out: Floats) -> None:
    for item in items:
        out[item] = _best_bid(data.weights[item], data.losses[depth])[1]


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
    row, gain = _best_bid(weights[item], losses)
    for _ in range(rows):
        if row >= 0 and item >= 0:
            holders[row], item, row = item, holders[row], exits[row]
    for row in range(rows):
        losses[row] = weights[holders[row], row] if holders[row] >= 0 else 0.0
        exits[row] = -1
    for _ in range(rows):
        settled = True
        for row in range(rows):
            if holders[row] >= 0:
                column = weights[holders[row]]
                other, regained = _best_bid(column, losses)
                if column[row] - regained < losses[row] - 1e-15 * column[other]:
                    losses[row], exits[row], settled = column[row] - regained, other, False
        if settled:
            break
    return gain
