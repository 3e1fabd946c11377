"""Joint Shannon entropy of the chosen columns."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arguments import plain, positive
from smsc_mip.arrays import Floats, Indices, sum_by
from smsc_mip.errors import InputError
from smsc_mip.objectives.base import Objective
from smsc_mip.objectives.data import as_frame, column_labels, read_matrix


class Entropy(Objective):
    """The joint entropy, in bits, of the chosen columns. Rows are observations.

    Values are binned by floor(x / bin_width); without a width, each distinct value is an outcome.
    A state numbers each row by its group of rows that the chosen columns cannot tell apart.
    """

    _proven = True

    def __init__(
        self,
        samples: Any,
        bin_width: float | None = None,
        *,
        items: Iterable[Hashable] | None = None,
    ) -> None:
        labels, self._codes = outcome_codes(samples, bin_width, items)
        super().__init__(labels)
        self._rows = self._codes.shape[1]
        self._outcomes = int(self._codes.max()) + 1
        shares = np.arange(1, self._rows + 1) / self._rows
        self._bits: Floats = np.append(0.0, -shares * np.log2(shares))  # by the size of a group

    def start(self) -> Indices:
        return np.zeros(self._rows, dtype=np.intp)

    def extend(self, state: Indices, item: int) -> Indices:
        return np.unique(state * self._outcomes + self._codes[item], return_inverse=True)[1]

    def evaluate(self, state: Indices) -> float:
        # Summing by group size gives equal partitions exactly equal values.
        groups_of_size = np.bincount(np.bincount(state))
        return float(groups_of_size @ self._bits[: len(groups_of_size)]) + 0.0

    def gains(self, state: Indices, candidates: Indices) -> Floats:
        keys = np.sort(state * self._outcomes + self._codes[candidates], axis=1)
        opens = np.ones(keys.shape, dtype=bool)
        opens[:, 1:] = keys[:, 1:] != keys[:, :-1]
        starts = np.flatnonzero(opens)
        sizes = np.diff(starts, append=keys.size)
        values = sum_by(starts // self._rows, self._bits[sizes], len(candidates))
        return np.maximum(0.0, values - self.evaluate(state))


def outcome_codes(
    samples: Any, bin_width: float | None, items: Iterable[Hashable] | None
) -> tuple[Sequence[Hashable], Indices]:
    """The items, and for each a row that numbers its observed outcomes from 0."""
    frame = as_frame(samples, "samples")
    if bin_width is not None:
        width = positive(bin_width, "bin_width")
        cells = np.floor(read_matrix(frame, "samples", entries="finite").values / width)
    else:
        cells = frame.to_numpy()
        if frame.empty:
            raise InputError(f"samples needs rows and columns, but its shape is {frame.shape}")
        if (unknown := (frame.isna() | frame.isin([np.inf, -np.inf])).to_numpy()).any():
            row, column = np.argwhere(unknown)[0]
            raise InputError(
                f"samples has {plain(cells[row, column])!r} at row {plain(frame.index[row])!r}, "
                f"column {plain(frame.columns[column])!r}; fill or drop such cells first"
            )
    labels = column_labels(frame, items, "samples")
    return labels, np.array([pd.factorize(column)[0] for column in cells.T], dtype=np.intp)
