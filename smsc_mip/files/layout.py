"""Which cells are the header, the row labels and the data; and when that cannot be told."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise
from string import ascii_letters, digits

import numpy as np

from smsc_mip.arguments import distinct_labels, some
from smsc_mip.arrays import Floats
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.files.cells import Row
from smsc_mip.files.numerals import Texts, is_number
from smsc_mip.files.options import TableOptions

_MOST_TITLES = 20
_ID = re.compile(r"(\b|_)(?i:id)$|[a-z]I[dD]$")
_TOTAL = re.compile(r"((grand |sub-?)?totals?|sum|summe|gesamt|mean|average):?", re.IGNORECASE)


class Layout:
    """A table's column names and, below them, its cells and their line numbers."""

    def __init__(self, rows: list[Row], separator: str | None, options: TableOptions) -> None:
        if not rows:
            raise InputError("it is empty")
        cells = np.full((len(rows), max(len(row.cells) for row in rows)), "", dtype=object)
        for padded, row in zip(cells, rows, strict=True):
            padded[: len(row.cells)] = row.cells
        filled = cells != ""
        headed = options.header is not False
        top = _header_row(cells, options.columns) if headed and not options.skip else 0
        used = np.flatnonzero(filled[top:].any(axis=0))
        if not headed:  # columns go by position, so an empty one must keep its place
            used = np.arange(0 if separator else used[0], used[-1] + 1)

        self.header_line = rows[top].line
        self.names: list[str] = list(cells[top, used] if headed else map(str, range(len(used))))
        body = rows[top + headed :]
        self.cells: Texts = cells[top + headed :, used]
        self.lines = np.array([row.line for row in body])
        if not body:
            raise InputError(f"it has no rows below the header on line {self.header_line}")
        self._require_names()
        for row in body if separator else ():
            if len(row.cells) <= used[-1]:
                raise InputError(
                    f"line {row.line} has only {len(row.cells)} of {used[-1] + 1} fields; "
                    f"complete it, or ignore it with skip = [{row.line}]"
                )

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
        corner, rest = self.names[0], self.names[1:] or self.names
        numbered = all(map(str.isdecimal, rest)) and not (
            single or is_number(corner) or _one_series([corner, *self.cells[:, 0]])
        )
        if corner in map(str, items) or (all(map(is_number, rest)) and not numbered):
            raise InputError(
                f"line {self.header_line} looks like data, not a header ({some(self.names, 4)}); "
                "say which it is with header = false or header = true"
            )

    def require_row_labels(self) -> None:
        """Stop if the first column may be data. Rows may be numbered, though, in rising order."""
        corner, labels = self.names[0], list(self.cells[:, 0])
        if not corner or not all(is_number(label) for label in labels if label):
            return
        if not any(labels):
            raise InputError(
                f"the first column, {corner!r}, is empty, where the rows' labels belong; fill it, "
                f'or set index = false and drop = ["{corner}"]'
            )
        if all(label.isdecimal() for label in labels) and not _one_series(self.names):
            rising = all((len(a), a) < (len(b), b) for a, b in pairwise(labels))
            if rising or _ID.search(corner):
                return
        raise InputError(
            f"the first column, {corner!r}, holds numbers ({some(labels, 3)}); say whether they "
            f"label the rows with index = true or index = false{self._other_labels()}"
        )

    def require_no_labels(self, data: list[int]) -> None:
        """Stop if rows would go by position, though a later column may label them."""
        if advice := self._other_labels(data):
            raise InputError(
                f"the first column holds data; to go by position set index = false{advice}"
            )

    def _other_labels(self, data: Sequence[int] = ()) -> str:
        for place, name in enumerate(self.names):
            cells = self.cells[:, place]
            distinct = place not in data and len(set(cells)) == len(cells)
            if distinct and (_ID.search(name) or not any(map(is_number, cells))):
                return f', or name the column of labels, as in index = "{name}"'
        return ""

    def require_distinct(self, columns: list[int]) -> None:
        if not all(self.names[c] for c in columns):
            raise InputError(
                f"the header on line {self.header_line} does not name the first column"
            )
        distinct_labels([self.names[c] for c in columns], f"the header on line {self.header_line}")

    def require_one_spelling(self, column: int) -> None:
        """Stop at texts like "Sun" and "sun.", which would silently count as two things."""
        seen: dict[str, str] = {}
        for text in dict.fromkeys(self.cells[:, column]):
            folded = unicodedata.normalize("NFKC", text).casefold().rstrip(".")
            if (other := seen.setdefault(folded, text)) != text:
                line = self.lines[np.argmax(self.cells[:, column] == text)]
                raise InputError(
                    f"line {line}, column {self.names[column]!r} has {text!r}, where an earlier "
                    f"line has {other!r}; spell them alike or, if they differ, set text = true"
                )

    def _require_names(self) -> None:
        for place, name in enumerate(self.names):
            if place and not name:
                row = int(np.argmax(self.cells[:, place] != ""))
                raise InputError(
                    f"line {self.lines[row]} has {self.cells[row, place]!r} in a column that the "
                    f"header on line {self.header_line} does not name. Name the column or quote "
                    f"the field; if the header is further down, set skip = {self.lines[row] - 1}"
                )


def is_total(label: str) -> bool:
    return _TOTAL.fullmatch(label) is not None


def ends_in_sums(values: Floats) -> bool:
    """Is the last row the sum of the others, and are there too many numbers for it to be chance?"""
    parts = np.nan_to_num(values[:-1], posinf=0.0, neginf=0.0)
    if np.count_nonzero(parts) < max(8, 2 * values.shape[1]):
        return False
    with np.errstate(all="ignore"):
        return bool(np.allclose(parts.sum(axis=0), values[-1], rtol=1e-6, atol=0))


def _header_row(cells: Texts, wanted: Sequence[str] | None) -> int:
    """The first row that names all the wanted columns, or else the first below any titles.

    A title is a lone cell, short of the table's last column.
    """
    for place, row in enumerate(cells[:_MOST_TITLES] if wanted else ()):
        if {name.lower() for name in wanted or ()} <= {cell.lower() for cell in row}:
            return place
    filled = cells != ""
    last = np.flatnonzero(filled.any(axis=0))[-1]
    return int(np.argmin((filled.sum(axis=1) == 1) & ~filled[:, last]))


def _one_series(names: Sequence[str]) -> bool:
    """Are these names like s1, s2, s3 or A, B, C, so that the first is no different?"""
    if all(len(name) == 1 for name in names):
        return "".join(sorted(names)) in ascii_letters + digits
    return len({re.sub(r"\d+", "#", name) for name in names}) == 1
