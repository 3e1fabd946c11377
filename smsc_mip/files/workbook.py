"""The cells of an Excel workbook, as the sheet shows them."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime, time
from pathlib import Path
from typing import Any

from smsc_mip.arguments import some
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.files.grid import Grid, Row, filled_rows
from smsc_mip.files.numerals import Stored
from smsc_mip.files.options import TableOptions
from smsc_mip.files.text import parsing, require_unpacked_size, tidy, warn_of_file

RECALCULATE = "Open the workbook in a spreadsheet program, recalculate it and save it"


class Formula(str):
    """The text of a formula that was never calculated, which must not pass for a value."""

    cell: str
    saved_as_zero: bool

    def complaint(self) -> str:
        return f"the formula in cell {self.cell} was never calculated. {RECALCULATE}"


def read_workbook(path: Path, options: TableOptions) -> Grid:
    from openpyxl import load_workbook

    with parsing("workbook"), warnings.catch_warnings(action="ignore"):
        require_unpacked_size(path)
        stale = _awaits_calculation(path)
        with (
            closing(load_workbook(path, read_only=True, data_only=True)) as values,
            closing(load_workbook(path, read_only=True)) as formulas,
        ):
            names = [sheet.title for sheet in values if sheet.sheet_state == "visible"]
            if options.sheet is not None:
                names = [name for name in values.sheetnames if tidy(name) == options.sheet]
                if not names:
                    raise unknown_name("sheet", options.sheet, values.sheetnames)
            sheets = {name: _Sheet(values[name], formulas[name], stale, options) for name in names}
    tables = [name for name, sheet in sheets.items() if sheet.is_table()]
    tables = tables or [name for name, sheet in sheets.items() if sheet.rows]
    if len(tables) > 1:
        raise InputError(f'it has the sheets {some(tables)}; choose one with sheet = "{tables[0]}"')
    return Grid(sheets[tables[0]].settled_rows() if tables else [])


def _awaits_calculation(path: Path) -> bool:
    """Libraries that write formulas save 0 for each, and ask the next program to calculate them."""
    with zipfile.ZipFile(path) as archive:  # openpyxl reports this flag even where it is absent
        parts = [name for name in archive.namelist() if re.search(r"workbook\d*\.xml$", name)]
        flag = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](1|true)""")
        return any(flag.search(archive.read(name)) for name in parts)


class _Sheet:
    def __init__(self, values: Any, formulas: Any, stale: bool, options: TableOptions) -> None:
        self._stale = stale
        self._has_results = False  # has any formula a saved value other than 0?
        self.rows = filled_rows(self._read(values, formulas), options.skip)

    def is_table(self) -> bool:
        """Is this more than a column of notes?"""
        return sum(sum(map(bool, row.cells)) > 1 for row in self.rows) > 1

    def settled_rows(self) -> list[Row]:
        """The rows. Where the writer did save results, a saved 0 may well be one of them."""
        zeros = []
        for row in self.rows if self._stale and self._has_results else ():
            for place, text in enumerate(row.cells):
                if isinstance(text, Formula) and text.saved_as_zero:
                    zeros.append(text.cell)
                    row.cells[place] = Stored(0)
        if zeros:
            warn_of_file(
                f"the formulas in {some(zeros, 3)} are read as their saved value, 0, but may "
                f"never have been calculated. {RECALCULATE}"
            )
        return self.rows

    def _read(self, values: Any, formulas: Any) -> Iterator[Row]:
        values.reset_dimensions()  # some programs declare a size smaller than the sheet's
        formulas.reset_dimensions()
        for line, (cells, typed) in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
            texts = [self._text(*pair) for pair in zip(cells, typed, strict=True)]
            while texts and not texts[-1]:
                texts.pop()
            yield Row(line, texts)

    def _text(self, cell: Any, typed: Any) -> str:
        if typed.data_type == "f":
            unsaved = cell.value is None and cell.data_type != "str"
            zero = self._stale and cell.value is not None and _is_zero(cell.value)
            if unsaved or zero:
                formula = Formula(getattr(typed.value, "text", typed.value))
                formula.cell, formula.saved_as_zero = typed.coordinate, zero
                return formula
            self._has_results = True
        return _shown(cell)


def _is_zero(value: object) -> bool:
    return value in (0, time())  # a cell that is formatted as a date shows 0 as midnight


def _shown(cell: Any) -> str:
    match value := cell.value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case int() | float():
            text = Stored.of(value)
            padded = re.fullmatch("0+", cell.number_format)  # 7 in the format 000 shows as 007
            return Stored(text.zfill(len(padded[0]))) if padded and "." not in text else text
        case datetime() if value.time() == time():
            return str(value.date())
    return tidy(str(value))
