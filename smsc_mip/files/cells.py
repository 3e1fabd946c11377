"""The cells of a delimited text file or a workbook, as text and with their line numbers."""

import csv
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from datetime import datetime, time
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from smsc_mip.arguments import some
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.files.options import TableOptions
from smsc_mip.files.text import parsing, read_text, require_unpacked_size, tidy

MAX_TABLE_CELLS = 50_000_000  # each is held as text first, at about 70 bytes
_SEPARATORS = "\t;,|"  # of two that fit equally well, the earlier is less likely to be data
_ENCODING_ADVICE = 'Save it as UTF-8, or name its encoding, such as encoding = "cp1252"'


class Row(NamedTuple):
    line: int
    cells: list[str]


def read_grid(path: Path, options: TableOptions) -> tuple[list[Row], str | None]:
    """The rows that hold anything, and the separator, which is None for a workbook."""
    suffix = path.suffix.lower()
    if suffix in (".xls", ".xlsb", ".ods", ".numbers", ".parquet", ".gz", ".zip"):
        raise InputError(f"{suffix} files are not read; save the table as .csv or .xlsx")
    if suffix in (".xlsx", ".xlsm"):
        return _workbook(path, options), None
    text = read_text(path, options.encoding, _ENCODING_ADVICE)
    if fenced := re.fullmatch(r"```\w*(\n.*\n)```\s*", text, re.DOTALL):  # pasted from Markdown
        text = fenced[1]
    separator = options.separator
    if declared := re.match(r'"?sep=([^\n"])"?\n', text):  # a first line meant for Excel
        separator, text = separator or declared[1], text[declared.end() - 1 :]
    separator = separator or _separator(text)
    _require_cells(text.count(separator))
    return _filled(_records(text, separator), options), separator


def _filled(rows: Iterable[Row], options: TableOptions) -> list[Row]:
    kept: list[Row] = []
    width = 0
    for row in rows:
        if any(row.cells) and row.line not in options.skip:
            kept.append(row)
            width = max(width, len(row.cells))
            _require_cells(len(kept) * width)
    return kept


def _require_cells(count: int) -> None:
    if count > MAX_TABLE_CELLS:
        raise InputError(
            f"it is over the limit of {MAX_TABLE_CELLS:,} cells for a table. Save it as .npy or, "
            "if it is sparse, as .npz, .mtx or a long table"
        )


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def _separator(text: str) -> str:
    """The separator that splits the most of the first rows into equally many fields."""

    def agreeing(separator: str) -> int:
        widths: list[int] = []
        with suppress(csv.Error):
            rows = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True)
            widths.extend(islice((len(row) for row in rows if "".join(row).strip()), 100))
        split = Counter(width for width in widths if width > 1)
        return max(split.values()) if 2 * split.total() >= len(widths) > 0 else 0

    return max(_SEPARATORS, key=agreeing)


def _records(text: str, separator: str) -> Iterator[Row]:
    # Strict parsing catches a stray quote, but would also refuse spaces after a closing one.
    text = re.sub(rf'((?:"[^"]*")+)(?: +(?=[{re.escape(separator)}\n]|\Z))?', r"\1", text)
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True, strict=True)
    clean = str.strip if text.isascii() else tidy
    line = 1
    try:
        for cells in reader:
            yield Row(line, list(map(clean, cells)))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"line {line} has a quote that is stray or never closed ({error})"
        ) from None


def _workbook(path: Path, options: TableOptions) -> list[Row]:
    from openpyxl import load_workbook

    with parsing("workbook"), warnings.catch_warnings(action="ignore"):
        require_unpacked_size(path)
        with (
            closing(load_workbook(path, read_only=True, data_only=True)) as values,
            closing(load_workbook(path, read_only=True)) as formulas,
        ):
            names = [sheet.title for sheet in values if sheet.sheet_state == "visible"]
            if options.sheet is not None:
                names = [name for name in values.sheetnames if tidy(name) == options.sheet]
                if not names:
                    raise unknown_name("sheet", options.sheet, values.sheetnames)
            sheets = {
                name: _filled(_sheet_rows(values[name], formulas[name], options), options)
                for name in names
            }
    tables = [name for name, rows in sheets.items() if _is_table(rows)]
    tables = tables or [name for name, rows in sheets.items() if rows]
    if len(tables) > 1:
        raise InputError(f'it has the sheets {some(tables)}; choose one with sheet = "{tables[0]}"')
    return sheets[tables[0]] if tables else []


def _is_table(rows: list[Row]) -> bool:
    """Are these rows more than a column of notes?"""
    return sum(sum(map(bool, row.cells)) > 1 for row in rows) > 1


def _sheet_rows(values: Any, formulas: Any, options: TableOptions) -> Iterator[Row]:
    values.reset_dimensions()  # some programs declare a size smaller than the sheet's
    formulas.reset_dimensions()
    for line, (cells, typed) in enumerate(zip(values.rows, formulas.values, strict=True), 1):
        texts = [_cell_text(*pair, options.decimal) for pair in zip(cells, typed, strict=True)]
        while texts and not texts[-1]:
            texts.pop()
        yield Row(line, texts)


def _cell_text(cell: Any, typed: object, decimal: str | None) -> str:
    match value := cell.value:
        case None if typed is None or cell.data_type == "str":
            return ""
        case None:  # a formula that was never calculated must not pass for an empty cell
            return str(getattr(typed, "text", typed))
        case bool():
            return str(value).upper()
        case int() | float() if value == int(value) and abs(value) < 1e16:
            padded = re.fullmatch("0+", cell.number_format)  # 7 in the format 000 shows as 007
            return str(int(value)).zfill(len(padded[0]) if padded else 0)
        case float():
            return repr(value).replace(".", decimal or ".")
        case datetime() if value.time() == time():
            return str(value.date())
    return tidy(str(value))
