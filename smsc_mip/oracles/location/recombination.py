"""Partition crossover: the best parts of two sets of one size.

On a large map, two good sets differ in many small regions that share no row. Each region can be
taken from either set, and the gains of the regions add up.
"""

import numpy as np

from smsc_mip.arrays import Floats, Indices, Mask, sum_by
from smsc_mip.oracles.location.layout import ROWS, Reduced
from smsc_mip.oracles.location.regions import Regions

_MOST_UNEVEN = 2000  # regions of each sign in the knapsack, whose table grows as their square


def worth_exchanging(left: Reduced, in_other: Mask, prices: Floats) -> Mask:
    """Of the items that only one of two sets holds, those of the regions where the other is better.

    `left` is the problem on just these items. The regions together keep the size of the set.
    """
    regions, rows = Regions(left), left.sizes[ROWS]
    theirs, ours = (
        np.maximum.reduceat(np.where(own[regions.items], regions.values, 0.0), regions.starts[:-1])
        for own in (in_other, ~in_other)
    )
    changes = np.maximum(theirs, left.bases[:rows]) - np.maximum(ours, left.bases[:rows])
    signs, linear = np.where(in_other, 1.0, -1.0), prices @ left.linear[:, : len(in_other)]
    gains = sum_by(regions.of_row, prices[left.goals[:rows]] * changes, regions.count)
    gains += sum_by(regions.of_item, signs * linear, regions.count)
    growths = sum_by(regions.of_item, signs, regions.count).astype(np.intp)
    return np.asarray(_balanced(gains, growths)[regions.of_item])


def _balanced(gains: Floats, growths: Indices) -> Mask:
    """The regions with the most gain in all, of those whose growths cancel: a knapsack."""
    taken = (growths == 0) & (gains > 0)
    ranked = np.argsort(-gains / np.abs(growths).clip(1), kind="stable")
    growing, shrinking = (ranked[sign * growths[ranked] > 0][:_MOST_UNEVEN] for sign in (1, -1))
    uneven = np.union1d(growing, shrinking)
    # Growths lie in a ring, long enough that only a sum of 0 comes back to its start.
    best = np.full(max(growths[growing].sum(), -growths[shrinking].sum()) + 1, -np.inf)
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
