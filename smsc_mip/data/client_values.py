"""Weights and penalties for a long table, given either for each client or for each row."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arguments import length, plain, some
from smsc_mip.arrays import Floats
from smsc_mip.data.frames import column
from smsc_mip.data.long_tables import LongTable
from smsc_mip.data.matrices import LabelledMatrix
from smsc_mip.data.vectors import as_vector, is_labelled, is_sequence, nonnegative, read_vector
from smsc_mip.errors import InputError, warn

ByClient = Mapping[Hashable, float]


def by_client(
    table: LongTable, given: Any, name: str, value: Hashable | None, *, charged: bool = False
) -> Any:
    """None or a number as it is, and anything else as a mapping from client to number.

    A column, or its name, has a value for each row. Other values go by client, where entry i of a
    list is that of the client labelled i; or by row, if only that fits.
    `charged` says that a client with no row would add to the cost.
    """
    if isinstance(given, str):
        return _from_rows(table, column(table.frame, given), name)
    vector = as_vector(given, name)
    rows = _along_rows(table, vector)
    if rows is not None and _is_column(table, rows, value):
        return _from_rows(table, rows, name)
    if rows is None or len(rows) != len(vector):
        return by_label(vector, name)
    if isinstance(vector, pd.Series) and not vector.index.is_unique:
        return _from_rows(table, rows, name)
    labelled = by_label(vector, name)
    if not all(client in labelled for client in table.clients):
        return _from_rows(table, rows, name)
    return _of_two_readings(table, labelled, rows, name, charged)


def by_label(given: Any, name: str) -> Any:
    """Where rows come in no set order, the positions of a list can only stand for labels."""
    if given is None or isinstance(given, Real | Decimal):
        return given
    labels, values = read_vector(given, name)
    return dict(zip(labels, values.tolist(), strict=True))


def _along_rows(table: LongTable, vector: Any) -> "pd.Series[Any] | None":
    """The vector in the order of the table's rows, if it has a value for each."""
    index = table.frame.index
    if not is_labelled(vector):
        fits = is_sequence(vector) and length(vector) == len(index)
        return pd.Series(vector, index) if fits else None
    if not isinstance(vector, pd.Series):
        return None
    if vector.index.name == table.client and vector.index.is_unique:
        return None
    if vector.index.equals(index):
        return vector
    comparable = vector.index.is_unique and vector.index.nlevels == index.nlevels
    return vector.reindex(index) if comparable and index.isin(vector.index).all() else None


def _is_column(table: LongTable, rows: "pd.Series[Any]", value: Hashable | None) -> bool:
    """Are these the values of one of the table's further columns?"""
    others = [name for name in table.frame if name not in (table.client, table.item, value)]
    names = others if rows.name is None else [rows.name] * (rows.name in table.frame)
    cells = pd.Index(rows.to_numpy())
    return any(cells.equals(pd.Index(column(table.frame, name).to_numpy())) for name in names)


def _of_two_readings(
    table: LongTable, labelled: ByClient, rows: "pd.Series[Any]", name: str, charged: bool
) -> ByClient:
    """Settle numbers that are as many as the rows, and also have an entry for each client."""
    values = nonnegative(rows, rows.index, name)
    by_row, own = _first_values(table, values), np.array([labelled[c] for c in table.clients])
    if (by_row[table.client_of] != values).any():
        return labelled
    listed = dict(zip(table.clients, own.tolist(), strict=True))
    if (by_row == own).all() and not (charged and len(labelled) > len(listed)):
        return listed
    if rows.name in table.frame and len(rows) > len(table.clients):
        return _from_rows(table, rows, name)  # worked out from that column
    warn(
        f"{name} has a value for each row of the table, but is read by client: the entry at i "
        "belongs to the client labelled i, if the table has one. To read it by row, make it a "
        f'column and pass {name}="its name"; to read it by client, pass a dict'
    )
    return listed


def _first_values(table: LongTable, values: Floats) -> Floats:
    return np.asarray(values[np.unique(table.client_of, return_index=True)[1]])


def _from_rows(table: LongTable, rows: "pd.Series[Any]", name: str) -> ByClient:
    values = nonnegative(rows, rows.index, name)
    first = _first_values(table, values)
    if (differs := first[table.client_of] != values).any():
        row = int(differs.argmax())
        client = table.client_of[row]
        raise InputError(
            f"client {plain(table.clients[client])!r} has two values of {name}, "
            f"{first[client]:.15g} and {values[row]:.15g}; all its rows must agree"
        )
    return dict(zip(table.clients, first.tolist(), strict=True))


def with_weighted_clients(matrix: LabelledMatrix, weights: Any) -> LabelledMatrix:
    """The sparse matrix, with an empty row for each client that only `weights` names."""
    return _with_rows(matrix, _only_in(weights, matrix))


def with_charged_clients(cost: LabelledMatrix, weights: Any, unserved: Any) -> LabelledMatrix:
    """The same for costs, where such a client counts only if `unserved` says what it pays."""
    absent = _only_in(weights, cost)
    if isinstance(unserved, Mapping):
        charged = [client for client in absent if client in unserved]
    else:
        charged = [] if unserved is None else absent
    counted = set(charged)
    if left_out := [client for client in absent if weights[client] and client not in counted]:
        warn(
            f"weights names the client {some(left_out)}, which has no row in the table and no "
            "value of unserved, so it is left out of the cost. Give unserved to charge for it, "
            "or drop it from weights"
        )
    return _with_rows(cost, charged)


def _only_in(weights: Any, matrix: LabelledMatrix) -> list[Hashable]:
    if not isinstance(weights, Mapping):
        return []
    listed = set(matrix.rows)
    return [client for client in weights if client not in listed]


def _with_rows(matrix: LabelledMatrix, clients: Sequence[Hashable]) -> LabelledMatrix:
    if not clients:
        return matrix
    values = matrix.values.copy()
    values.resize(len(matrix.rows) + len(clients), len(matrix.items))
    return replace(matrix, values=values, rows=[*matrix.rows, *clients])
