"""Regular rows of delimited text, read by column without a Python object for each number.

NumPy finds the fields and checks that the rows are regular, pandas converts the numbers, and a
column's text is cut from the bytes when it is asked for. Other rows are left to the csv module.
"""

import io
import unicodedata
import warnings
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from smsc_mip.arrays import Floats, Indices
from smsc_mip.files.grid import Column
from smsc_mip.files.numerals import Texts, as_texts

_NEWLINE, _QUOTE, _SPACE = b'\n" '
_CACHE_BYTES = 1 << 17  # scanned at a time, so that the passes over them stay in the cache
_SHORT_CELL = 64  # bytes; cells up to this long are cut out together, at this much memory each


def read_columns(
    data: bytes,
    separator: str,
    first_line: int,
    skip: Sequence[int],
    numeric: Sequence[int],
    decimal: str,
) -> tuple[list[Column], Indices] | None:
    """The columns of UTF-8 `data` and the rows' line numbers, or None if the rows are irregular.

    The columns at the positions `numeric` also get their values, if all their cells are numbers.
    """
    if not separator.isascii():
        return None
    if separator == " " and (b"  " in data or b"\n " in data or data.startswith(b" ")):
        return None
    ending = b"" if data.endswith(b"\n") else b"\n"
    codes = np.frombuffer(data + (ending + b"\0" * _SHORT_CELL), dtype=np.uint8)
    quoted = b'"' in data
    numeric = numeric if separator != decimal else []
    quiet = warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning)
    with quiet, ThreadPoolExecutor(1) as helper:  # pandas parses without the interpreter's lock
        parsed = helper.submit(_numbers, data, separator, numeric, decimal)
        if (fields := _fields(codes, ord(separator), quoted)) is None:
            return None
        starts, ends, lines = fields
        edges = [starts - 1, *ends.T]
        columns = [Column(partial(_texts, codes, *pair, quoted)) for pair in pairwise(edges)]
        if labels := next((own for c, own in enumerate(columns) if c not in numeric), None):
            _ = labels.texts  # the first column of text is nearly always wanted
        for c, numbers in parsed.result().items():
            if len(numbers) == len(lines) and not _hides_text(numbers, edges[c], edges[c + 1]):
                columns[c].numbers = numbers

    lines += first_line
    unfilled = np.ones(len(lines), dtype=bool)
    for column in sorted(columns, key=lambda column: column.numbers is None):
        if unfilled.any():
            unfilled &= column.empty
    skipped = lines < skip.stop if isinstance(skip, range) else np.isin(lines, skip)
    if (kept := ~(unfilled | skipped)).all():
        return columns, lines
    return [column.take(kept) for column in columns], lines[kept]


def _fields(
    codes: NDArray[np.uint8], separator: int, quoted: bool
) -> tuple[Indices, Indices, Indices] | None:
    """Where each row starts, where each of its fields ends, and how many lines lie above it."""
    pieces, count = [], 0
    for start in range(0, len(codes), _CACHE_BYTES):
        chunk = codes[start : start + _CACHE_BYTES]
        ending = chunk == _NEWLINE
        count += int(np.count_nonzero(ending))
        ending |= chunk == separator
        pieces.append((np.flatnonzero(ending) + start).astype(np.min_scalar_type(-2 * len(codes))))
    ends = np.concatenate(pieces)
    if not quoted and len(ends) > count and len(ends) % count == 0:  # the usual case, more quickly
        rows = ends.reshape(count, -1)
        if (codes[rows[:, -1]] == _NEWLINE).all():
            return np.append(0, rows[:-1, -1] + 1), rows, np.arange(count)
    newlines = breaks = np.flatnonzero(codes[ends] == _NEWLINE)  # as positions in `ends`
    above = np.arange(len(breaks))
    if quoted:
        quotes = np.flatnonzero(codes == _QUOTE)
        before = np.where(quotes[::2] == 0, _NEWLINE, codes[quotes[::2] - 1])
        outside = np.concatenate([before, codes[quotes[1::2] + 1]])
        if len(quotes) % 2 or not np.isin(outside, [separator, _NEWLINE, _QUOTE]).all():
            return None
        unquoted = np.searchsorted(quotes, ends) % 2 == 0
        above = np.append(0, np.flatnonzero(unquoted[newlines])[:-1] + 1)
        ends = ends[unquoted]
        breaks = np.flatnonzero(codes[ends] == _NEWLINE)
    starts = np.append(0, ends[breaks[:-1]] + 1)
    widths = np.diff(breaks, prepend=-1)
    if (blank := starts == ends[breaks]).any():
        ends = np.delete(ends, breaks[blank])
        starts, widths, above = starts[~blank], widths[~blank], above[~blank]
    if not len(widths) or (widths != widths[0]).any():
        return None
    return starts, ends.reshape(len(starts), -1), above


def _hides_text(numbers: Floats, before: Indices, after: Indices) -> bool:
    """Has any cell but an empty one become NaN?"""
    missing = np.flatnonzero(np.isnan(numbers))
    return bool((after[missing] - before[missing] > 1).any())


def _texts(codes: NDArray[np.uint8], before: Indices, after: Indices, quoted: bool) -> Texts:
    """The text between each pair of positions."""
    first = before + 1
    lengths = after - first
    if quoted:
        within = codes[first] == _QUOTE
        first, lengths = first + within, lengths - 2 * within
    # Text never holds a NUL, so that can stand between the cells, to decode them all at once.
    if (longest := int(lengths.max())) < _SHORT_CELL:
        windows = sliding_window_view(codes, longest + 1)[first]
        picked = windows[np.take(np.tri(longest + 1, dtype=bool), lengths, axis=0)][:-1]
        picked[np.cumsum(lengths[:-1] + 1) - 1] = 0
    else:
        view, spans = codes.data, zip(first.tolist(), (first + lengths).tolist(), strict=True)
        picked = np.frombuffer(b"\0".join(view[a:b] for a, b in spans), dtype=np.uint8)
    joined = str(picked.data, "utf-8")
    joined = joined.replace('""', '"') if quoted else joined
    cells = unicodedata.normalize("NFC", joined).split("\0")
    unspaced = joined.isascii() and np.count_nonzero(picked <= _SPACE) < len(cells)
    return as_texts(cells if unspaced else list(map(str.strip, cells)))


def _numbers(
    data: bytes, separator: str, columns: Sequence[int], decimal: str
) -> dict[Any, Floats]:
    if not columns:
        return {}
    exactly: dict[str, Any] = {} if _rounds_correctly() else {"float_precision": "round_trip"}
    try:
        frame = pd.read_csv(
            io.BytesIO(data),
            sep=separator,
            decimal=decimal,
            header=None,
            usecols=list(columns),
            keep_default_na=False,
            na_values=[""],
            **exactly,
        )
    except (ValueError, OverflowError):  # the text will tell what is wrong
        return {}
    return {c: cells.to_numpy(float) for c, cells in frame.items() if cells.dtype.kind in "iuf"}


@cache
def _rounds_correctly() -> bool:
    """Does pandas' fast parser give the same floats as Python? Older versions miss by a digit."""
    values = np.sqrt(np.arange(200) / 7).tolist()
    text = io.StringIO("\n".join(map(repr, values)))
    return bool(pd.read_csv(text, header=None)[0].tolist() == values)
