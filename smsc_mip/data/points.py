"""Clients and candidate sites as coordinates in one space, with the metric that suits them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arguments import plain, some
from smsc_mip.data import geometry
from smsc_mip.data.axes import named_axes, qualified_degrees
from smsc_mip.data.containers import standardised
from smsc_mip.data.frames import as_frame, can_label_rows, column, is_numbered, text_columns
from smsc_mip.data.matrices import LabelledMatrix, read_matrix
from smsc_mip.data.metrics import metric_name
from smsc_mip.errors import InputError, warn

_LABEL_NAMES = ("name", "label", "id")


@dataclass(frozen=True)
class Places:
    """A row for each client and for each site, and the same axes as the columns of both."""

    clients: LabelledMatrix
    sites: LabelledMatrix
    metric: str
    degrees: bool
    metres_per_unit: float | None  # None where the data does not say


def read_places(
    points: Any, candidates: Any, metric: str | None, *, in_metres: bool, indexed: tuple[bool, bool]
) -> Places:
    """Check both tables. `in_metres` asks for lengths.

    `indexed` says of each whether it came with an index, which then labels its rows.
    """
    metric = metric_name(metric)
    tables = {"points": standardised(points, "points")}
    if candidates is not None:
        tables["candidates"] = standardised(candidates, "candidates")
    has_index = {"points": indexed[0], "candidates": indexed[1]}
    shapes = {name: shape for name in tables if (shape := _geometry(tables[name])) is not None}
    crs = next((shape.crs for shape in shapes.values() if shape.crs is not None), None)
    plain_degrees = any(
        named_axes(getattr(table, "columns", ()), spherical=in_metres)[1]
        for name, table in tables.items()
        if name not in shapes
    )
    geographic = any(shape.crs is not None and shape.crs.is_geographic for shape in shapes.values())
    degrees = metric == "haversine" or geographic or plain_degrees
    if metric is None and degrees and (crs is not None or in_metres):
        metric = "haversine"

    read: list[LabelledMatrix] = []
    for name, table in tables.items():
        if (shape := shapes.get(name)) is not None:
            shape = shape if degrees or shape.crs is None else shape.to_crs(crs)
            table = geometry.point_coordinates(shape, name, degrees=degrees)
            if metric is None and shape.crs is not None and shape.crs.is_projected and not read:
                geometry.warn_of_distortion(shape, name)
        read.append(_coordinates(table, name, metric, name in shapes or has_index[name]))
    unit = None if crs is None or degrees else geometry.metres_per_unit(crs)
    return Places(
        read[0],
        _aligned(read[0], read[-1]),
        metric or "euclidean",
        degrees,
        1.0 if metric == "haversine" else unit,
    )


def _geometry(table: Any) -> Any:
    """The table's geometry, unless named columns say more: the centres of shapes, or degrees."""
    shapes = geometry.geometry_of(table)
    if shapes is None:
        return None
    axes, degrees = named_axes(getattr(table, "columns", ()))
    if axes and (not geometry.holds_points(shapes) or (degrees and shapes.crs is None)):
        return None
    return shapes


def _coordinates(points: Any, name: str, metric: str | None, has_index: bool) -> LabelledMatrix:
    if isinstance(points, Mapping):
        points = pd.DataFrame(as_frame(list(points.values()), name).to_numpy(), index=list(points))
    axes = _axes(points, name, metric) if isinstance(points, pd.DataFrame) else []
    matrix = _on_axes(points, axes, name, has_index)
    if metric == "haversine":
        _require_degrees(matrix)
    return matrix


def map_coordinates(points: Any, name: str) -> LabelledMatrix:
    """The points for drawing: where the axes are known, across and then up."""
    table = standardised(points, name)
    if (shape := _geometry(table)) is not None:
        in_degrees = shape.crs is not None and shape.crs.is_geographic
        table = geometry.point_coordinates(shape, name, degrees=in_degrees)
    axes, degrees = named_axes(getattr(table, "columns", ()))
    has_index = isinstance(points, pd.DataFrame | pd.Series)
    return _on_axes(table, axes[::-1] if degrees else axes[:2], name, has_index)


def _on_axes(points: Any, axes: list[Any], name: str, has_index: bool) -> LabelledMatrix:
    """The columns `axes`, or all if there are none. Without an index, text may label the rows."""
    label = None
    if axes:
        label = None if has_index else _label_column(points.drop(columns=axes))
        points = pd.DataFrame((points if label is None else points.set_index(label))[axes])
        _require_filled(points, name)
    matrix = read_matrix(points, name, entries="finite")
    return replace(matrix, values=matrix.dense(), relabelled=matrix.relabelled or label is not None)


def _axes(points: pd.DataFrame, name: str, metric: str | None) -> list[Any]:
    """The columns that are named as coordinates. Where there are none, all are coordinates."""
    axes, degrees = named_axes(points.columns, spherical=metric == "haversine")
    if degrees and metric is None:
        raise InputError(f'{name} are in degrees, so set metric: "haversine" gives metres')
    if metric == "haversine" and axes and not degrees:
        if list(points.columns) != axes[::-1]:
            raise InputError(f"say which is latitude: name the columns of {name} lat and lon")
        return axes[::-1]
    if not axes and metric is None and (likely := qualified_degrees(points.columns)):
        warn(
            f"the columns {some(likely)} of {name} look like degrees, but are measured as on a "
            'plane. Set metric="haversine" for metres, or metric="euclidean" if that is meant'
        )
    return axes


def _label_column(others: pd.DataFrame) -> Any:
    """Of the columns beside the coordinates: the only one of text, or the one called a name."""
    if not is_numbered(others.index):
        return None
    texts = text_columns(others)
    if len(texts) > 1:
        texts = [text for name in _LABEL_NAMES for text in texts if str(text).lower() == name]
    return next((text for text in texts if can_label_rows(column(others, text))), None)


def _require_filled(points: pd.DataFrame, name: str) -> None:
    if (empty := points.isna().to_numpy()).any():
        row, axis = np.argwhere(empty)[0]
        raise InputError(
            f"{name} has no {points.columns[axis]!r} in row {plain(points.index[row])!r}; "
            "find its place, or leave the row out"
        )


def _require_degrees(points: LabelledMatrix) -> None:
    rule = "haversine needs two columns, latitude then longitude, in degrees"
    if len(points.items) != 2:
        raise InputError(f"{rule}, but {points.name} has {some(points.items)}")
    if (beyond := np.abs(points.values[:, 0]) > 90).any():
        row = int(beyond.argmax())
        swapped = "; are the two swapped?" if np.abs(points.values[:, 1]).max() <= 90 else ""
        raise InputError(
            f"{rule}, but {points.name} has the latitude {points.values[row, 0]:g} "
            f"in row {points.rows[row]!r}{swapped}"
        )


def _aligned(clients: LabelledMatrix, sites: LabelledMatrix) -> LabelledMatrix:
    if list(clients.items) != list(sites.items) and set(clients.items) == set(sites.items):
        order = [sites.items.index(axis) for axis in clients.items]
        return replace(sites, values=sites.values[:, order], items=clients.items)
    if len(clients.items) != len(sites.items):
        raise InputError(
            f"points have the coordinates {some(clients.items)}, "
            f"but candidates have {some(sites.items)}"
        )
    return sites
