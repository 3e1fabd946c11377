"""Tables as people save them, read into labelled DataFrames."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arrays import Floats, Indices, Mask, indices
from smsc_mip.errors import InputError
from smsc_mip.files.cells import read_grid
from smsc_mip.files.layout import Layout, ends_in_sums, is_total
from smsc_mip.files.numerals import is_number, to_numbers
from smsc_mip.files.options import TableOptions
from smsc_mip.files.text import reading
from smsc_mip.output import StrPath, user_path


def read_table(path: StrPath, **options: Any) -> pd.DataFrame:
    """A CSV, TSV or xlsx file as numbers, under its header and beside its first column.

    Labels are text, as typed. What can be read in two ways raises an `InputError` that names the
    option to settle it; the options are the fields of `TableOptions`.
    """
    checked = TableOptions.checked(options)
    with reading(user_path(path)):
        return Table(user_path(path), checked).matrix()


class Table:
    """A file's cells, to be read as a matrix, as one column or as records."""

    def __init__(self, path: Path, options: TableOptions) -> None:
        rows, self.separator = read_grid(path, options)
        self.layout = Layout(rows, self.separator, options)
        self.options = options

    def matrix(self, *, categories: bool = False) -> pd.DataFrame:
        """With `categories`, a column that holds no number at all is kept as text."""
        index, columns = self._split(single=False)
        cells, names = self.layout.cells, self.layout.names
        unchosen = self.options.columns is None
        if unchosen and len(columns) > 1:
            totals = [c for c in columns if is_total(names[c])]
            totals = [c for c in totals if self._drops(f"column {names[c]!r}")]
            columns = [c for c in columns if c not in totals]
        text = [c for c in columns if categories and not any(map(is_number, set(cells[:, c])))]
        text = columns if self.options.text else text
        for column in text:  # a marker is no category
            cells[np.isin(cells[:, column], self.options.missing), column] = ""
        frame = self._frame(index, columns, text)
        summed = unchosen and not text and ends_in_sums(frame.to_numpy().T)
        if summed and self._drops(f"column {frame.columns[-1]!r}"):
            frame = frame.iloc[:, :-1]
        return frame.T if self.options.transpose else frame

    def column(self, *, text: bool = False) -> "pd.Series[Any]":
        """The one column of values, by row label if there are any and else by position."""
        self._require_upright()
        index, columns = self._split(single=True)
        if len(columns) > 1:
            numeric = (c for c in columns if is_number(self.layout.cells[0, c]) != text)
            name = self.layout.names[max(numeric, default=columns[-1])]
            raise InputError(f'one column of values is needed; choose it, as in columns = "{name}"')
        return self._frame(index, columns, columns if text else []).iloc[:, 0]

    def records(self, labels: Sequence[str], numbers: Sequence[str] = ()) -> pd.DataFrame:
        """Columns of labels and of numbers, under the names asked for. Others are ignored."""
        self._require_upright()
        if self.options.empty == "interpolate":
            raise InputError('empty = "interpolate" is for series, not for rows of unrelated pairs')
        columns = [self.layout.find(name) for name in (*labels, *numbers)]
        if len(set(columns)) < len(columns):
            raise InputError("one column cannot play two parts")
        frame = self._frame(None, columns, columns[: len(labels)])
        return frame.set_axis([*labels, *numbers], axis=1)

    def _require_upright(self) -> None:
        if self.options.transpose:
            raise InputError("transpose is for matrices; this data must run down its columns")

    def _split(self, single: bool) -> tuple[int | None, list[int]]:
        """The positions of the row labels and of the data."""
        layout, options = self.layout, self.options
        chosen = [layout.find(name) for name in options.columns or ()]
        if options.header is None and not chosen:
            layout.require_header(single)
        index: int | None = 0
        if isinstance(options.index, str):
            index = layout.find(options.index)
        elif options.index is False or 0 in chosen or (single and len(layout.names) == 1):
            index = None
        unwanted = {index, *map(layout.find, options.drop)}
        columns = [c for c in chosen or range(len(layout.names)) if c not in unwanted]
        if not columns:
            raise InputError(
                "it has no column of data beside the row labels; set index = false, or name the "
                'separator, such as separator = " "'
            )
        layout.require_distinct(columns)
        if options.index is None and index is None:
            layout.require_no_labels(columns)
        elif options.index is None and not (single and len(layout.names) == 2):
            layout.require_row_labels()
        return index, columns

    def _frame(self, index: int | None, columns: list[int], text: list[int]) -> pd.DataFrame:
        cells, lines = self.layout.cells, self.layout.lines
        labels = text[:1] if index is None else [index]
        totals = [row for c in labels for row, label in enumerate(cells[:, c]) if is_total(label)]
        totals = [row for row in totals if self._drops(f"line {lines[row]}")]
        rows = np.setdiff1d(np.arange(len(lines)), totals)
        if not (len(rows) and columns):
            raise InputError("it holds nothing but totals")

        worded = text if index is None else [index, *text]
        blank = cells[:, worded][rows] == ""
        if blank.any():
            advice = f"To ignore the line, set skip = [{lines[rows[blank.any(axis=1)][0]]}]"
            self._refuse(blank, rows, worded, f"is empty, where a label is needed. {advice}")
        for column in () if self.options.text else text:
            self.layout.require_one_spelling(column)
        numeric = sorted(set(columns) - set(text))
        values = self._numbers(rows, numeric)
        if numeric and ends_in_sums(values) and self._drops(f"line {lines[rows[-1]]}"):
            rows, values = rows[:-1], values[:-1]
        values = self._filled(values, rows, numeric)

        data = dict(zip(numeric, values.T, strict=True)) | {c: cells[rows, c] for c in text}
        return pd.DataFrame(
            {self.layout.names[c]: data[c] for c in columns},
            index=None if index is None else pd.Index(cells[rows, index], dtype=object),
        )

    def _numbers(self, rows: Indices, columns: list[int]) -> Floats:
        """The values, with NaN for the empty cells."""
        cells = self.layout.cells[np.ix_(rows, indices(columns))]
        for marker in self.options.missing:
            cells[cells == marker] = ""
        values = to_numbers(cells, self.options.decimal, self.separator)
        wrong = np.isnan(values) & (cells != "")
        if wrong.any():
            row, column = np.argwhere(wrong)[0]
            advice = f'If it stands for an empty cell, set missing = ["{cells[row, column]}"]'
            if is_number(cells[row, column]):
                advice = 'Use one decimal mark throughout, and name it: decimal = "." or ","'
            elif np.isnan(values[:, column]).all():
                name = self.layout.names[columns[column]]
                advice = f'Write bare numbers, or ignore the column with drop = ["{name}"]'
            elif np.isnan(values[row]).all() and (row == 0 or len(columns) > 1):
                line = self.layout.lines[rows[row]]
                advice += (
                    f"; if the line is the header, skip = {line - 1}; to ignore it, skip = [{line}]"
                )
            self._refuse(wrong, rows, columns, f"is {cells[row, column]!r}, not a number. {advice}")
        return values

    def _filled(self, values: Floats, rows: Indices, columns: list[int]) -> Floats:
        if self.options.empty == "interpolate":
            frame = pd.DataFrame(values.T if self.options.transpose else values)
            filled = frame.interpolate(limit_direction="both").to_numpy()
            values = filled.T if self.options.transpose else filled
            complaint = "is empty, and there is nothing to interpolate it from"
        elif self.options.empty:
            return np.where(
                np.isnan(values), 0.0 if self.options.empty == "zero" else np.inf, values
            )
        else:
            complaint = (
                'is empty. Say what that means: empty = "zero", "cannot_serve" or "interpolate"'
            )
        self._refuse(np.isnan(values), rows, columns, complaint)
        return values

    def _drops(self, place: str) -> bool:
        if self.options.totals is None:
            raise InputError(f'{place} looks like totals; set totals = "drop" or totals = "keep"')
        return self.options.totals == "drop"

    def _refuse(self, wrong: Mask, rows: Indices, columns: list[int], complaint: str) -> None:
        """Stop at the first wrong cell, if there is one."""
        if wrong.any():
            row, column = np.argwhere(wrong)[0]
            line, name = self.layout.lines[rows[row]], self.layout.names[columns[column]]
            raise InputError(f"line {line}, column {name!r} {complaint}")
