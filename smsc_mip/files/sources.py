"""The data that a problem file holds inline or points to."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arguments import distinct_labels, some
from smsc_mip.data.axes import named_axes
from smsc_mip.errors import InputError
from smsc_mip.files.cells import SUFFIXES, read_grid
from smsc_mip.files.grid import Grid
from smsc_mip.files.matrices import ARRAY_SUFFIXES, read_array
from smsc_mip.files.node import Node
from smsc_mip.files.options import Content, TableOptions
from smsc_mip.files.pairs import EDGE_COLUMNS, edge_records, pair_records
from smsc_mip.files.row_labels import is_numbered_by_first, is_remarks
from smsc_mip.files.table import Table
from smsc_mip.files.text import format_of, reading, tidy
from smsc_mip.output import user_path


def matched(labels: Iterable[Hashable], known: Iterable[Hashable]) -> list[Hashable]:
    """Each label as the known one that is written alike: 15 finds "15", and "15" finds 15."""
    own, listed = dict.fromkeys(known), list(labels)
    if not own or not (strangers := set(listed) - own.keys()):
        return listed
    by_text = {tidy(str(label)): label for label in own}
    found = {label: by_text.get(tidy(str(label)), label) for label in strangers}
    return [found.get(label, label) for label in listed]


def is_file(node: Node) -> bool:
    """Is this "data.csv" or { file = "data.csv", ... }, rather than inline data?"""
    return isinstance(node.value.get("file") if isinstance(node.value, dict) else node.value, str)


@dataclass(frozen=True)
class Sources:
    """Readers for each shape of data. File names are relative to `folder`.

    A file that is named several times is read once.
    """

    folder: Path
    _grids: dict[Hashable, Grid] = field(default_factory=dict)
    _arrays: dict[Path, Any] = field(default_factory=dict)

    def matrix(
        self,
        node: Node,
        extra: Sequence[str] = (),
        *,
        costs: bool = False,
        categories: bool = False,
    ) -> Any:
        """From a file, a list of rows, or a table from each item to its column."""
        if not is_file(node):
            return _inline_matrix(node, categories)
        path, options = self._locate(node)
        if self._is_array(node):
            if options not in (TableOptions(), TableOptions(transpose=True)):
                raise InputError(f"a {format_of(path)} file takes no option but transpose")
            with reading(path):
                if (key := path.resolve()) not in self._arrays:
                    self._arrays[key] = read_array(path)
            return self._arrays[key].T if options.transpose else self._arrays[key]
        with self._table(node, "words" if categories else "numbers", costs) as table:
            return table.matrix(categories=categories, extra=extra)

    def points(self, node: Node, extra: Sequence[str], *, spherical: bool, in_metres: bool) -> Any:
        """From a file, a list of points, or a table from each label to its point.

        A file's `extra` columns come along. Degrees take precedence over x and y where the metric
        is `spherical` or the radius is `in_metres`.
        """
        if not is_file(node) or self._is_array(node):
            points = self.matrix(node)
            return points.T if isinstance(points, pd.DataFrame) else points
        with self._table(node) as table:
            if table.grid.metric == "precomputed":
                raise InputError(
                    "it lists distances, not points; give it as the cost of "
                    '"facility_location.from_costs"'
                )
            columns = table.options.columns
            axes, degrees = named_axes(table.layout.names, spherical=spherical or in_metres)
            if columns is None and axes:
                if spherical and not degrees:
                    raise InputError('say which is latitude, then longitude: columns = ["y", "x"]')
                table.options = replace(table.options, columns=axes)
            points = table.matrix(points=True, extra=extra)
            axes = [name for name in points.columns if name not in extra]
            if columns is not None and len(axes) > 2:  # all are coordinates, by any name
                points = points.rename(columns={axis: f"column {axis}" for axis in axes})
            return points

    def column_name(self, node: Node, data: Node, kind: str) -> str | None:
        """The column of the table `data` that a key names, unless it names a file of its own.

        `kind` is the key of `data`, such as "points" or "table".
        """
        if not (is_file(node) and is_file(data)) or self._is_array(data):
            return None
        path, options = self._locate(node)
        if isinstance(node.value, str):
            is_named_file = path.is_file() or path.suffix.lower() in SUFFIXES
            return None if is_named_file else tidy(node.value)
        own_path, own = self._locate(data)
        same = path == own_path and options == replace(own, columns=options.columns)
        if not same or kind not in ("table", "points") or len(options.columns or ()) != 1:
            return None
        [name] = options.columns or ()
        if kind == "table":
            return name
        with data.blamed(), self._table(data) as table:
            axes = own.columns or named_axes(table.layout.names)[0]
            beside = axes and table.layout.has(name) and name.lower() not in map(str.lower, axes)
            if not beside or (table.layout.find(name) == 0 and is_numbered_by_first(table.layout)):
                return None
        return name

    def metric(self, node: Node) -> str | None:
        """The metric that a file of points states for itself, as GeoJSON and TSPLIB do."""
        if not is_file(node) or self._is_array(node):
            return None
        path, options = self._locate(node)
        with reading(path):
            return self._grid(path, options, "numbers").metric

    def vector(self, node: Node, known: Iterable[Hashable], *, text: bool = False) -> Any:
        """A number, a list in order, or a value for each of the `known` labels."""
        if is_file(node):
            with self._table(node, "words" if text else "numbers") as table:
                column = table.column(text=text)
                if isinstance(column.index, pd.RangeIndex):
                    return column.tolist()
                if isinstance(known, pd.Index) and known.equals(column.index) and known.is_unique:
                    return column.to_numpy()  # the same rows, as from the same file
                labels, values = list(distinct_labels(column.index, "its rows")), column.tolist()
        elif isinstance(node.value, dict):
            labels = [tidy(label) for label in node.value]
            values = [_label(node[label]) if text else node.value[label] for label in node.value]
        else:
            return list(map(_label, node.each())) if text else node.value
        return dict(zip(distinct_labels(matched(labels, known), "it"), values, strict=True))

    def labels(self, node: Node, known: Sequence[Hashable] = ()) -> list[Hashable]:
        """From a list, or from one column of a file."""
        if not is_file(node):
            node.of(list)
            return matched(map(_label, node.each()), known)
        if isinstance(node.value, str) and not Path(node.value).suffix:
            raise InputError(f'this takes a file name or a list, such as ["{node.value}"]')
        with self._table(node, "words") as table:
            layout, options = table.layout, table.options
            names = options.columns or layout.names
            if not options.columns:
                names = [n for c, n in enumerate(names) if not is_remarks(layout, c)] or names
            if len(names) > 1:
                raise InputError(f'choose the column of labels, as in columns = "{names[0]}"')
            if options.header is None and not (options.columns or layout.named):
                if not known:  # nothing would show that a label was lost, or a title taken for one
                    raise InputError(
                        f"is {names[0]!r} on line {layout.header_line} a header? If so, set "
                        f'columns = "{names[0]}"; if it is a label, header = false'
                    )
                layout.require_header(single=True, items=known)
                texts = {tidy(str(label)) for label in known}
                cells = layout.columns[layout.find(names[0])].texts
                if titles := list(takewhile(lambda cell: cell not in texts, cells)):
                    raise InputError(
                        f"it names {some(titles)}, which the items lack; if the header is among "
                        f'them, name it, as in columns = "{titles[-1]}"'
                    )
            return matched(table.records(names).iloc[:, 0], known)

    def pairs(
        self,
        node: Node,
        names: list[str],
        extra: Sequence[str],
        *,
        optional: bool = False,
        costs: bool = False,
    ) -> pd.DataFrame:
        """Rows of two labels and a number, in the columns `names`. The number may be `optional`."""
        if not is_file(node):
            return _inline_pairs(node, names)
        with self._table(node, costs=costs) as table:
            return pair_records(table, names, optional, extra)

    def edges(self, node: Node) -> pd.DataFrame:
        """Rows of a source, a target and perhaps a probability."""
        if not is_file(node):
            return _inline_pairs(node, EDGE_COLUMNS)
        path, options = self._options_for(node, costs=False)
        with reading(path):
            return edge_records(self._grid(path, options, "edges"), options)

    @contextmanager
    def _table(
        self, node: Node, content: Content = "numbers", costs: bool = False
    ) -> Iterator[Table]:
        path, options = self._options_for(node, costs)
        with reading(path):
            yield Table(self._grid(path, options, content), options)

    def _grid(self, path: Path, options: TableOptions, content: Content) -> Grid:
        """The file's cells. Only the options that bear on them tell two readings apart."""
        bearing = replace(options, index=None, drop=(), totals=None, text=False, transpose=False)
        bearing = replace(bearing, missing=(), empty=None)
        if content != "edges":
            bearing = replace(bearing, columns=None, header=None)
        key = (path.resolve(), bearing, content == "edges")
        grid = self._grids.get(key)
        if grid is None or (grid.content not in (None, content)):
            grid = self._grids[key] = read_grid(path, options, content)
        return grid

    def _is_array(self, node: Node) -> bool:
        with reading(path := self._locate(node)[0]):
            return format_of(path) in ARRAY_SUFFIXES

    def _options_for(self, node: Node, costs: bool) -> tuple[Path, TableOptions]:
        path, options = self._locate(node)
        if options.empty == "cannot_serve" and not costs:
            raise InputError('empty = "cannot_serve" is for costs; a benefit of nothing is "zero"')
        return path, options

    def _locate(self, node: Node) -> tuple[Path, TableOptions]:
        given = dict(node.value) if isinstance(node.value, dict) else {"file": node.value}
        name = given.pop("file")
        if not name.strip() or "\0" in name:
            raise InputError(f"{name!r} is not a file name")
        return self.folder / user_path(name.replace("\\", "/")), TableOptions.checked(given)


def _label(node: Node) -> str | int:
    if type(node.value) not in (str, int):
        raise node.error(f"a label is text in quotes or a whole number, not {node.value!r:.60}")
    return tidy(node.value) if isinstance(node.value, str) else int(node.value)


def _inline_matrix(node: Node, categories: bool) -> Any:
    labelled = isinstance(node.value, dict)
    lines = [node[label] for label in node.value] if labelled else node.each()
    for line in lines:
        if len(line.of(list)) != len(lines[0].value):
            raise line.error(f"it has {len(line.value)} values, unlike {lines[0].key}")
        for cell in line.each():
            if not (categories and isinstance(cell.value, str)):
                _require_number(cell)
    cells = np.array([line.value for line in lines], dtype=object, ndmin=2)
    if labelled and lines:
        return pd.DataFrame(cells.T, columns=[tidy(label) for label in node.value])
    return cells


def _inline_pairs(node: Node, names: list[str]) -> pd.DataFrame:
    rows = []
    for row in node.each():
        if len(row.of(list)) not in (2, 3) or len(row.value) != len(node.value[0]):
            raise row.error(f"every row needs the same two or three of {', '.join(names)}")
        first, second, *rest = row.each()
        rows.append([_label(first), _label(second), *map(_require_number, rest)])
    if not rows:
        raise InputError("it has no rows")
    return pd.DataFrame(rows, columns=names[: len(rows[0])], dtype=object)


def _require_number(node: Node) -> float:
    if not isinstance(node.value, int | float) or 1e308 < abs(node.value) < np.inf:
        raise node.error(f"this must be a number, not {node.value!r:.60}")
    return node.value
