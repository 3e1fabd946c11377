"""Regular rows of delimited text, read by column without a Python object for each number.

NumPy finds the fields and checks that the rows are regular, pandas converts the numbers, and a
column's text is cut from the bytes when it is asked for. Other rows are left to the csv module.
"""

import io
import unicodedata
import warnings
from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from smsc_mip.arrays import Floats, Indices
from smsc_mip.files.grid import Column
from smsc_mip.files.numerals import Texts, as_texts

_NEWLINE, _QUOTE, _SPACE = b'\n" '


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
    if not separator.isascii() or (separator == " " and (b"  " in data or b"\n " in data)):
        return None
    data = data if data.endswith(b"\n") else data + b"\n"
    codes = np.frombuffer(data, dtype=np.uint8)
    if (fields := _fields(codes, ord(separator), quoted=b'"' in data)) is None:
        return None
    starts, ends, lines = fields
    width = ends.shape[1]
    numeric = [c for c in numeric if c < width and separator != decimal]
    values = _numbers(data, separator, numeric, decimal)
    columns = []
    for c in range(width):
        first = ends[:, c - 1] + 1 if c else starts
        numbers = values.get(c)
        # An empty cell is the only one that may pass for NaN.
        if numbers is not None and not np.array_equal(np.isnan(numbers), first == ends[:, c]):
            numbers = None
        columns.append(Column(partial(_texts, codes, starts, ends, c), numbers))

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
    ends = np.flatnonzero((codes == separator) | (codes == _NEWLINE))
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
    if separator == _SPACE == codes[0]:
        return None
    return starts, ends.reshape(len(starts), -1), above


def _texts(codes: NDArray[np.uint8], starts: Indices, ends: Indices, column: int) -> Texts:
    first, last = ends[:, column - 1] + 1 if column else starts, ends[:, column]
    quoted = codes[first] == _QUOTE
    first, last = first + quoted, last - quoted
    stops = np.cumsum(last - first + 1)
    # The positions of the cells' bytes, as a running sum of steps: 1, or the jump to the next cell.
    steps = np.ones(stops[-1], dtype=np.intp)
    steps[0], steps[stops[:-1]] = first[0], first[1:] - last[:-1]
    picked = codes[np.cumsum(steps, out=steps)]
    picked[stops - 1] = 0  # text never holds a NUL, so that can end each cell
    joined = picked[:-1].tobytes().decode()
    cells = unicodedata.normalize("NFC", joined.replace('""', '"')).split("\0")
    edges = np.concatenate([codes[first], codes[last - 1]])[np.tile(first < last, 2)]
    may_be_padded = ((edges <= _SPACE) | (edges > 127)).any()
    return as_texts(list(map(str.strip, cells)) if may_be_padded else cells)


def _numbers(data: bytes, separator: str, columns: list[int], decimal: str) -> dict[Any, Floats]:
    if not columns:
        return {}
    exactly: dict[str, Any] = {} if _rounds_correctly() else {"float_precision": "round_trip"}
    try:
        with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
            frame = pd.read_csv(
                io.BytesIO(data),
                sep=separator,
                decimal=decimal,
                header=None,
                usecols=columns,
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
