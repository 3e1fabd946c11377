"""Writing files whole or not at all, with users' text kept as text."""

import csv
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
        scratch.write_text(text, encoding="utf-8")


def write_csv(path: StrPath, frame: pd.DataFrame) -> None:
    """Write a table with its text quoted, and an apostrophe before what could run as a formula."""
    check_csv_name(path)
    inert = frame.astype(object).map(_inert).rename(columns=_inert)
    with replacing(path) as scratch:
        inert.to_csv(scratch, index=False, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")


def write_workbook(path: StrPath, sheets: Mapping[str, pd.DataFrame]) -> None:
    """Write tables as the sheets of an xlsx file, in which text is never a formula or a number."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    for name, frame in sheets.items():
        sheet = book.create_sheet(name)
        rows = [tuple(frame.columns), *frame.astype(object).itertuples(index=False)]
        for row, values in enumerate(rows, start=1):
            for column, value in enumerate(map(_storable, values), start=1):
                cell = sheet.cell(row, column, value)
                if isinstance(value, str):
                    cell.data_type, cell.number_format = "s", "@"
    with replacing(path) as scratch:
        book.save(scratch)


def _storable(cell: Any) -> Any:
    """A value that a spreadsheet keeps as it is, or else its text."""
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
