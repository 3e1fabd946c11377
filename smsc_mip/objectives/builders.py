"""Client-by-item matrices from points and from long tables."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from smsc_mip.arguments import distinct_labels, label_list, number, some, whole
from smsc_mip.arrays import Floats, Indices, indices
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.limits import require_dense_fits
from smsc_mip.objectives.data import Matrix, as_frame, read_matrix

EARTH_RADIUS = 6_371_008.8  # metres, the mean radius
METRICS = ("euclidean", "sqeuclidean", "cityblock", "manhattan", "chebyshev", "cosine", "haversine")
_BLOCK_CELLS = 4_000_000
_PLANE = ["x", "y"]
_GLOBE = (["lat", "lon"], ["lat", "lng"], ["lat", "long"], ["latitude", "longitude"])


def named_axes(columns: Iterable[Any]) -> tuple[list[Any], bool]:
    """The columns that are named as coordinates, if any, and whether they are in degrees."""
    named = {str(column).lower(): column for column in columns}
    for axes in ([*_PLANE, "z"], _PLANE, *_GLOBE):
        if set(axes) <= set(named):
            return [named[axis] for axis in axes], axes in _GLOBE
    return [], False


def _coordinates(points: Any, name: str, metric: str | None) -> Matrix:
    if isinstance(points, Mapping):
        points = pd.DataFrame(as_frame(list(points.values()), name).to_numpy(), index=list(points))
    elif isinstance(points, pd.DataFrame):
        axes, degrees = named_axes(points.columns)
        if degrees and metric is None:
            raise InputError(f'{name} are in degrees, so set metric: "haversine" gives metres')
        if metric == "haversine" and axes and not degrees:
            if list(points.columns) != axes[::-1]:
                raise InputError(f"say which is latitude: name the columns of {name} lat and lon")
        elif axes:
            points = points[axes]
    return read_matrix(points, name, entries="finite")


def distances(
    points: Any, candidates: Any, metric: str | None, radius: float | None, neighbours: int | None
) -> Matrix:
    """Distances from points to candidates, sparse if a radius or a neighbour count trims them."""
    if metric is not None and metric not in METRICS:
        raise unknown_name("metric", metric, METRICS)
    clients = _coordinates(points, "points", metric)
    sites = clients if candidates is None else _coordinates(candidates, "candidates", metric)
    metric = {None: "euclidean", "manhattan": "cityblock"}.get(metric) or str(metric)
    here, there = clients.dense(), sites.dense()
    if set(clients.items) == set(sites.items):
        there = there[:, [sites.items.index(axis) for axis in clients.items]]
    elif here.shape[1] != there.shape[1]:
        raise InputError(
            f"points have the coordinates {some(clients.items)}, "
            f"but candidates have {some(sites.items)}"
        )
    if radius is None and neighbours is None:
        require_dense_fits(len(here), len(there), "the distance matrix")
        return Matrix(_between(here, there, metric), clients.rows, sites.rows, "distance")

    reach = np.inf if radius is None else number(radius, "radius")
    nearest = len(there) if neighbours is None else whole(neighbours, "neighbours", 1)
    size, blocks = max(1, _BLOCK_CELLS // len(there)), []
    for first in range(0, len(here), size):
        block = _between(here[first : first + size], there, metric)
        keep = block <= reach
        if nearest < len(there):
            keep &= block <= np.partition(block, nearest - 1, axis=1)[:, [nearest - 1]]
        blocks.append(sparse.coo_array((block[keep], keep.nonzero()), shape=block.shape))
    return Matrix(sparse.vstack(blocks, format="csc"), clients.rows, sites.rows, "distance")


def _between(here: Floats, there: Floats, metric: str) -> Floats:
    from scipy.spatial.distance import cdist

    if metric == "haversine":
        chords = cdist(_on_sphere(here), _on_sphere(there))
        return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.minimum(1.0, chords / 2)))
    if metric == "cosine" and not (here.any(axis=1).all() and there.any(axis=1).all()):
        raise InputError("the cosine distance is undefined for a point whose coordinates are all 0")
    return np.asarray(np.maximum(0.0, cdist(here, there, metric)))


def _on_sphere(degrees: Floats) -> Floats:
    if degrees.shape[1] != 2 or np.abs(degrees[:, 0]).max() > 90:
        raise InputError("haversine needs two columns, latitude then longitude, in degrees")
    lat, lon = np.radians(degrees).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def pivoted(
    table: Any, client: str, item: str, value: str | None, items: Iterable[Hashable] | None
) -> Matrix:
    """A sparse matrix from one row per (client, item) pair. Without `value`, each pair is 1."""
    if not isinstance(table, pd.DataFrame) or table.empty:
        raise InputError("table must be a DataFrame with a row for each client and item")
    distinct_labels(table.columns, "the table's columns")
    for column in (client, item) if value is None else (client, item, value):
        if column not in table.columns:
            raise unknown_name("column", column, map(str, table.columns))
    row_of, rows = positions_in(table[client], None, f"column {client!r}")
    column_of, columns = positions_in(table[item], items, f"column {item!r}")
    repeated = table.duplicated([client, item]).to_numpy()
    if value is None:
        row_of, column_of = row_of[~repeated], column_of[~repeated]
        cells = np.ones(len(row_of))
    elif repeated.any():
        place = repeated.argmax()
        raise InputError(
            f"the table has two rows for client {rows[row_of[place]]!r} "
            f"and item {columns[column_of[place]]!r}"
        )
    else:
        cells = read_matrix(table[[value]], "the table", entries="cost").dense()[:, 0]
    values = sparse.csc_array((cells, (row_of, column_of)), shape=(len(rows), len(columns)))
    return Matrix(values, rows, columns, "the table")


def by_label(per_row: Any) -> Any:
    """Where rows come in no set order, the positions of a list can only stand for labels."""
    return dict(enumerate(per_row)) if isinstance(per_row, list | tuple | np.ndarray) else per_row


def positions_in(
    cells: Iterable[Hashable], items: Iterable[Hashable] | None, name: str
) -> tuple[Indices, Sequence[Hashable]]:
    """Each cell's position among the labels: `items`, or else those that occur, in order."""
    listed = label_list(cells, name)
    if (empty := pd.Series(listed, dtype=object).isna()).any():
        raise InputError(f"{name} has an empty cell in row {empty.argmax() + 1}")
    known = distinct_labels(dict.fromkeys(listed) if items is None else items, "items")
    if strangers := dict.fromkeys(cell for cell in listed if cell not in known):
        raise InputError(f"{name} holds {some(strangers)}, which items lacks")
    return indices(known[cell] for cell in listed), list(known)
