"""What an objective keeps of its rows, so that an answer can be explained. No solver reads it."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Sparse
from smsc_mip.data.matrices import LabelledMatrix
from smsc_mip.data.points import Places


@dataclass(frozen=True)
class Clients:
    """An entry for each row of the objective's declared structure, in the same order."""

    labels: Sequence[Hashable]
    weights: Floats
    #: The rows of weight 0 as a CSC array, where the structure has multiplied them away.
    weightless: Sparse | None = None
    #: The distances of a covering from a long table, as a CSC array.
    distances: Sparse | None = None
    #: The coordinates of an objective from points, and its radius in the unit of the distances.
    places: Places | None = None
    radius: float | None = None

    @staticmethod
    def of_benefits(matrix: LabelledMatrix, weights: Floats) -> "Clients":
        """The rows of a matrix into which the structure folds the weights."""
        idle = np.flatnonzero(weights == 0)
        weightless = sparse.csc_array(matrix.values[idle]) if len(idle) else None
        return Clients(matrix.rows, weights, weightless)
