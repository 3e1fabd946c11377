"""Writing files whole or not at all, with users' text kept as text."""

import csv
import math
import os
import re
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from smsc_mip.errors import InputError, warn

StrPath = str | os.PathLike[str]
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
#: Endings that promise a table, and those among them that no text file can honour.
_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet", ".feather")
_TABLES = (".csv", ".tsv", *_WORKBOOKS)
_SHEET_ROWS = 1_048_575  # below the header
_COLUMN_WIDTHS = (12, 50)  # in characters: enough for a number, and little enough for a screen
_MEASURED_ROWS = 1000
_CELL_LENGTH = 32_767  # the most that a spreadsheet's cell holds
_CELL_DIGITS = 15  # and the digits that it keeps of a number
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def user_path(path: StrPath) -> Path:
    """A path as the user means it, with ~ expanded."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a path was expected, not {type(path).__name__}")
    return Path(os.path.expanduser(path))  # noqa: PTH111 - pathlib raises on an unknown ~name


@contextmanager
def replacing(path: StrPath) -> Iterator[Path]:
    """A scratch path with the same suffix, which replaces `path` if the block succeeds."""
    target = user_path(path)
    scratch = target.parent / f".{target.stem}.{secrets.token_hex(4)}{target.suffix}"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {target}: {error.strerror or error}") from error


def check_json_name(path: StrPath, for_a_table: str) -> None:
    """Warn if JSON is about to be saved under a table's name."""
    if user_path(path).suffix.lower() in _TABLES:
        warn(f"{path} gets JSON, whatever its name says; for a table, use {for_a_table}")


def check_csv_name(path: StrPath) -> None:
    """Warn if CSV is about to be saved under another format's name."""
    if user_path(path).suffix.lower() in (*_WORKBOOKS, ".tsv", ".json"):
        warn(f"{path} gets CSV, whatever its name says; let the name end in .csv")


def write_text(path: StrPath, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="backslashreplace")


def write_csv(path: StrPath, frame: pd.DataFrame) -> None:
    """Write a table with its text quoted, and an apostrophe before what could run as a formula."""
    check_csv_name(path)
    inert = frame.astype(object).map(_inert).rename(columns=_inert)
    with replacing(path) as scratch:
        inert.to_csv(scratch, index=False, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")


def require_sheet_fits(name: str, rows: int) -> None:
    if rows > _SHEET_ROWS:
        raise InputError(
            f"the table of {name} has {rows:,} rows, but a worksheet holds {_SHEET_ROWS:,}; "
            "write a .csv file instead"
        )


def write_workbook(path: StrPath, sheets: Mapping[str, pd.DataFrame]) -> None:
    """Write tables as the sheets of an xlsx file, in which text is never a formula or a number."""
    from openpyxl import Workbook

    tables = {}
    for name, frame in sheets.items():
        require_sheet_fits(name, len(frame))
        tables[name] = [list(map(_storable, [head, *own.tolist()])) for head, own in frame.items()]
    with replacing(path) as scratch, scratch.open("wb") as file:
        book = Workbook(write_only=True)
        for name, columns in tables.items():
            _fill(book.create_sheet(name), columns)
        book.save(file)


def _fill(sheet: Any, columns: list[list[Any]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def as_text(text: str) -> Any:
        cell = WriteOnlyCell(sheet, text)
        cell.data_type, cell.number_format = "s", "@"
        return cell

    sheet.freeze_panes = "A2"
    least, most = _COLUMN_WIDTHS
    for place, column in enumerate(columns, start=1):
        longest = max(len(cell) if isinstance(cell, str) else 0 for cell in column[:_MEASURED_ROWS])
        sheet.column_dimensions[get_column_letter(place)].width = min(most, max(least, longest + 2))
    for row in zip(*columns, strict=True):
        sheet.append([as_text(cell) if isinstance(cell, str) else cell for cell in row])


def _storable(cell: Any) -> Any:
    """A value that a spreadsheet keeps as it is, or else its text."""
    if isinstance(cell, float) and not math.isfinite(cell):
        return None if math.isnan(cell) else str(cell)
    if isinstance(cell, int) and abs(cell) >= 10**_CELL_DIGITS:
        return str(cell)
    if not isinstance(cell, str):
        return cell
    text = _NOT_IN_XML.sub(lambda found: repr(found[0])[1:-1], cell)
    if len(text) > _CELL_LENGTH:
        raise InputError(f"{text[:20]!r}... is too long for a spreadsheet's cell; write CSV")
    return text


def _inert(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell
