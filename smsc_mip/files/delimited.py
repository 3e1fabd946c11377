"""CSV and its relatives: text with a separator between the fields."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from smsc_mip.errors import InputError
from smsc_mip.files.bulk import read_columns
from smsc_mip.files.grid import Grid, Row, filled_rows, padded, require_cells
from smsc_mip.files.numerals import MARKS, is_number, marks_shown
from smsc_mip.files.options import Content, TableOptions
from smsc_mip.files.snap import without_comments
from smsc_mip.files.text import decoded, read_bytes, tidy, without_fence

HEAD_LINES = 100  # enough for any titles, the header and a fair sample of the data
_SAMPLE_BYTES = 1 << 20  # enough for some rows of even a wide table
_SEPARATORS = "\t;,|"  # of two that fit equally well, the earlier is less likely to be data
_ENCODING_ADVICE = 'Save it as UTF-8, or name its encoding, such as encoding = "cp1252"'


def read_delimited(path: Path, options: TableOptions, content: Content) -> Grid:
    data = read_bytes(path, inspect=_CellCounter(options.separator))
    saved = decoded(data, options.encoding, _ENCODING_ADVICE)
    text = without_fence(saved)
    separator = options.separator
    if declared := re.match(r'"?sep=([^\n"])"?\n', text):  # a first line meant for Excel
        separator, text = separator or declared[1], text[declared.end() - 1 :]
    if content == "edges":
        text = without_comments(text, options)
    spaced = False
    if separator is None:
        separator = _separator(text)
        spaced = separator == "\t" and _is_spaced(text, options, content)
        if spaced and content != "words":
            separator, text = " ", _single_spaced(text)
    if not (text is saved and text.isascii() and len(text) == len(data) and b"\r" not in data):
        data = text.encode()
    _CellCounter(separator)(data)
    grid = _in_bulk(text, data, separator, options)
    grid = grid or Grid(filled_rows(_records(text, separator), options.skip))
    return replace(grid, separator=separator, content=content if spaced else None)


class _CellCounter:
    """Applies the limit on cells to a file's bytes, as they go by."""

    def __init__(self, separator: str | None) -> None:
        self._separator, self._count = separator, 0

    def __call__(self, chunk: bytes) -> None:
        self._separator = self._separator or _separator(chunk[:_SAMPLE_BYTES].decode("latin-1"))
        codes = np.frombuffer(chunk, dtype=np.uint8)
        for start in range(0, len(codes), _SAMPLE_BYTES):  # several times as fast as bytes.count
            for ending in self._separator.encode()[-1], ord("\n"):
                self._count += int(np.count_nonzero(codes[start : start + _SAMPLE_BYTES] == ending))
        require_cells(self._count)


def _in_bulk(text: str, data: bytes, separator: str, options: TableOptions) -> Grid | None:
    """The grid of a long file, provided that the rows below its first lines are regular.

    `data` is the text in UTF-8.
    """
    lines = [*islice(_lines(text), HEAD_LINES + 1)]
    start = "".join(lines[:-1])
    if len(lines) <= HEAD_LINES or start.count('"') % 2:
        return None
    try:
        head = filled_rows(_records(start, separator), options.skip)
    except InputError:  # it may end within quotes
        return None
    if not head:
        return None
    sample = padded(head[len(head) // 2 :]).T  # clear of the titles and the header
    shown = marks_shown(sample)
    trusted = not shown and (separator != ";" or not any(mark in text for mark in MARKS))
    decimal = options.decimal or ("." if trusted else shown.pop() if len(shown) == 1 else None)
    numeric = [c for c, cells in enumerate(sample) if decimal and any(map(is_number, cells))]
    data, offset = data if data.endswith(b"\n") else data + b"\n", len(start.encode())
    tail = read_columns(
        data, offset, separator, HEAD_LINES + 1, options.skip, numeric, decimal or "."
    )
    return None if tail is None else Grid(head, *tail, decimal=decimal or ".")


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def _separator(text: str) -> str:
    """The separator that splits the most of the first rows into equally many fields."""

    def agreeing(separator: str) -> int:
        widths: list[int] = []
        with suppress(csv.Error):
            rows = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True)
            widths.extend(islice((len(row) for row in rows if "".join(row).strip()), HEAD_LINES))
        split = Counter(width for width in widths if width > 1)
        return max(split.values()) if 2 * split.total() >= len(widths) > 0 else 0

    return max(_SEPARATORS, key=agreeing)


def _is_spaced(text: str, options: TableOptions, content: Content) -> bool:
    """Is it only white space that splits the first rows into equally many fields?"""
    numbered = enumerate(_lines(text), 1)
    kept = (line.strip() for n, line in numbered if line.strip() and n not in options.skip)
    lines = list(islice(kept, HEAD_LINES))
    widths = {len(line.split()) for line in lines}
    if len(widths) != 1 or widths == {1} or all("\t" in line for line in lines):
        return False
    return content == "edges" or not all(map(is_number, lines[1:]))  # such as 1 200


def _single_spaced(text: str) -> str:
    text = text.replace("\t", " ")
    while "  " in text:
        text = text.replace("  ", " ")
    return text.replace(" \n", "\n").replace("\n ", "\n").strip(" ")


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
