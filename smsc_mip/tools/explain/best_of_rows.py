"""Location and coverage, read one chosen column at a time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Indices, Sparse, parts_of, sum_by
from smsc_mip.structures import MaxOfRows, Savings, Structure

#: The place of a client's item where it has none.
NOBODY = -1

_CACHED_ROWS = 16_384  # keeps the work on a piece of a dense column in the processor's cache

#: A column in pieces, each with some rows and a new array of their entries.
Column = Iterator[tuple[Indices | slice, Floats]]


def column_of(matrix: Sparse, item: int, sign: float = 1.0) -> Column:
    """A column of a dense array, or the stored entries of one of a CSC array, times a sign."""
    if sparse.issparse(matrix):
        entries = slice(*matrix.indptr[item : item + 2])
        rows = matrix.indices[entries].astype(np.intp)
        yield rows, np.multiply(matrix.data[entries], sign, dtype=float)
    else:
        for part in parts_of(len(matrix), 1, _CACHED_ROWS):
            yield part, np.multiply(matrix[part, item], sign, dtype=float)


@dataclass(frozen=True)
class Best:
    """Each row's highest score so far, and the place of the first column that gave it."""

    scores: Floats
    places: Indices

    @staticmethod
    def above(floor: Floats) -> "Best":
        return Best(floor.copy(), np.full(len(floor), NOBODY, dtype=np.int32))

    def offer(self, place: int, rows: Indices | slice, scores: Floats) -> None:
        """Columns must come by rising place. The latest to win then has the greatest."""
        held = self.scores[rows]
        winners = np.multiply(scores > held, place - NOBODY, dtype=np.int32) + NOBODY
        self.places[rows] = np.maximum(self.places[rows], winners)
        self.scores[rows] = np.maximum(held, scores)


def best_of(matrix: Sparse, chosen: Indices, floor: float, sign: float = 1.0) -> Best:
    """Each row's greatest entry times the sign, among the chosen columns and above the floor."""
    best = Best.above(np.full(matrix.shape[0], floor))
    for place, item in enumerate(chosen.tolist()):
        for rows, scores in column_of(matrix, item, sign):
            best.offer(place, rows, scores)
    return best


class BestOfRows(Structure):
    """The same function as a `MaxOfRows`. A state is each row's best score.

    A score is a benefit, or minus a cost. Costs keep the differences that a saving against a huge
    `unserved` rounds away.
    """

    def __init__(self, source: MaxOfRows) -> None:
        self.n, self.rows, self.weights = source.n, source.rows, None
        if isinstance(source, Savings):
            self.matrix, self.sign, self.floor = source.costs, -1.0, -source.unserved
            self.weights = source.weights
        else:
            self.matrix, self.sign, self.floor = source.benefits.matrix, 1.0, np.zeros(self.rows)

    def column(self, item: int) -> Column:
        return column_of(self.matrix, item, self.sign)

    def start(self) -> Floats:
        return self.floor

    def extend(self, state: Floats, item: int) -> Floats:
        raised = state.copy()
        for rows, scores in self.column(item):
            raised[rows] = np.maximum(state[rows], scores, out=scores)
        return raised

    def evaluate(self, state: Floats) -> float:
        return float(self.weighted(state - self.floor).sum())

    def gains(self, state: Floats, candidates: Indices) -> Floats:
        gains = np.zeros(len(candidates))
        for place, item in enumerate(candidates.tolist()):
            for rows, scores in self.column(item):
                held = state[rows]
                np.maximum(scores, held, out=scores)
                scores -= held
                gains[place] += (
                    scores.sum() if self.weights is None else scores @ self.weights[rows]
                )
        return gains

    def losses(self, chosen: Indices) -> Floats:
        """Without an item, its clients fall back on their second best."""
        best, second = Best.above(self.floor), self.floor.copy()
        for place, item in enumerate(chosen.tolist()):
            for rows, scores in self.column(item):
                second[rows] = np.maximum(second[rows], np.minimum(best.scores[rows], scores))
                best.offer(place, rows, scores)
        return sum_by(best.places - NOBODY, self.weighted(best.scores - second), len(chosen) + 1)[
            1:
        ]

    def weighted(self, amounts: Floats) -> Floats:
        return amounts if self.weights is None else amounts * self.weights
