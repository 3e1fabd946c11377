"""The graph cut: an estimate of each item's share, less half of what its pairs lose."""

from typing import Any

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.formulations.expressions import ItemVariables, add_set, add_variables, total
from smsc_mip.formulations.registry import Cuts, Formulation
from smsc_mip.structures import Pairwise


def decomposed(f: Pairwise, block: Any, x: ItemVariables) -> Formulation:
    labels = add_set(block, "labels", x.items(np.arange(f.n)))
    shares = add_variables(block, "share", f.alone, labels)

    def separate(point: Floats, estimates: Floats) -> Cuts:
        # For any pair, x_i·x_j is at least x_i + x_j − 1.
        cut = np.flatnonzero(estimates > 0)
        halves = f.overlap[cut] / 2 * (np.add.outer(point[cut], point) > 1 + 1e-6)
        constants, slopes = halves.sum(axis=1), -halves
        slopes[np.arange(len(cut)), cut] = f.alone[cut] - constants
        return Cuts(cut, constants, slopes)

    return Formulation(total(shares), shares, separate)
