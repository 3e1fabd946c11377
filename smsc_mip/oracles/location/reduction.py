"""Compiled: what is left of the problem at a node, and where it might be split."""

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.oracles.location.layout import (
    FREE,
    ITEMS,
    OPEN,
    PLACES,
    ROWS,
    Ints,
    Model,
    Node,
    Reduced,
)


def reduce(model: Model, node: Node, out: Reduced) -> bool:
    """Leave out the fixed items, and the entries that cannot count. False if no set is left."""
    count, places = 0, model.k
    for goal in range(len(out.constants)):
        out.constants[goal] = 0.0
    for item in range(len(node.status)):
        if node.status[item] == FREE:
            out.item_ids[count], out.local[item] = item, count
            for goal in range(len(out.constants)):
                out.linear[goal, count] = model.linear[goal, item]
            count += 1
        elif node.status[item] == OPEN:
            places -= 1
            for goal in range(len(out.constants)):
                out.constants[goal] += model.linear[goal, item]
    out.sizes[ITEMS], out.sizes[PLACES] = count, places
    if not 0 <= places <= count or not _copy_rows(model, node, out):
        return False
    _transpose(out)
    return True


def _copy_rows(model: Model, node: Node, out: Reduced) -> bool:
    rows, end = 0, 0
    out.starts[0] = 0
    for row in range(len(model.floors)):
        first, last, start = model.starts[row], model.starts[row + 1], end
        base = lowest = model.floors[row]
        if node.lengths[row]:
            last, lowest = first + node.lengths[row], -np.inf
        for entry in range(first, last):
            item = model.items[entry]
            if node.status[item] == FREE:
                out.items[end], out.values[end] = out.local[item], model.values[entry]
                end += 1
            elif node.status[item] == OPEN:
                base = lowest = model.values[entry]
                break
        while end > start and out.values[end - 1] <= lowest:
            end -= 1
        if end > start:
            out.row_ids[rows], out.goals[rows] = row, model.goals[row]
            out.bases[rows], out.lowest[rows] = base, lowest
            rows += 1
            out.starts[rows] = end
        elif lowest == -np.inf:
            return False
        else:
            out.constants[model.goals[row]] += base
    out.sizes[ROWS] = rows
    return True


def _transpose(out: Reduced) -> None:
    rows, count, starts = out.sizes[ROWS], out.sizes[ITEMS], out.item_starts
    for item in range(count + 2):
        starts[item] = 0
    for entry in range(out.starts[rows]):
        starts[out.items[entry] + 2] += 1
    for item in range(count):
        starts[item + 2] += starts[item + 1]
    for row in range(rows):
        for entry in range(out.starts[row], out.starts[row + 1]):
            at = starts[out.items[entry] + 1]
            starts[out.items[entry] + 1] = at + 1
            out.item_rows[at], out.item_values[at] = row, out.values[entry]


def splits(model: Model, node: Node, merits: Floats, lengths: Ints, scores: Floats) -> None:
    """For each row, the first entries that the average solution is most undecided about.

    The score grows with that doubt, with the number of items, and with the items' merits.
    """
    for row in range(len(model.floors)):
        first, last = model.starts[row], model.starts[row + 1]
        share, merit, size = 0.0, 0.0, 0
        lengths[row], scores[row] = 0, 0.0
        for entry in range(first, first + node.lengths[row] - 1 if node.lengths[row] else last):
            item = model.items[entry]
            if node.status[item] == OPEN or share >= 1:
                break
            if node.status[item] == FREE:
                share += node.average[item]
                merit += node.average[item] * merits[item]
                size += 1
                doubt = min(share, 1 - share)
                score = doubt * doubt * size * merit / share if doubt > 0 else 0.0
                if score > scores[row]:
                    lengths[row], scores[row] = entry + 1 - first, score
