"""Partition crossover: the best parts of two sets of one size.

On a large map, two good sets differ in many small regions that share no row. Each region can be
taken from either set, and the gains of the regions add up.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from smsc_mip.arrays import Floats, Indices, Mask, sum_by
from smsc_mip.oracles.location.layout import ITEMS, ROWS, Reduced


def worth_exchanging(left: Reduced, in_other: Mask, prices: Floats) -> Mask:
    """Of the items that only one of two sets holds, those of the regions where the other is better.

    `left` is the problem on just these items. The regions together keep the size of the set.
    """
    rows, n = left.sizes[ROWS], left.sizes[ITEMS]
    starts = left.starts[: rows + 1]
    items, values = left.items[: starts[-1]], left.values[: starts[-1]]
    firsts = items[starts[:-1]]
    links = np.ones(len(items), bool), (np.repeat(firsts, np.diff(starts)), items)
    count, regions = connected_components(sparse.csr_array(links, shape=(n, n)), directed=False)

    ours, theirs = (
        np.maximum(left.bases[:rows], np.maximum.reduceat(np.where(own, values, 0.0), starts[:-1]))
        for own in (~in_other[items], in_other[items])
    )
    signs = np.where(in_other, 1.0, -1.0)
    gains = sum_by(regions[firsts], prices[left.goals[:rows]] * (theirs - ours), count)
    gains += sum_by(regions, signs * (prices @ left.linear[:, :n]), count)
    return np.asarray(_balanced(gains, sum_by(regions, signs, count).astype(np.intp))[regions])


def _balanced(gains: Floats, growths: Indices) -> Mask:
    """The regions with the most gain in all, of those whose growths cancel: a knapsack."""
    taken, uneven = (growths == 0) & (gains > 0), np.flatnonzero(growths)
    # Growths lie in a ring, long enough that only a sum of 0 comes back to its start.
    best = np.full(np.abs(growths).sum() // 2 + 1, -np.inf)
    best[0], helped = 0.0, []
    for region in uneven:
        with_it = np.roll(best, growths[region]) + gains[region]
        helped.append(with_it > best)
        best = np.maximum(best, with_it)
    growth = 0
    for region, helps in zip(uneven[::-1], helped[::-1], strict=True):
        if helps[growth % len(best)]:
            taken[region], growth = True, growth - growths[region]
    return np.asarray(taken)
