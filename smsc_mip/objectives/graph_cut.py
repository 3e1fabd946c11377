"""The monotone graph cut: relevance less redundancy."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from smsc_mip.arguments import number
from smsc_mip.arrays import Floats, Indices
from smsc_mip.errors import InputError
from smsc_mip.objectives.base import Objective
from smsc_mip.objectives.data import read_square


class GraphCut(Objective):
    """Σ s[i, j] over all i and chosen j, less `penalty` × Σ s[i, j] over chosen i and j.

    The similarity is symmetric and nonnegative; a penalty of at most 0.5 is always monotone.
    A state is the value and every item's gain.
    """

    _proven = True

    def __init__(
        self, similarity: Any, penalty: float = 0.5, *, items: Iterable[Hashable] | None = None
    ) -> None:
        matrix = read_square(similarity, "similarity", items, "nonnegative")
        super().__init__(matrix.items)
        penalty = number(penalty, "penalty")
        self._alone: Floats = matrix.values.sum(axis=0) - penalty * np.diag(matrix.values)
        self._overlap: Floats = 2 * penalty * matrix.values  # what a pair loses by being a pair
        np.fill_diagonal(self._overlap, 0.0)
        falling = self._overlap.sum(axis=0) > self._alone * (1 + 1e-13)
        if falling.any():
            raise InputError(
                f"with penalty {penalty:g} the graph cut is not monotone: adding "
                f"{self.items[falling.argmax()]!r} last lowers it. Use a penalty of at most 0.5"
            )

    def start(self) -> tuple[float, Floats]:
        return 0.0, self._alone

    def extend(self, state: tuple[float, Floats], item: int) -> tuple[float, Floats]:
        value, gains = state
        return value + float(gains[item]), gains - self._overlap[item]

    def evaluate(self, state: tuple[float, Floats]) -> float:
        return state[0]

    def gains(self, state: tuple[float, Floats], candidates: Indices) -> Floats:
        return np.maximum(0.0, state[1][candidates])
