"""An explanation's tables as a workbook or as CSV."""

import json
from collections.abc import Hashable
from datetime import date

import pandas as pd

from smsc_mip.arrays import indices
from smsc_mip.errors import InputError
from smsc_mip.objectives.base import Objective, structure_of
from smsc_mip.output import StrPath, require_sheet_fits, user_path, write_csv, write_workbook
from smsc_mip.results.encoding import encode_label
from smsc_mip.tools.explain.allocation import allocations


def is_workbook(path: StrPath, argument: str = "save_table") -> bool:
    if (suffix := user_path(path).suffix.lower()) not in (".xlsx", ".csv"):
        raise InputError(f"{argument} takes a file that ends in .xlsx or .csv, not {path}")
    return suffix == ".xlsx"


def require_table_fits(path: StrPath, f: Objective) -> None:
    """Stop before a solve whose table of clients could not be written."""
    if is_workbook(path):
        terms, _ = allocations(structure_of(f), indices())
        require_sheet_fits("clients", sum(len(term.places) for term in terms))


def save_tables(path: StrPath, items: pd.DataFrame, clients: pd.DataFrame | None) -> None:
    if not is_workbook(path):
        write_csv(path, _with_labels(items if clients is None else clients))
    elif clients is None:
        write_workbook(path, {"items": _with_labels(items)})
    else:
        write_workbook(path, {"items": _with_labels(items), "clients": _with_labels(clients)})


def _with_labels(table: pd.DataFrame) -> pd.DataFrame:
    """The table with its index as the first column, and labels that a cell can hold."""
    flat = table.reset_index()
    for name in {"client", "item"} & set(flat):
        flat[name] = pd.Series(list(map(_cell, flat[name].tolist())), dtype=object)
    return flat


def _cell(label: Hashable) -> object:
    if label is None or isinstance(label, str | int):
        return label
    if isinstance(label, date):
        return label.isoformat()
    encoded = encode_label(label)
    return json.dumps(encoded, ensure_ascii=False) if isinstance(label, tuple) else encoded
