"""Long tables and edge lists: rows of two labels and perhaps a number."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from smsc_mip.errors import InputError
from smsc_mip.files.grid import Grid
from smsc_mip.files.numerals import is_number
from smsc_mip.files.options import TableOptions
from smsc_mip.files.row_labels import is_remarks
from smsc_mip.files.table import Table

EDGE_COLUMNS = ["source", "target", "probability"]
_OTHER_ENDS = (("from", "to"), ("src", "dst"), ("FromNodeId", "ToNodeId"))


def pair_records(
    table: Table, names: list[str], optional: bool, extra: Sequence[str] = ()
) -> pd.DataFrame:
    """The columns `names`, of which the third may be `optional`, and `extra` ones of numbers."""
    layout, options = table.layout, table.options
    found = options.columns or (layout.names if options.header is False else names)
    if found is not names and len(found) > 3:
        found = [name for name in found if name not in extra]
    if found is names and optional and not layout.has(names[2]):
        found = names[:2]
        taken = {layout.find(name) for name in (*found, *extra, *options.drop)}
        others = (c for c in range(len(layout.names)) if c not in taken)
        if not all(is_remarks(layout, c) for c in others):
            raise InputError(
                f"it has no column {names[2]!r}, but others; list the two or three to "
                f'read, as in columns = ["{names[0]}", "{names[1]}"]'
            )
    if len(found) not in (2, 3):
        raise InputError(f"choose two or three columns, in the order {', '.join(names)}")
    extra = [name for name in extra if name not in names[: len(found)]]
    records = table.records(found[:2], [*found[2:], *extra])
    return records.set_axis([*names[: len(found)], *extra], axis=1)


def edge_records(grid: Grid, options: TableOptions) -> pd.DataFrame:
    """An edge list, under a header or, as most are published, without one."""
    if options.header is None and not options.columns and _starts_with_an_edge(grid):
        table = Table(grid, replace(options, header=False))
        edges = pair_records(table, EDGE_COLUMNS, optional=True)
        _require_no_counts(edges, table.layout.lines[0])
        return edges
    table = Table(grid, options)
    layout = table.layout
    known = (ends for ends in (EDGE_COLUMNS[:2], *_OTHER_ENDS) if all(map(layout.has, ends)))
    ends = next(known, None)
    if ends is None and options.header is not False and not options.columns:
        raise InputError(
            f"{layout.header} does not name the columns 'source' and 'target'. Name the two "
            f"to read, as in columns = {layout.names[:2]}, or set header = false if it is an edge"
        )
    edges = pair_records(table, [*(ends or EDGE_COLUMNS[:2]), EDGE_COLUMNS[2]], optional=True)
    return edges.set_axis(EDGE_COLUMNS[: edges.shape[1]], axis=1)


def _starts_with_an_edge(grid: Grid) -> bool:
    """Does the first row hold a number, or a node that other rows name too?"""
    if grid.named or not grid.head or len(first := grid.head[0].cells) < 2:
        return False
    header = {name.lower() for ends in (EDGE_COLUMNS[:2], *_OTHER_ENDS) for name in ends}
    if not all(first[:2]) or any(header & {c.lower() for c in row.cells} for row in grid.head[:3]):
        return False
    later = {cell for row in grid.head[1:] for cell in row.cells[:2]}
    if all(map(is_number, first[:2])) or any(map(is_number, first[2:3])):
        return True
    return any(end in later for end in first[:2])


def _require_no_counts(edges: pd.DataFrame, line: int) -> None:
    """Many published graphs begin with their numbers of nodes and of edges."""
    nodes, count = edges.iloc[0, :2]
    rest = edges.iloc[1:, :2]
    if count == str(len(rest)) and nodes.isdecimal():
        named = set(rest.to_numpy().ravel())
        if 0 < len(named) <= float(nodes) and not {nodes, count} <= named:
            raise InputError(
                f"line {line} may count the nodes and the edges ({nodes} {count}); if so, set "
                f"skip = [{line}], and if it is an edge, header = false"
            )
