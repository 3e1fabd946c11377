"""Maximum-weight bipartite matching."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from smsc_mip.data.clients import Clients
from smsc_mip.data.matrices import read_matrix
from smsc_mip.objectives.base import Structured
from smsc_mip.structures import Assignment


class Matching(Structured):
    """The weight of the best matching of the chosen items to the rows.

    Unlike in `FacilityLocation`, each item serves at most one row. Each row takes at most one item.

    Args:
        weight: A matrix with a row for each task and a column for each item. An entry is what the
            pair is worth.
        items: Labels for the columns, if they have none. By default they are 0, 1, 2 and so on.

    Raises:
        InputError: An entry is negative or not finite, or the labels do not match.

    Examples:
        >>> f = sm.Matching([[5, 4], [3, 0]], items=["a", "b"])
        >>> f(["a"]), f(["a", "b"])
        (5.0, 7.0)
    """

    def __init__(self, weight: Any, *, items: Iterable[Hashable] | None = None) -> None:
        matrix = read_matrix(weight, "weight", items)
        structure = Assignment(np.ascontiguousarray(matrix.dense().T))
        super().__init__(matrix.items, structure, Clients(matrix.rows, np.ones(len(matrix.rows))))
