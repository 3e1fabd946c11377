"""TSPLIB point sets (Reinelt, 1991) as p-median instances.

As in the literature, every point is a client and a site, and a cost is a distance rounded down.
"""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from smsc_mip.arrays import Floats
from smsc_mip.data.matrices import LabelledMatrix
from smsc_mip.errors import InputError
from smsc_mip.files.text import read_text, reading
from smsc_mip.files.tsplib import parse_tsplib
from smsc_mip.limits import require_dense_fits
from smsc_mip.objectives.facility_location import CostSaving
from smsc_mip.output import StrPath, user_path

_BLOCK_CELLS = 1_000_000
_EXACT_IN_SINGLE = 2**24  # single precision holds every whole number up to this


def load_tsplib(path: StrPath) -> CostSaving:
    """The p-median objective, for any p. Items are the file's node numbers."""
    nodes, points = read_points(path)
    return CostSaving(LabelledMatrix(rounded_distances(points), nodes, nodes, "cost"), None, None)


def read_points(path: StrPath) -> tuple[list[Hashable], Floats]:
    """The nodes of a file of points in the plane or in space, and their coordinates."""
    with reading(path := user_path(path)):
        nodes, _, points, metric = parse_tsplib(read_text(path))
        if metric != "euclidean":
            raise InputError("a p-median instance needs Euclidean points, such as EUC_2D")
        if not np.isfinite(points).all():
            raise InputError("it has a coordinate that is not finite")
    return [int(node) if node.isdecimal() else node for node in nodes], points


def rounded_distances(points: Floats) -> NDArray[Any]:
    """The distances, rounded down: in single precision, if that is exact."""
    n, longest = len(points), np.linalg.norm(np.ptp(points, axis=0))
    require_dense_fits(n, n, "the distance matrix")
    costs = np.empty((n, n), np.float32 if longest < _EXACT_IN_SINGLE else float)
    size = max(1, _BLOCK_CELLS // n)
    for first in range(0, n, size):
        costs[first : first + size] = np.floor(cdist(points[first : first + size], points))
    return costs.T  # the same numbers, but now each site's costs lie together
