"""A sparse client-by-item matrix from a table with one row for each pair."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from smsc_mip.arguments import distinct_labels
from smsc_mip.arrays import Indices
from smsc_mip.data.containers import standardised
from smsc_mip.data.frames import column
from smsc_mip.data.labels import look_up, positions_in
from smsc_mip.data.matrices import LabelledMatrix, read_matrix
from smsc_mip.errors import InputError, warn

#: A list that was saved as text. Two numbers in round brackets may well name a cell of a grid.
_LIST = re.compile(
    r"\s*(\[.*[,;].*\]|\[\s*\d+(\s+\d+)+\s*\]|\{.*,.*\}|\(.*,.*,.*\)|\d+(\s*[,;|]\s*\d+){2,})\s*"
)


@dataclass(frozen=True)
class LongTable:
    """A checked table. `client_of` and `item_of` give each row's place in the matrix."""

    frame: pd.DataFrame
    client: Hashable
    item: Hashable
    client_of: Indices
    clients: Sequence[Hashable]
    item_of: Indices
    items: Sequence[Hashable]

    def pivoted(self, value: Hashable | None) -> LabelledMatrix:
        """The values of a column, with zeros stored. Without a column, each pair is 1."""
        rows, columns = self.client_of, self.item_of
        repeated = pd.Series(rows * len(self.items) + columns).duplicated().to_numpy()
        if value is None:
            rows, columns = rows[~repeated], columns[~repeated]
            cells = np.ones(len(rows))
        else:
            values = column(self.frame, value).to_frame()
            if repeated.any():
                place = repeated.argmax()
                raise InputError(
                    f"the table has two rows for client {self.clients[rows[place]]!r} "
                    f"and item {self.items[columns[place]]!r}"
                )
            cells = read_matrix(values, "the table", entries="cost").values[:, 0]
        shape = len(self.clients), len(self.items)
        matrix = sparse.csc_array((cells, (rows, columns)), shape=shape)
        return LabelledMatrix(matrix, self.clients, self.items, "the table")

    def warn_if_no_self_pairs(self) -> None:
        """A table of distances among the same places often leaves out those of 0."""
        if len(self.clients) == len(self.items) > 1:
            own = look_up(self.clients, distinct_labels(self.items, "items"))
            if (own >= 0).all() and not (own[self.client_of] == self.item_of).any():
                warn(
                    "the table's clients and items have the same labels, but no row pairs one "
                    "with itself, so no site can serve itself. If they are the same places, add "
                    "those rows, with the value 0"
                )


def read_long_table(
    table: Any, client: Hashable, item: Hashable, items: Iterable[Hashable] | None
) -> LongTable:
    """Check the two columns of labels, in a frame of any library."""
    frame = standardised(table, "table")
    if not isinstance(frame, pd.DataFrame) or frame.empty:
        raise InputError("table must be a DataFrame with a row for each client and item")
    distinct_labels(frame.columns, "the table's columns")
    return LongTable(frame, client, item, *_labels(frame, client), *_labels(frame, item, items))


def _labels(
    frame: pd.DataFrame, name: Hashable, known: Iterable[Hashable] | None = None
) -> tuple[Indices, Sequence[Hashable]]:
    cells = column(frame, name)
    places, labels = positions_in(cells, known, f"column {name!r}")
    if cells.dtype.kind in "OU" and known is None:
        texts = (label for label in labels if isinstance(label, str))
        if listed := next(filter(_LIST.fullmatch, texts), None):
            warn(
                f"column {name!r} holds {listed!r}, which looks like a list but is read as one "
                "label. Give each member a row of its own: parse the cells, then DataFrame.explode"
            )
    return places, labels
