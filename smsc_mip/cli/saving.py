"""The files that --out, --csv and --table write. Their names are checked before the solve."""

import json
import warnings
from collections.abc import Hashable
from datetime import date
from pathlib import Path

import pandas as pd

from smsc_mip.errors import InputError, InputWarning, warn
from smsc_mip.output import check_csv_name, check_json_name, user_path, write_csv, write_workbook
from smsc_mip.results import Result
from smsc_mip.results.encoding import Document, encode_label


def check_out_and_csv(out: Path | None, csv: Path | None) -> None:
    if csv is not None:
        check_csv_name(csv)
    _check_out(out, csv, "--csv")


def check_out_and_table(out: Path | None, table: Path | None) -> None:
    if table is not None and table.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError(f"--table takes a file that ends in .xlsx or .csv, not {table}")
    _check_out(out, table, "--table")


def save_result(result: Document, out: Path | None) -> None:
    if out is not None:
        with warnings.catch_warnings(action="ignore", category=InputWarning):  # already given
            result.save(out)


def save_table(result: Result, path: Path) -> None:
    """A row for each chosen item."""
    items = pd.DataFrame({"item": [_cell(label) for label in result.selected]}, dtype=object)
    if path.suffix.lower() == ".xlsx":
        write_workbook(path, {"items": items})
    else:
        write_csv(path, items)


def _check_out(out: Path | None, table: Path | None, flag: str) -> None:
    if out is not None:
        check_json_name(out, flag)
        if table is not None and user_path(out).resolve() == user_path(table).resolve():
            warn(f"--out and {flag} both name {out}, which will hold the table; give each its own")


def _cell(label: Hashable) -> object:
    if isinstance(label, date):
        return label.isoformat()
    encoded = encode_label(label)
    return json.dumps(encoded, ensure_ascii=False) if isinstance(label, tuple) else encoded
