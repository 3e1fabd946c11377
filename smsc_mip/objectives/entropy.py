"""Joint Shannon entropy of the chosen columns."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arguments import plain, positive
from smsc_mip.arrays import Indices
from smsc_mip.data.frames import as_frame, column_labels, labelled_by_text
from smsc_mip.data.matrices import read_matrix
from smsc_mip.errors import InputError
from smsc_mip.objectives.base import Structured
from smsc_mip.structures import Partition


class Entropy(Structured):
    """The joint entropy of the chosen columns, in bits, which says how much they tell together.

    Args:
        samples: A table with a row for each observation and a column for each item.
        bin_width: Numbers x with the same floor(x / bin_width) count as the same outcome. Without a
            width, each distinct value is an outcome, and may be text.
        items: Labels for the columns, if they have none. By default they are 0, 1, 2 and so on.

    Raises:
        InputError: The table is empty, a cell is missing or infinite, or the width is not above 0.

    Examples:
        >>> f = sm.Entropy([[0, 0], [0, 1], [1, 0], [1, 1]], items=["a", "b"])
        >>> f(["a"]), f(["a", "b"])
        (1.0, 2.0)
    """

    def __init__(
        self,
        samples: Any,
        bin_width: float | None = None,
        *,
        items: Iterable[Hashable] | None = None,
    ) -> None:
        labels, codes = outcome_codes(samples, bin_width, items)
        super().__init__(labels, Partition(codes))


def outcome_codes(
    samples: Any, bin_width: float | None, items: Iterable[Hashable] | None
) -> tuple[Sequence[Hashable], Indices]:
    """The items, and for each a row that numbers its observed outcomes from 0."""
    frame = as_frame(samples, "samples")
    if bin_width is not None:
        width, frame = positive(bin_width, "bin_width"), labelled_by_text(frame)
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
