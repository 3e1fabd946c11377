"""The numbers in a table's cells, and what to say of a cell that holds none."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from smsc_mip.arrays import Floats, Indices, Mask
from smsc_mip.errors import InputError
from smsc_mip.files.decimal_mark import to_numbers
from smsc_mip.files.layout import Layout
from smsc_mip.files.numerals import Texts, is_number, parse
from smsc_mip.files.options import TableOptions
from smsc_mip.files.text import warn_of_file
from smsc_mip.files.workbook import Formula


@dataclass(frozen=True)
class Block:
    """Some rows and columns of a table."""

    layout: Layout
    options: TableOptions
    rows: Indices
    columns: list[int]
    index: int | None = None  # the column whose labels name the rows in errors
    coordinates: tuple[int, ...] = ()  # the columns for which no value can be made up

    def texts(self) -> Texts:
        """The cells, with those that stand for an empty one emptied."""
        cells = np.empty((len(self.rows), len(self.columns)), dtype=object)
        for place, column in enumerate(self.columns):
            cells[:, place] = self.layout.columns[column].texts[self.rows]
        for marker in self.options.missing:
            cells[cells == marker] = ""
        return cells

    def numbers(self, separator: str | None) -> Floats:
        """The values, with NaN for the empty cells."""
        known = [self.layout.columns[c].numbers for c in self.columns]
        ready = [numbers for numbers in known if numbers is not None]
        if ready and len(ready) == len(known) and not self.options.missing:
            every = np.array(ready).T
            return every if len(every) == len(self.rows) else every[self.rows]
        cells = self.texts()
        if self.options.decimal:
            values = parse(cells, self.options.decimal)
        else:
            others = (own for c, own in enumerate(self.layout.columns) if c not in self.columns)
            values = to_numbers(cells, (own.texts for own in others), separator)
        wrong = np.isnan(values) & (cells != "")
        if wrong.any():
            row, column = np.argwhere(wrong)[0]
            advice = self._advice(cells[row, column], values, row, column)
            self.refuse(wrong, f"is {cells[row, column]!r}, not a number{advice}")
        return values

    def filled(self, values: Floats, *, series: bool) -> Floats:
        """The values, with what the option `empty` says in the empty cells."""
        empty, how = np.isnan(values), self.options.empty
        if not empty.any():
            return values
        if (unplaced := empty & np.isin(self.columns, self.coordinates)).any():
            complaint = f"is empty, so the point has no place. {self._fill_or_skip(unplaced)}"
            if not how:
                self.refuse(unplaced, complaint)
            warn_of_file(
                f'{self._first(unplaced)} is empty, and empty = "{how}" makes up a place for the '
                f"point. {self._fill_or_skip(unplaced)}"
            )
        if not how:
            ways = (
                '"zero", "cannot_serve" or "interpolate"' if series else '"zero" or "cannot_serve"'
            )
            self.refuse(empty, f"is empty. Say what that means: empty = {ways}")
        if how != "interpolate":
            return np.where(empty, 0.0 if how == "zero" else np.inf, values)
        frame = pd.DataFrame(values.T if self.options.transpose else values)
        filled = frame.interpolate(limit_direction="both").to_numpy(copy=True)
        values = filled.T if self.options.transpose else filled
        self.refuse(np.isnan(values), "is empty, and there is nothing to interpolate it from")
        return values

    def refuse(self, wrong: Mask, complaint: str) -> None:
        """Stop at the first wrong cell, if there is one."""
        if wrong.any():
            raise InputError(f"{self._first(wrong)} {complaint}")

    def _first(self, wrong: Mask) -> str:
        row, column = np.argwhere(wrong)[0]
        row, column = self.rows[row], self.columns[column]
        place = f"{self.layout.place(row)}, column {self.layout.names[column]!r}"
        if self.index is not None and column in self.coordinates:
            return f"{place}, of {self.layout.columns[self.index].texts[row]!r},"
        return place

    def _fill_or_skip(self, wrong: Mask) -> str:
        line = self.layout.lines[self.rows[wrong.any(axis=1).argmax()]]
        return f"Fill it in, or ignore the {self.layout.unit} with skip = [{line}]"

    def _advice(self, text: str, values: Floats, row: int, column: int) -> str:
        if isinstance(text, Formula):
            return f": {text.complaint()}"
        if is_number(text):
            return '. Use one decimal mark throughout, and name it: decimal = "." or ","'
        line = self.layout.lines[self.rows[row]]
        if self.columns[column] in self.coordinates:
            return f". Write a bare number, or ignore the {self.layout.unit} with skip = [{line}]"
        if np.isnan(values[:, column]).all():
            name = self.layout.names[self.columns[column]]
            return f'. Write bare numbers, or ignore the column with drop = ["{name}"]'
        advice = f'. If it stands for an empty cell, set missing = ["{text}"]'
        if np.isnan(values[row]).all() and (row == 0 or len(self.columns) > 1):
            advice += (
                f"; if the line is the header, skip = {line - 1}; to ignore it, skip = [{line}]"
            )
        return advice
