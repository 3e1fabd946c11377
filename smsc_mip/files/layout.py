"""A table's column names and the cells below them."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from string import ascii_letters, digits

import numpy as np

from smsc_mip.arguments import distinct_labels, some
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.files.grid import Column, Grid, padded
from smsc_mip.files.header import header_row, starts_with_units
from smsc_mip.files.numerals import Texts, is_number, parse
from smsc_mip.files.options import TableOptions


class Layout:
    """A table's column names and, below them, its columns and their line numbers."""

    def __init__(self, grid: Grid, options: TableOptions) -> None:
        if not grid.head:
            raise InputError("it is empty")
        self.unit, self.named = grid.unit, grid.named
        cells = padded(grid.head, len(grid.tail))
        headed = grid.named or options.header is not False
        searched = headed and not (options.skip or grid.named)
        top = header_row(cells, options.columns) if searched else 0
        filled = (cells[top:] != "").any(axis=0)
        for place, column in enumerate(grid.tail):
            filled[place] = filled[place] or not column.empty.all()
        used = np.flatnonzero(filled)
        if not headed:  # columns go by position, so an empty one must keep its place
            used = np.arange(0 if grid.separator else used[0], used[-1] + 1)
        first = top + headed
        if searched and not (options.text or options.missing):
            first += starts_with_units(cells[first:, used])

        self.header_line = grid.head[top].line
        self.names: list[str] = list(cells[top, used] if headed else map(str, range(len(used))))
        body = grid.head[first:]
        self.lines = np.concatenate([np.array([row.line for row in body], int), grid.tail_lines])
        self.columns = [_joined(cells[first:, place], grid, place) for place in used.tolist()]
        if grid.named and (skipped := np.isin(self.lines, options.skip[: len(self.lines)])).any():
            self.lines = self.lines[~skipped]
            self.columns = [column.take(~skipped) for column in self.columns]
        if not len(self.lines):
            raise InputError(f"it has no rows below {self.header}")
        self._require_names()
        widths = [(row.line, len(row.cells)) for row in body]
        widths += [(line, len(grid.tail)) for line in grid.tail_lines[:1]]
        for line, width in widths if grid.separator else ():
            if width <= used[-1]:
                raise InputError(
                    f"line {line} has only {width} of {used[-1] + 1} fields; "
                    f"complete it, or ignore it with skip = [{line}]"
                )

    @property
    def header(self) -> str:
        return "the header" if self.named else f"the header on line {self.header_line}"

    def place(self, row: int) -> str:
        return f"{self.unit} {self.lines[row]}"

    def has(self, name: str) -> bool:
        return name.lower() in map(str.lower, self.names)

    def find(self, name: str) -> int:
        """A column's position. Letter case matters only where it tells two columns apart."""
        found = [place for place, own in enumerate(self.names) if own == name]
        found = found or [p for p, own in enumerate(self.names) if own.lower() == name.lower()]
        if len(found) > 1:
            raise InputError(f"the header names {name!r} twice")
        if not found:
            raise unknown_name("column", name, self.names)
        return found[0]

    def require_header(self, single: bool, items: Iterable[Hashable] = ()) -> None:
        """Stop if the first row may be data. A matrix's items may be numbered, though."""
        if self.named:
            return
        corner, rest = self.names[0], self.names[1:] or self.names
        numbered = all(map(str.isdecimal, rest)) and not (
            single or is_number(corner) or one_series([corner, *self.columns[0].texts])
        )
        if corner in map(str, items) or (all(map(is_number, rest)) and not numbered):
            raise self.header_in_doubt()

    def header_in_doubt(self) -> InputError:
        return InputError(
            f"line {self.header_line} looks like data, not a header ({some(self.names, 4)}); "
            "say which it is with header = false or header = true"
        )

    def require_distinct(self, columns: list[int]) -> None:
        if not all(self.names[c] for c in columns):
            raise InputError(f"{self.header} does not name the first column")
        distinct_labels([self.names[c] for c in columns], self.header)

    def require_one_spelling(self, column: int, texts: Texts) -> None:
        """Stop at texts like "Sun" and "sun.", which would silently count as two things."""
        seen: dict[str, str] = {}
        for text in dict.fromkeys(texts.tolist()):
            folded = unicodedata.normalize("NFKC", text).casefold().rstrip(".")
            if (other := seen.setdefault(folded, text)) != text:
                place = self.place(int(np.argmax(self.columns[column].texts == text)))
                raise InputError(
                    f"{place}, column {self.names[column]!r} has {text!r}, where an earlier "
                    f"{self.unit} has {other!r}; spell them alike or, if they differ, "
                    "set text = true"
                )

    def _require_names(self) -> None:
        for name, column in zip(self.names[1:], self.columns[1:], strict=True):
            if not name:
                row = int(np.argmin(column.empty))
                raise InputError(
                    f"{self.place(row)} has {column.texts[row]!r} in a column that {self.header} "
                    "does not name. Name the column or quote the field; if the header is further "
                    f"down, set skip = {self.lines[row] - 1}"
                )


def one_series(names: Sequence[str]) -> bool:
    """Are these names like s1, s2, s3 or A, B, C, so that none is different from the rest?"""
    if all(len(name) == 1 for name in names):
        return "".join(sorted(names)) in ascii_letters + digits
    return len({re.sub(r"\d+", "#", name) for name in names}) == 1


def _joined(head: Texts, grid: Grid, place: int) -> Column:
    """A column's cells in the grid's first rows and in its tail."""
    if place >= len(grid.tail):
        return Column(lambda: np.append(head, np.full(len(grid.tail_lines), "", dtype=object)))
    tail, numbers = grid.tail[place], None
    if tail.numbers is not None:
        values = parse(head, grid.decimal)
        if np.array_equal(np.isnan(values), head == ""):
            numbers = np.concatenate([values, tail.numbers])
    return Column(lambda: np.concatenate([head, tail.texts]), numbers)
