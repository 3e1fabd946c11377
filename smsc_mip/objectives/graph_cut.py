"""The monotone graph cut: relevance less redundancy."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from smsc_mip.arguments import number
from smsc_mip.data.matrices import read_square
from smsc_mip.errors import InputError
from smsc_mip.objectives.base import Structured
from smsc_mip.structures import Pairwise


class GraphCut(Structured):
    """An objective that rewards items for being like all the items, but unlike each other.

    Let s be the similarity. A set's value is the sum of `s[i, j]` over all i and chosen j, less
    `penalty` times the sum of `s[i, j]` over chosen i and chosen j.

    Args:
        similarity: A symmetric, nonnegative matrix, with a row and a column for each item.
        penalty: How much similarity among the chosen items counts against them. Up to 0.5, the
            objective is always monotone.
        items: Labels for the columns, if they have none. By default they are 0, 1, 2 and so on.

    Raises:
        InputError: The matrix is not symmetric and nonnegative, or the penalty is so large that
            adding an item can lower the value.

    Examples:
        >>> f = sm.GraphCut([[0, 2, 1], [2, 0, 0], [1, 0, 0]], items=["a", "b", "c"])
        >>> f(["a"]), f(["b"]), f(["a", "b"])
        (3.0, 2.0, 3.0)
    """

    def __init__(
        self, similarity: Any, penalty: float = 0.5, *, items: Iterable[Hashable] | None = None
    ) -> None:
        matrix = read_square(similarity, "similarity", items, "nonnegative")
        penalty = number(penalty, "penalty")
        alone = matrix.values.sum(axis=0) - penalty * np.diag(matrix.values)
        overlap = 2 * penalty * matrix.values  # what a pair loses by being a pair
        np.fill_diagonal(overlap, 0.0)
        super().__init__(matrix.items, Pairwise(alone, overlap))
        falling = overlap.sum(axis=0) > alone * (1 + 1e-13)
        if falling.any():
            raise InputError(
                f"with penalty {penalty:g} the graph cut is not monotone: adding "
                f"{self.items[falling.argmax()]!r} last lowers it. Use a penalty of at most 0.5"
            )
