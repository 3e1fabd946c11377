"""Location and coverage, read one chosen column at a time."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Indices, Sparse, sum_by
from smsc_mip.structures import MaxOfRows, Savings, Structure
from smsc_mip.structures.benefits import DenseBenefits

#: The place of a client's item where it has none.
NOBODY = -1

Column = tuple[Indices | slice, Floats]  # some rows, and an entry for each


def column_of(matrix: Sparse, item: int) -> Column:
    """A column of a dense array, or the stored entries of one of a CSC array."""
    if not sparse.issparse(matrix):
        return slice(None), matrix[:, item].astype(float)
    entries = slice(*matrix.indptr[item : item + 2])
    return matrix.indices[entries].astype(np.intp), matrix.data[entries].astype(float)


@dataclass(frozen=True)
class Best:
    """Each row's highest score so far, and the place of the first column that gave it."""

    scores: Floats
    places: Indices

    @staticmethod
    def above(floor: Floats) -> "Best":
        return Best(floor.copy(), np.full(len(floor), NOBODY))

    def offer(self, place: int, column: Column) -> None:
        rows, scores = column
        held = self.scores[rows]
        better = scores > held
        self.places[better if isinstance(rows, slice) else rows[better]] = place
        self.scores[rows] = np.maximum(held, scores)


class BestOfRows(Structure):
    """The same function as a `MaxOfRows`. A state is each row's best score.

    A score is a benefit, or minus a cost. Costs keep the differences that a saving against a huge
    `unserved` rounds away.
    """

    def __init__(self, source: MaxOfRows) -> None:
        self.source, self.n, self.rows = source, source.n, source.rows
        self.weights = source.weights if isinstance(source, Savings) else None
        self.floor = -source.unserved if isinstance(source, Savings) else np.zeros(self.rows)

    def column(self, item: int) -> Column:
        if isinstance(self.source, Savings):
            rows, costs = column_of(self.source.costs, item)
            return rows, np.negative(costs, out=costs)
        if isinstance(benefits := self.source.benefits, DenseBenefits):
            return slice(None), benefits.block(item)
        return column_of(benefits.matrix, item)

    def start(self) -> Floats:
        return self.floor

    def extend(self, state: Floats, item: int) -> Floats:
        (rows, scores), raised = self.column(item), state.copy()
        raised[rows] = np.maximum(state[rows], scores)
        return raised

    def evaluate(self, state: Floats) -> float:
        return float(self.weighted(state - self.floor).sum())

    def gains(self, state: Floats, candidates: Indices) -> Floats:
        gains = np.empty(len(candidates))
        for place, (rows, scores) in enumerate(map(self.column, candidates.tolist())):
            rises = scores - state[rows]
            gains[place] = self.weighted(np.maximum(rises, 0.0, out=rises), rows).sum()
        return gains

    def losses(self, chosen: Indices) -> Floats:
        """Without an item, its clients fall back on their second best."""
        best, second = Best.above(self.floor), self.floor.copy()
        for place, (rows, scores) in enumerate(map(self.column, chosen.tolist())):
            second[rows] = np.maximum(second[rows], np.minimum(best.scores[rows], scores))
            best.offer(place, (rows, scores))
        return sum_by(best.places - NOBODY, self.weighted(best.scores - second), len(chosen) + 1)[
            1:
        ]

    def weighted(self, amounts: Floats, rows: Indices | slice = slice(None)) -> Floats:
        with np.errstate(over="ignore"):
            return amounts if self.weights is None else amounts * self.weights[rows]
