"""Regular rows of delimited text, read by column without a Python object for each number.

NumPy finds the fields and checks that the rows are regular, pandas converts the numbers, and a
column's text is cut from the bytes when it is asked for. Other rows are left to the csv module.
"""

import io
import unicodedata
import warnings
from collections.abc import Sequence
from functools import cache, partial
from itertools import chain, pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from smsc_mip.arrays import Floats, Indices
from smsc_mip.files.arrow import split_rows
from smsc_mip.files.grid import Column
from smsc_mip.files.numerals import Texts

_NEWLINE, _QUOTE, _SPACE = b'\n" '
_CACHE_BYTES = 1 << 17  # scanned at a time, so that the passes over them stay in the cache
_CACHE_ROWS = 1 << 13  # cut out at a time, for the same reason
_SHORT_CELL = 64  # bytes; cells up to this long are cut out together, at this much memory each


def read_columns(
    data: bytes,
    offset: int,
    separator: str,
    first_line: int,
    skip: Sequence[int],
    numeric: Sequence[int],
    decimal: str,
) -> tuple[list[Column], Indices] | None:
    """The columns and the rows' line numbers, or None if the rows are irregular.

    `data` is UTF-8 that ends with a line end, and is read from the line that starts at `offset`.
    The columns at the positions `numeric` also get their values, if all their cells are numbers.
    """
    if not separator.isascii():
        return None
    if separator == " " and max(data.find(b"  ", offset), data.find(b"\n ", offset - 1)) >= 0:
        return None
    quoted = data.find(b'"', offset) >= 0
    plain = decimal == "." != separator and not quoted
    if plain and (columns := split_rows(data, offset, separator, numeric)):
        known = min(columns, key=lambda column: column.numbers is None)
        lines = np.arange(len(known.empty))
    elif found := _split(data, offset, separator, numeric, decimal, quoted):
        columns, lines = found
    else:
        return None

    lines += first_line
    unfilled = np.ones(len(lines), dtype=bool)
    for column in sorted(columns, key=lambda column: column.numbers is None):
        if unfilled.any():
            unfilled &= column.empty
    skipped = lines < skip.stop if isinstance(skip, range) else np.isin(lines, skip)
    if (kept := ~(unfilled | skipped)).all():
        return columns, lines
    return [column.take(kept) for column in columns], lines[kept]


def _split(
    data: bytes, offset: int, separator: str, numeric: Sequence[int], decimal: str, quoted: bool
) -> tuple[list[Column], Indices] | None:
    """The columns, and how many lines lie above each row."""
    codes = np.frombuffer(data, dtype=np.uint8, offset=offset)
    if (fields := _fields(codes, ord(separator), quoted)) is None:
        return None
    starts, ends, lines = fields
    edges = [starts - 1, *ends.T]
    columns = [Column(partial(_texts, codes, *pair, quoted)) for pair in pairwise(edges)]
    stream = io.BytesIO(data)
    stream.seek(offset)
    numeric = [c for c in numeric if c < len(columns) and separator != decimal]
    for c, numbers in _numbers(stream, separator, numeric, decimal).items():
        if len(numbers) == len(lines) and not _hides_text(numbers, edges[c], edges[c + 1]):
            columns[c].numbers = numbers
    return columns, lines


def _fields(
    codes: NDArray[np.uint8], separator: int, quoted: bool
) -> tuple[Indices, Indices, Indices] | None:
    """Where each row starts, where each of its fields ends, and how many lines lie above it."""
    pieces, count, position = [], 0, np.int32 if len(codes) < 2**30 else np.int64
    for start in range(0, len(codes), _CACHE_BYTES):
        chunk = codes[start : start + _CACHE_BYTES]
        ending = chunk == _NEWLINE
        count += int(np.count_nonzero(ending))
        ending |= chunk == separator
        pieces.append(np.add(np.flatnonzero(ending), start, dtype=position, casting="unsafe"))
    ends = np.concatenate(pieces)
    if not quoted and len(ends) > count and len(ends) % count == 0:  # the usual case, more quickly
        rows = ends.reshape(count, -1)
        if (codes[rows[:, -1]] == _NEWLINE).all():
            return np.append(0, rows[:-1, -1] + 1), rows, np.arange(count)
    newlines = breaks = np.flatnonzero(codes[ends] == _NEWLINE)  # as positions in `ends`
    above = np.arange(len(breaks))
    if quoted:
        quotes = np.flatnonzero(codes == _QUOTE)
        outside = np.concatenate([codes[quotes[::2] - 1], codes[quotes[1::2] + 1]])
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
    batches = (slice(row, row + _CACHE_ROWS) for row in range(0, len(before), _CACHE_ROWS))
    cells = chain.from_iterable(_cut(codes, before[rows], after[rows], quoted) for rows in batches)
    return np.fromiter(cells, dtype=object, count=len(before))


def _cut(codes: NDArray[np.uint8], before: Indices, after: Indices, quoted: bool) -> list[str]:
    first = before + 1
    lengths = after - first
    if quoted:
        within = codes[first] == _QUOTE
        first, lengths = first + within, lengths - 2 * within
    # Text never holds a NUL, so that can stand between the cells, to decode them all at once.
    if (longest := int(lengths.max())) < _SHORT_CELL:
        if first[-1] + longest >= len(codes):  # the last window must fit
            codes = np.append(codes[first[0] :], np.zeros(longest, dtype=np.uint8))
            first = first - first[0]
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
    return cells if unspaced else list(map(str.strip, cells))


def _numbers(
    stream: io.BytesIO, separator: str, columns: Sequence[int], decimal: str
) -> dict[Any, Floats]:
    if not columns:
        return {}
    exactly: dict[str, Any] = {} if _rounds_correctly() else {"float_precision": "round_trip"}
    try:
        with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
            frame = pd.read_csv(
                stream,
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
