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
    """Σ s[i, j] over all i and chosen j, less `penalty` × Σ s[i, j] over chosen i and j.

    The similarity is symmetric and nonnegative; a penalty of at most 0.5 is always monotone.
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
