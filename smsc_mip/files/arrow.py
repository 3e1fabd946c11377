"""Rows without quotes, split by pyarrow where it is installed: twice as fast as `bulk` alone."""

import os
import unicodedata
from codecs import BOM_UTF8
from collections.abc import Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from itertools import pairwise
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.files.grid import Column
from smsc_mip.files.numerals import Texts, as_texts

_THREAD_BYTES = 1 << 20  # a thread takes milliseconds over this much, which repays starting it
_MOST_THREADS = 4  # splitting is under half of a read, so more would gain little


def split_rows(
    data: bytes, offset: int, separator: str, numeric: Sequence[int]
) -> list[Column] | None:
    """The columns from `offset` on, a row for each line; None if pyarrow is absent or refuses.

    The columns at the positions `numeric` also get their values, by a decimal point.
    """
    edges = _edges(data, offset)
    if any(data.startswith(BOM_UTF8, edge) for edge in edges):  # pyarrow would drop it
        return None
    parts = [memoryview(data)[start:end] for start, end in pairwise(edges)]
    first = data[offset : data.index(b"\n", offset)].split(separator.encode())
    # Whole numbers may be labels. The text of fractions is seldom wanted and takes most of the
    # memory, so they are parsed at once, and read again if their text is asked for.
    fractions = {place for place in numeric if place < len(first) and b"." in first[place]}
    read = partial(_read, parts, separator, len(first))
    as_text = cache(partial(read, ()))
    parsed = (fractions and read(fractions)) or as_text()  # a word among them fails the first read
    if not parsed:
        return None

    def reread(place: int) -> Texts:
        return _texts(as_text()[place])

    return [
        Column(
            partial(reread, place) if place in fractions else partial(_texts, cells),
            _numbers(cells) if place in numeric else None,
        )
        for place, cells in enumerate(parsed)
    ]


def _edges(data: bytes, offset: int) -> list[int]:
    """Where the rows are divided among the threads. The first and the last edge enclose them."""
    size = len(data) - offset
    count = max(1, min(size // _THREAD_BYTES, _MOST_THREADS, os.cpu_count() or 1))
    inner = (data.index(b"\n", offset + size * part // count) + 1 for part in range(1, count))
    return sorted({offset, *inner, len(data)})


def _read(
    parts: Sequence[memoryview], separator: str, width: int, floats: Collection[int]
) -> list[Any]:
    """The columns: as numbers at the positions `floats`, and elsewhere as text.

    There are none if pyarrow is absent or refuses.
    """
    try:
        import pyarrow
        from pyarrow import csv
    except ImportError:
        return []
    types = {
        str(place): pyarrow.float64() if place in floats else pyarrow.string()
        for place in range(width)
    }

    def table(rows: memoryview) -> Any:
        return csv.read_csv(
            pyarrow.BufferReader(pyarrow.py_buffer(rows)),
            # pyarrow's own threads outlive the call, and can abort a process as it exits.
            csv.ReadOptions(column_names=list(types), use_threads=False),
            csv.ParseOptions(delimiter=separator, quote_char=False, ignore_empty_lines=False),
            csv.ConvertOptions(
                column_types=types, null_values=[""], strings_can_be_null=True, check_utf8=False
            ),
        )

    with ThreadPoolExecutor(len(parts)) as pool:
        others = pool.map(table, parts[1:])
        try:
            return list(pyarrow.concat_tables([table(parts[0]), *others]).columns)
        except ValueError:
            return []


def _numbers(cells: Any) -> Floats | None:
    try:
        values = np.asarray(cells.cast("float64").to_numpy())
    except ValueError:
        return None
    return values if np.count_nonzero(np.isnan(values)) == cells.null_count else None


def _texts(cells: Any) -> Texts:
    texts: Texts = (cells.fill_null("") if cells.null_count else cells).to_numpy()
    buffers = (np.frombuffer(chunk.buffers()[2] or b"", dtype=np.int8) for chunk in cells.chunks)
    if all(codes.min(initial=127) > ord(" ") for codes in buffers):  # ASCII, without white space
        return texts
    return as_texts([unicodedata.normalize("NFC", text.strip()) for text in texts.tolist()])
