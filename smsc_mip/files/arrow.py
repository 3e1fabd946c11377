"""Rows without quotes, split by pyarrow where it is installed: twice as fast as `bulk` alone."""

import unicodedata
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.files.grid import Column
from smsc_mip.files.numerals import Texts, as_texts


def split_rows(
    data: bytes, offset: int, separator: str, numeric: Sequence[int]
) -> list[Column] | None:
    """The columns from `offset` on, a row for each line; None if pyarrow is absent or refuses.

    The columns at the positions `numeric` also get their values, by a decimal point.
    """
    try:
        import pyarrow
        from pyarrow import csv
    except ImportError:
        return None
    width = data.count(separator.encode(), offset, data.index(b"\n", offset)) + 1
    names = [str(place) for place in range(width)]
    if data.startswith("\ufeff".encode(), offset):  # pyarrow would drop it
        return None
    try:
        table = csv.read_csv(
            pyarrow.BufferReader(pyarrow.py_buffer(data)[offset:]),
            csv.ReadOptions(column_names=names, use_threads=False),
            csv.ParseOptions(delimiter=separator, quote_char=False, ignore_empty_lines=False),
            csv.ConvertOptions(
                column_types=dict.fromkeys(names, pyarrow.string()),
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        )
    except ValueError:
        return None
    return [
        Column(partial(_texts, cells), _numbers(cells) if place in numeric else None)
        for place, cells in enumerate(table.columns)
    ]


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
