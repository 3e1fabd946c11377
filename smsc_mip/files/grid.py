"""A file's cells in the one form that every format is read into."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from smsc_mip.arrays import Floats, Indices, Mask
from smsc_mip.errors import InputError
from smsc_mip.files.numerals import Stored, Texts, as_texts, is_amount, is_number
from smsc_mip.files.options import Content

MAX_TABLE_CELLS = 50_000_000  # a cell that is held as text takes about 70 bytes


class Row(NamedTuple):
    line: int
    cells: list[str]


class Column:
    """Cells, whose text is made only when it is asked for.

    `numbers` has their values, with NaN for the empty ones, where these are known without the text.
    """

    def __init__(self, make_texts: Callable[[], Texts], numbers: Floats | None = None) -> None:
        self._make_texts, self.numbers = make_texts, numbers

    @staticmethod
    def of_texts(texts: Sequence[str]) -> "Column":
        return Column(lambda: as_texts(texts))

    @staticmethod
    def of_numbers(values: Sequence[float]) -> "Column":
        """From a format that stores numbers as numbers. NaN is an empty cell."""
        return Column(
            lambda: as_texts([Stored.of(value) if value == value else "" for value in values]),
            np.asarray(values, dtype=float),
        )

    @cached_property
    def texts(self) -> Texts:
        return self._make_texts()

    @cached_property
    def empty(self) -> Mask:
        return np.asarray(self.texts == "" if self.numbers is None else np.isnan(self.numbers))

    @cached_property
    def has_numbers(self) -> bool:
        """Is any cell a number, be it with a currency sign?"""
        if self.numbers is not None:
            return not self.empty.all()
        return any(is_number(text) or is_amount(text) for text in self.texts)

    @cached_property
    def is_distinct(self) -> bool:
        return len(set(self.texts)) == len(self.texts)

    def take(self, rows: Indices | Mask) -> "Column":
        numbers = None if self.numbers is None else self.numbers[rows]
        return Column(lambda: self.texts[rows], numbers)


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything: the first ones row by row, and any others by column."""

    head: list[Row]
    tail: Sequence[Column] = ()
    tail_lines: Indices = field(default_factory=lambda: np.arange(0))
    separator: str | None = None  # None unless the file is delimited text
    content: Content | None = None  # what it was read for, if that decided whether spaces separate
    decimal: str = "."  # the mark by which the tail's numbers were read
    unit: str = "line"  # what the line numbers count
    named: bool = False  # does the format itself tell the names of the columns from the data?
    index: bool | None = None  # does the first column label the rows, if the format tells?
    metric: str | None = None  # of the coordinates, if the format tells

    @staticmethod
    def of_columns(
        names: Iterable[str],
        columns: Sequence[Column],
        unit: str,
        index: bool | None = None,
        metric: str | None = None,
    ) -> "Grid":
        """From a format that names its columns."""
        lines = np.arange(1, len(columns[0].empty) + 1)
        header = [Row(0, list(names))]
        return Grid(header, columns, lines, unit=unit, named=True, index=index, metric=metric)


def filled_rows(rows: Iterable[Row], skip: Sequence[int]) -> list[Row]:
    """The rows that hold anything and are not skipped."""
    kept: list[Row] = []
    width = 0
    for row in rows:
        if any(row.cells) and row.line not in skip:
            kept.append(row)
            width = max(width, len(row.cells))
            require_cells(len(kept) * width)
    return kept


def padded(rows: Sequence[Row], width: int = 0) -> Texts:
    """The rows as a matrix of at least this width."""
    cells = np.full((len(rows), max([width, *(len(row.cells) for row in rows)])), "", dtype=object)
    for own, row in zip(cells, rows, strict=True):
        own[: len(row.cells)] = as_texts(row.cells)
    return cells


def require_cells(count: int) -> None:
    if count > MAX_TABLE_CELLS:
        raise InputError(
            f"it is over the limit of {MAX_TABLE_CELLS:,} cells for a table. Save it as .npy or, "
            "if it is sparse, as .npz, .mtx or a long table"
        )
