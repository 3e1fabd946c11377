"""Maximum-weight bipartite matching."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from smsc_mip.data.clients import Clients
from smsc_mip.data.matrices import read_matrix
from smsc_mip.objectives.base import Structured
from smsc_mip.structures import Assignment


class Matching(Structured):
    """The weight of the best matching of the chosen columns to the rows, each used at most once."""

    def __init__(self, weight: Any, *, items: Iterable[Hashable] | None = None) -> None:
        matrix = read_matrix(weight, "weight", items)
        structure = Assignment(np.ascontiguousarray(matrix.dense().T))
        super().__init__(matrix.items, structure, Clients(matrix.rows, np.ones(len(matrix.rows))))
