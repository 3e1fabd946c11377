"""Find the rows that are equal on some items. Benefits need only be multiples of one another.

Rows are sorted by a random mix of their entries, and then compared in full. So chance can make
this miss two equal rows, but never take unequal ones for equal.
"""

from typing import Any

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Indices
from smsc_mip.core.run import Run
from smsc_mip.presolve.table import Table

_SAME_KEY = 1e-14  # keys this close, in relative terms, may be one sum that was rounded two ways
_SAME_ENTRY = 1e-15  # what multiplying by a weight and dividing by it again can change
_WIDEST_RATIO = 1e100  # between rows that are merged, so that nothing overflows
#: Its multiples, less their whole parts, are spread evenly and never repeat.
_GOLDEN = (5**0.5 - 1) / 2


def row_keys(table: Table, items: Indices, run: Run) -> Floats:
    """A number for each row, which equal rows share. It is 0 for a row that is worth nothing."""
    mix, first = np.zeros((table.rows, 2)), 0
    factors = 1 + np.sqrt((items[:, None] + [1.0, 0.5]) ** 2 * _GOLDEN % 1)
    with np.errstate(all="ignore"):
        for block in table.blocks(items):
            run.check()
            mix += block @ factors[first : (first := first + block.shape[1])]
        keys = mix[:, 0] / mix[:, 1] if table.weights is None else mix[:, 0] * (table.weights > 0)
        if table.unserved is not None:
            keys *= 1 + np.log1p(table.unserved)
    return np.where(np.isfinite(keys), keys, 0.0)


def count_distinct(keys: Floats) -> int:
    """How many groups of equal rows there are, at least, among those that are worth something."""
    ordered = np.sort(keys[keys != 0])
    return int(np.count_nonzero(_starts_group(ordered)))


def representatives(table: Table, items: Indices, keys: Floats, sizes: Floats, run: Run) -> Indices:
    """For each row, one that it equals once both are divided by their sizes; or else itself."""
    order, own = np.argsort(keys), np.arange(table.rows)
    starts = _starts_group(keys[order])
    first = np.empty(table.rows, dtype=np.intp)
    first[order] = np.minimum.reduceat(order, np.flatnonzero(starts))[starts.cumsum() - 1]
    with np.errstate(all="ignore"):
        ratios = np.where(sizes == sizes[first], 1.0, sizes / sizes[first])
    equal = (ratios < _WIDEST_RATIO) & (ratios > 1 / _WIDEST_RATIO)
    if table.unserved is not None:
        equal &= table.unserved == table.unserved[first]
    ratios[~equal], slack = 1.0, _SAME_ENTRY * (table.weights is None)
    for block in table.blocks(items):
        run.check()
        equal[_differing(block, first, ratios, slack)] = False
    return np.where(equal, first, own)


def _starts_group(ordered: Floats) -> Any:
    starts = np.ones(len(ordered), dtype=bool)
    starts[1:] = ordered[1:] - ordered[:-1] > _SAME_KEY * np.abs(ordered[1:])
    return starts


def _differing(block: Any, first: Indices, ratios: Floats, slack: float) -> Indices:
    """The rows that are not `ratios` times the rows `first`."""

    def differ(entries: Floats, others: Floats, factors: Floats) -> Any:
        with np.errstate(over="ignore"):
            return ~(np.abs(entries - factors * others) <= slack * np.abs(entries))

    if not sparse.issparse(block):
        return np.flatnonzero(differ(block.T, block.T[:, first], ratios).any(axis=0))
    own = block.tocsr()
    lengths = np.diff(own.indptr)
    uneven = lengths != lengths[first]
    other = own[np.where(uneven, np.arange(len(first)), first)]
    wrong = (own.indices != other.indices) | differ(own.data, other.data, ratios.repeat(lengths))
    owners = np.searchsorted(own.indptr, np.flatnonzero(wrong), side="right") - 1
    return np.append(np.flatnonzero(uneven), owners)
