"""A client-by-site matrix of distances from points, and warnings where it shows a slip."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arguments import whole
from smsc_mip.arrays import Floats
from smsc_mip.data.axes import named_axes
from smsc_mip.data.containers import standardised
from smsc_mip.data.frames import split_columns
from smsc_mip.data.matrices import LabelledMatrix
from smsc_mip.data.metrics import LENGTHS, Metric
from smsc_mip.data.neighbours import near_pairs
from smsc_mip.data.points import Places, read_places
from smsc_mip.data.units import read_radius, unit_doubt
from smsc_mip.errors import InputError, warn
from smsc_mip.limits import require_dense_fits

#: Two tables look swapped if they lie this many metres apart, further than a region is wide, …
_SWAP_MIN_DISTANCE = 100_000.0
#: … and swapping one's axes brings the typical client this many times nearer to a site.
_SWAP_MIN_GAIN = 10.0
#: Points of each table that are enough to tell where it lies.
_SWAP_SAMPLE = 500


@dataclass(frozen=True)
class Distances:
    """Distances, with the arguments that only make sense beside the points."""

    matrix: LabelledMatrix  # sparse if a radius or a count of neighbours trims it
    radius: float | None  # in the unit of the distances
    weights: Any
    unserved: Any
    places: Places


def read_distances(
    points: Any,
    candidates: Any,
    metric: str | None,
    radius: float | str | None,
    neighbours: int | None,
    weights: Any = None,
    unserved: Any = None,
) -> Distances:
    """Distances from points to candidates. `weights` and `unserved` may name columns of points."""
    indexed = isinstance(points, pd.DataFrame), isinstance(candidates, pd.DataFrame)
    if isinstance(candidates := standardised(candidates, "candidates"), pd.DataFrame):
        names = [name for name in (weights, unserved) if isinstance(name, str)]
        candidates = candidates.drop(columns=names, errors="ignore")  # as in rows of points
    points = standardised(points, "points")
    axes, _ = named_axes(getattr(points, "columns", ()), spherical=metric == "haversine")
    if both := [name for name in (weights, unserved) if isinstance(name, str) and name in axes]:
        raise InputError(f"the column {both[0]!r} of points is a coordinate; name another")
    points, weights, unserved = split_columns(points, "points", weights, unserved)
    places = read_places(
        points, candidates, metric, in_metres=isinstance(radius, str), indexed=indexed
    )
    clients, sites = places.clients, places.sites
    reach = None if radius is None else _reach(radius, places)
    measure = Metric(places.metric, clients, sites)
    if reach is None and neighbours is None:
        require_dense_fits(len(clients.rows), len(sites.rows), "the distance matrix")
        values = measure.between(by_site=True)
    else:
        nearest = len(sites.rows) if neighbours is None else whole(neighbours, "neighbours", 1)
        values = near_pairs(measure, np.inf if reach is None else reach, nearest)

    if reach is not None and _reaches_nothing(values, reach, measure):
        _warn_of_empty_reach(measure, reach, has_unit=isinstance(radius, str))
    elif _looks_swapped(measure):
        warn(
            "points and candidates lie far apart, but close together if latitude and longitude "
            "are swapped in one of them. Check the order and the names of their columns"
        )
    elif isinstance(radius, str) and places.metres_per_unit is None and _is_full(values):
        warn(unit_doubt(radius))
    if isinstance(weights, pd.Series) and isinstance(weights.name, str):
        _warn_if_coordinate(weights, clients)
    matrix = LabelledMatrix(values, clients.rows, sites.rows, "distance", clients.relabelled)
    return Distances(matrix, reach, weights, unserved, places)


def _reach(radius: float | str, places: Places) -> float:
    reach = read_radius(radius, places.metres_per_unit or 1.0)
    on_plane = places.degrees and places.metric != "haversine"
    if isinstance(radius, str) and (on_plane or places.metric not in LENGTHS):
        raise InputError(
            f"radius={radius!r} is a length, but the {places.metric} distance"
            f"{' between degrees' * on_plane} is not in metres. Give a plain number"
            + (', or set metric="haversine"' * places.degrees)
        )
    return reach


def _is_full(values: Any) -> bool:
    return bool(values.nnz == values.shape[0] * values.shape[1])


def _reaches_nothing(values: Any, reach: float, measure: Metric) -> bool:
    """On the globe, where a radius in km is a usual slip, a site on its own client is nothing."""
    return not values.nnz or (measure.name == "haversine" and reach > 0 and not values.data.any())


def _warn_of_empty_reach(measure: Metric, reach: float, *, has_unit: bool) -> None:
    # The second nearest counts where the nearest is the client's own place.
    distances = near_pairs(measure, np.inf, 2).data
    if not distances.any():
        return
    spherical = measure.name == "haversine"
    unit = " m" * spherical
    if _looks_swapped(measure):
        remedy = "Latitude and longitude seem to be swapped in points or in candidates"
    elif spherical and not has_unit:
        remedy = f'Distances are in metres: for kilometres, write radius="{reach:g} km"'
    else:
        remedy = "Check the radius, and that points and candidates share their axes and unit"
    warn(
        f"nothing is in reach: no client has a candidate within the radius of {reach:g}{unit}"
        f"{'' if distances.all() else ', except at its own place'}. The nearest is "
        f"{distances[distances > 0].min():.6g}{unit} away. {remedy}"
    )


def _looks_swapped(measure: Metric) -> bool:
    if measure.name != "haversine" or measure.clients is measure.sites:
        return False
    clients, sites = _thinned(measure.clients), _thinned(measure.sites)
    apart = float(_nearest(clients, sites).min())
    if apart < _SWAP_MIN_DISTANCE:
        return False
    return any(
        _SWAP_MIN_GAIN * np.median(_nearest(*pair)) < apart
        for pair in ((_swapped(clients), sites), (clients, _swapped(sites)))
    )


def _thinned(points: LabelledMatrix) -> LabelledMatrix:
    every = slice(None, None, 1 + len(points.rows) // _SWAP_SAMPLE)
    return replace(points, values=points.values[every], rows=points.rows[every])


def _swapped(points: LabelledMatrix) -> LabelledMatrix:
    return replace(points, values=points.values[:, ::-1])


def _nearest(clients: LabelledMatrix, sites: LabelledMatrix) -> Floats:
    return np.asarray(Metric("haversine", clients, sites).between().min(axis=1))


def _warn_if_coordinate(weights: "pd.Series[Any]", clients: LabelledMatrix) -> None:
    if weights.name in clients.items and len(clients.items) > 2:
        own = clients.values[:, clients.items.index(weights.name)]
        if np.array_equal(own, weights.to_numpy()):
            warn(
                f"the column {weights.name!r} of points is read as a coordinate as well as the "
                f"weights. Pass weights={weights.name!r} to use it as the weights alone"
            )
