"""The arrays that the compiled routines work on.

A *goal* is something that a set must reach: a function's requirement, or a side constraint. Each is
a constant, a weight for each item, and some rows that count their best chosen entry. Goal 0 is the
one to be maximised.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from smsc_mip.arrays import Floats, Indices

Ints = NDArray[np.int32]

FREE, OPEN, CLOSED = 0, 1, 2  # the status of an item
ROWS, ITEMS, PLACES = 0, 1, 2  # in `Reduced.sizes`
#: A bound is raised by this share of the size of its terms, and by the most that a running sum can
#: lose at each row.
ROUNDING, ROW_ROUNDING = 2.5e-13, 2.0**-53


class Model(NamedTuple):
    """The whole problem, with each row's entries from best to worst."""

    k: int
    starts: Indices
    items: Ints
    values: Floats
    floors: Floats  # what each row is worth with none of its entries chosen
    goals: Ints  # the goal of each row
    scales: Floats  # how far each row's multiplier moves in a step of size 1
    linear: Floats  # by goal and item
    units: Floats  # what one item is typically worth to each goal


class Node(NamedTuple):
    """A part of the search, and where its subgradient steps have got to."""

    status: NDArray[np.int8]
    lengths: Ints  # if positive, one of so many first entries of the row must be chosen
    multipliers: Floats  # of the rows
    prices: Floats  # the multipliers of the goals; the first is 1
    average: Floats  # of the relaxation's recent solutions, which is near the LP's

    def copy(self) -> "Node":
        return Node(*(part.copy() for part in self))  # type: ignore[arg-type]


class Reduced(NamedTuple):
    """What is left to decide at a node, numbered afresh, both by row and by item."""

    sizes: Indices
    row_ids: Ints
    item_ids: Ints
    local: Ints  # the inverse of `item_ids`
    starts: Indices
    items: Ints
    values: Floats
    item_starts: Indices
    item_rows: Ints
    item_values: Floats
    goals: Ints
    bases: Floats  # what each row is worth with none of its entries chosen
    lowest: Floats  # the least multiplier: the base, or −∞ where an entry must be chosen
    linear: Floats
    constants: Floats


def reduced_for(model: Model) -> Reduced:
    rows, (goals, n), entries = len(model.floors), model.linear.shape, len(model.items)
    return Reduced(
        sizes=np.zeros(3, np.intp),
        row_ids=np.empty(rows, np.int32),
        item_ids=np.empty(n, np.int32),
        local=np.empty(n, np.int32),
        starts=np.empty(rows + 1, np.intp),
        items=np.empty(entries, np.int32),
        values=np.empty(entries),
        item_starts=np.empty(n + 2, np.intp),
        item_rows=np.empty(entries, np.int32),
        item_values=np.empty(entries),
        goals=np.empty(rows, np.int32),
        bases=np.empty(rows),
        lowest=np.empty(rows),
        linear=np.empty((goals, n)),
        constants=np.empty(goals),
    )
