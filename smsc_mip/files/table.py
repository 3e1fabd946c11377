"""Tables as people save them, read into labelled DataFrames."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arrays import Floats, Indices
from smsc_mip.data.axes import named_axes
from smsc_mip.errors import InputError
from smsc_mip.files.cells import read_grid
from smsc_mip.files.grid import Grid
from smsc_mip.files.layout import Layout
from smsc_mip.files.numerals import MARKS, as_texts, is_number, parse
from smsc_mip.files.options import TableOptions
from smsc_mip.files.row_labels import is_remarks, label_column
from smsc_mip.files.text import reading, warn_of_file
from smsc_mip.files.totals import confirms_totals, ends_in_sums, is_total, named_totals
from smsc_mip.files.values import Block
from smsc_mip.files.workbook import Formula
from smsc_mip.output import StrPath, user_path


def read_table(path: StrPath, **options: Any) -> pd.DataFrame:
    """Read a table file as a DataFrame of numbers, with its header and its row labels.

    Labels are text, as typed. Most files need no options. Where a file can be read in two ways, the
    error names the option that settles it.

    Args:
        path: A CSV, TSV, xlsx, Parquet, GeoJSON or TSPLIB file. Text may be compressed.
        **options: Any of these keywords.

            - `encoding` names a legacy code page, such as "cp1252".
            - `separator` is the character between cells.
            - `decimal` is the decimal mark, "." or ",".
            - `sheet` names the sheet of a workbook.
            - `skip` lists the numbers of lines to ignore, from 1. A number n means the first n.
            - `header` says whether the first row names the columns.
            - `index` names the column of row labels. True means the first, and False none.
            - `columns` lists the only columns to read.
            - `drop` lists columns to ignore.
            - `totals` is "drop" or "keep", for a row or column that looks like totals.
            - `missing` lists texts that count as empty cells, such as "n/a".
            - `empty` says what an empty cell means. It is "zero", "cannot_serve" for an infinite
              cost, or "interpolate" to fill it in from the rows around it.
            - `text` is True if the cells are categories, to be kept exactly as typed.
            - `transpose` is True to swap rows and columns.

    Returns:
        The table.

    Raises:
        InputError: The file cannot be read, can be read in two ways, or has a cell that is empty or
            not a number. The message says where.

    Examples:
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> text = '''town;mill;park
        ... Ash;1,5;4
        ... Bay;3;
        ... '''
        >>> with TemporaryDirectory() as folder:
        ...     _ = Path(folder, "costs.csv").write_text(text)
        ...     costs = sm.files.read_table(f"{folder}/costs.csv", empty="cannot_serve")
        >>> costs.loc["Ash", "mill"].item(), costs.loc["Bay", "park"].item()
        (1.5, inf)
    """
    checked, path = TableOptions.checked(options), user_path(path)
    with reading(path):
        return Table(
            read_grid(path, checked, "words" if checked.text else "numbers"), checked
        ).matrix()


class Table:
    """A file's cells, to be read as a matrix, as points, as one column or as records."""

    def __init__(self, grid: Grid, options: TableOptions) -> None:
        self.grid, self.layout = grid, Layout(grid, options)
        self.options = replace(options, index=grid.index) if options.index is None else options

    def matrix(
        self, *, categories: bool = False, points: bool = False, extra: Sequence[str] = ()
    ) -> pd.DataFrame:
        """With `categories`, a column that holds no number at all is kept as text.

        The cells of `points` are coordinates, so an empty one has no meaning. The `extra` columns
        come last, under the names asked for, and are no part of the matrix proper.
        """
        layout, names = self.layout, self.layout.names
        if extra:
            self._require_upright()
        beside = [layout.find(name) for name in extra]
        index, columns = self._split(
            single=False, words=categories or self.options.text, beside=beside
        )
        unchosen = self.options.columns is None
        if unchosen and len(columns) > 1:
            columns = self._without_totals(columns)
        text = [c for c in columns if categories and self._holds_no_number(c)]
        text = columns if self.options.text else text
        for column in text if unchosen and not self.options.text else ():
            if is_remarks(layout, column):
                warn_of_file(
                    f"the column {names[column]!r} is read as an item with categories; if it "
                    f'holds remarks, set drop = ["{names[column]}"]'
                )
        axes, degrees = named_axes(names)
        placing = columns if points else [layout.find(axis) for axis in axes if degrees]
        frame = self._frame(index, columns + beside, text, tuple(placing))
        frame.columns = pd.Index([*(names[c] for c in columns), *extra])
        last = len(columns) - 1
        summed = unchosen and not text and ends_in_sums(frame.to_numpy()[:, : last + 1].T)
        if summed and self._drops(f"column {frame.columns[last]!r}"):
            frame = frame.drop(columns=frame.columns[last])
        return frame.T if self.options.transpose else frame

    def column(self, *, text: bool = False) -> "pd.Series[Any]":
        """The one column of values, by row label if there are any and else by position."""
        self._require_upright()
        index, columns = self._split(single=True, words=text)
        fitting = [c for c in columns if self.layout.columns[c].has_numbers != text]
        if len(columns) > 1 and (text or len(fitting) != 1 or self.options.columns):
            name = self.layout.names[max(fitting, default=columns[-1])]
            raise InputError(f'one column of values is needed; choose it, as in columns = "{name}"')
        columns = fitting or columns
        return self._frame(index, columns, columns if text else []).iloc[:, 0]

    def records(self, labels: Sequence[str], numbers: Sequence[str] = ()) -> pd.DataFrame:
        """Columns of labels and of numbers, under the names asked for. Others are ignored."""
        self._require_upright()
        if self.options.empty == "interpolate":
            raise InputError('empty = "interpolate" is for series, not for rows of unrelated pairs')
        columns = [self.layout.find(name) for name in (*labels, *numbers)]
        if len(set(columns)) < len(columns):
            raise InputError("one column cannot play two parts")
        frame = self._frame(None, columns, columns[: len(labels)], series=False)
        return frame.set_axis([*labels, *numbers], axis=1)

    def _require_upright(self) -> None:
        if self.options.transpose:
            raise InputError("transpose is for matrices; this data must run down its columns")

    def _starts_with_a_coordinate(self) -> bool:
        names = self.layout.names
        return names[0] in named_axes(names)[0] and self.layout.columns[0].has_numbers

    def _holds_no_number(self, column: int) -> bool:
        own = self.layout.columns[column]
        return not (
            own.has_numbers if own.numbers is not None else any(map(is_number, set(own.texts)))
        )

    def _split(
        self, single: bool, words: bool, beside: Sequence[int] = ()
    ) -> tuple[int | None, list[int]]:
        """The positions of the row labels and of the data. The columns `beside` are neither."""
        layout, options = self.layout, self.options
        chosen = [layout.find(name) for name in options.columns or ()]
        dropped = [*map(layout.find, options.drop), *beside]
        if options.header is None and not chosen:
            layout.require_header(single)
        index: int | None = None
        if isinstance(options.index, str):
            index = layout.find(options.index)
        elif options.index is None:
            pair = single and len(layout.names) == 2  # a label and its value, by any names
            placed = not (words or pair) and self._starts_with_a_coordinate()
            data = [*chosen, 0] if placed or 0 in beside else chosen
            index = label_column(layout, data, dropped, single=single, words=words)
        elif options.index and 0 not in chosen and not (single and len(layout.names) == 1):
            index = 0
        columns = [c for c in chosen or range(len(layout.names)) if c != index and c not in dropped]
        if not (chosen or words):
            columns = [c for c in columns if not is_remarks(layout, c)] or columns
        if not columns:
            raise InputError(
                "it has no column of data beside the row labels; set index = false, or name the "
                'separator, such as separator = " "'
            )
        if len(set(beside)) < len(beside) or index in beside:
            raise InputError("one column cannot play two parts")
        layout.require_distinct([*columns, *beside])
        return index, columns

    def _frame(
        self,
        index: int | None,
        columns: list[int],
        text: list[int],
        coordinates: tuple[int, ...] = (),
        series: bool = True,
    ) -> pd.DataFrame:
        layout = self.layout
        rows = self._rows(text[:1] if index is None else [index])
        if not (len(rows) and columns):
            raise InputError("it holds nothing but totals")
        self._require_calculated(layout.names[c] for c in columns)
        labels = {
            c: self._labels(c, rows, c in text) for c in ([] if index is None else [index]) + text
        }
        numeric = sorted(set(columns) - set(text))
        block = Block(layout, self.options, rows, numeric, index, coordinates)
        values = block.numbers(self.grid.separator)
        if numeric and ends_in_sums(values) and self._drops(layout.place(rows[-1])):
            block, values = replace(block, rows=rows[:-1]), values[:-1]
        values = block.filled(values, series=series)

        kept = len(values)
        names = None if index is None else pd.Index(labels[index][:kept], dtype=object, copy=False)
        if columns == numeric:
            return pd.DataFrame(values, names, [layout.names[c] for c in columns], copy=False)
        data = dict(zip(numeric, values.T, strict=True)) | {c: labels[c][:kept] for c in text}
        return pd.DataFrame({layout.names[c]: data[c] for c in columns}, names)

    def _labels(self, column: int, rows: Indices, categories: bool) -> Any:
        """A column's text. Labels that may repeat are `categories`."""
        options, texts = self.options, self.layout.columns[column].texts
        texts = texts if len(rows) == len(texts) else texts[rows]
        if categories and options.missing:  # a marker is no category
            texts = np.where(np.isin(texts, options.missing), "", texts)
        if not all(texts.flat):
            row = rows[np.argmax(texts == "")]
            raise InputError(
                f"{self.layout.place(row)}, column {self.layout.names[column]!r} is empty, where a "
                f"label is needed. To ignore the {self.layout.unit}, "
                f"set skip = [{self.layout.lines[row]}]"
            )
        if self.grid.separator is None:
            self._require_calculated(texts)
            texts = as_texts(list(map(str, texts)))
        if categories and not options.text:
            self.layout.require_one_spelling(column, texts)
        return texts

    def _require_calculated(self, labels: Iterable[str]) -> None:
        formulas = [label for label in labels if isinstance(label, Formula)]
        for formula in formulas:
            if formula.saved_as_zero:
                raise InputError(formula.complaint())
        if formulas:
            warn_of_file(f"the label {formulas[0]!r} is read as text: {formulas[0].complaint()}")

    def _rows(self, labels: list[int]) -> Indices:
        """The rows that are no totals."""
        layout, last = self.layout, len(self.layout.lines) - 1
        totals = [row for c in labels for row in named_totals(layout.columns[c].texts)]
        every = range(len(layout.names))
        certain = totals == [last] and self._ends_in_totals([c for c in every if c not in labels])
        dropped = [row for row in totals if self._drops(layout.place(row), certain)]
        return np.delete(np.arange(last + 1), dropped) if dropped else np.arange(last + 1)

    def _without_totals(self, columns: list[int]) -> list[int]:
        names = self.layout.names
        totals = [c for c in columns if is_total(names[c])]
        certain = totals == columns[-1:] and self._ends_in_totals(columns, across=True)
        dropped = [c for c in totals if self._drops(f"column {names[c]!r}", certain)]
        return [c for c in columns if c not in dropped]

    def _ends_in_totals(self, columns: list[int], across: bool = False) -> bool:
        """Do the numbers bear out that the last row, or the last column, holds totals?"""

        def values(mark: str) -> Floats:
            own = [self.layout.columns[c] for c in columns]
            return np.array([parse(c.texts, mark) if c.numbers is None else c.numbers for c in own])

        readings = map(values, (self.options.decimal or MARKS) if columns else ())
        return any(confirms_totals(cells if across else cells.T) for cells in readings)

    def _drops(self, place: str, certain: bool = False) -> bool:
        if self.options.totals is None and not certain:
            raise InputError(f'{place} looks like totals; set totals = "drop" or totals = "keep"')
        return self.options.totals != "keep"
