"""A map of the chosen sites and their clients."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from smsc_mip.arguments import distinct_labels, label_list, some
from smsc_mip.arrays import Indices, indices
from smsc_mip.data.axes import named_axes
from smsc_mip.data.containers import standardised
from smsc_mip.data.frames import split_columns
from smsc_mip.data.matrices import LabelledMatrix
from smsc_mip.data.points import map_coordinates
from smsc_mip.errors import InputError
from smsc_mip.plots.map_drawing import draw_map, name_sites
from smsc_mip.plots.map_points import MapPoints, axis_names, points_of
from smsc_mip.plots.style import ORANGE, add_legend, prepared
from smsc_mip.tools.explain import Explanation
from smsc_mip.tools.explain.best_of_rows import NOBODY

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_sites(
    sites: Any,
    selected: Iterable[Hashable],
    target: Iterable[Hashable] = (),
    ax: Axes | None = None,
    *,
    clients: Any = None,
    weights: Any = None,
    served_by: Mapping[Hashable, Hashable] | pd.Series[Any] | None = None,
) -> Axes:
    """Draw a map of the possible sites in true proportions, with the chosen ones named.

    Args:
        sites: A table with a row for each item, under its label. It has columns named x and y, or
            lat and lon, or a geometry. Otherwise it has just two columns, across and then up.
        selected: The labels of the chosen sites.
        target: The labels of sites to draw a frame around.
        ax: The matplotlib Axes to draw on. By default they are those of a new figure.
        clients: The clients' points, in the same form as `sites`. Of many thousands, a sample is
            drawn, and the legend says so.
        weights: A number for each client, or the name of a column of `clients`. It sets the area of
            the client's dot.
        served_by: Each client's site, such as `explain(f, selected).clients["item"]`. Clients are
            joined to their sites, and those without one are marked as left out.

    Returns:
        The Axes.

    Raises:
        InputError: A table does not have two coordinates, or a label is not among the sites.

    Examples:
        >>> from smsc_mip.plots import plot_sites
        >>> ax = plot_sites([[0, 0], [4, 1]], [1], clients=[[1, 1], [3, 2]], weights=[5, 20])
        >>> [text.get_text() for text in ax.texts]
        ['1']
    """
    table = _coordinates(sites, "sites")
    rows, places = distinct_labels(table.rows, "sites"), table.dense()
    chosen, framed = label_list(selected, "selected"), label_list(target, "target")
    if strangers := [label for label in chosen + framed if label not in rows]:
        raise InputError(f"sites has no row for {some(strangers)}; it has {some(rows)}")
    points = MapPoints(
        axes=axis_names(table.items),
        degrees=named_axes(table.items)[1],
        chosen=places[[rows[label] for label in chosen]],
        names=chosen,
        candidates=places,
    )
    if clients is not None:
        if isinstance(weights, str):
            clients, weights = split_columns(standardised(clients, "clients"), "clients", weights)
        own = _coordinates(clients, "clients")
        points = replace(
            points,
            clients=own.values,
            weights=own.per_row(weights, "weights"),
            served_by=None if served_by is None else _places(served_by, own, chosen),
        )
    elif weights is not None or served_by is not None:
        raise InputError("weights and served_by describe clients, so pass clients too")
    return _plot(points, ax, indices(rows[label] for label in framed))


def plot_explanation(plan: Explanation, ax: Axes | None) -> Axes:
    if (points := points_of(plan._allocations, plan.items.index.tolist())) is None:
        raise InputError(
            "a map needs an objective from points on a plane or on the globe; for any other, "
            "give the coordinates to plot_sites"
        )
    return _plot(points, ax, indices())


def _plot(points: MapPoints, ax: Axes | None, framed: Indices) -> Axes:
    """`framed` are rows of the candidates, which are all drawn."""
    ax = prepared(ax, *points.axes)
    drawn = draw_map(ax, replace(points.thinned(), candidates=points.candidates))
    if len(framed):
        frames = drawn.candidates[framed].T
        ax.plot(*frames, "s", color=ORANGE, markersize=14, markerfacecolor="none", label="target")
    sample = f"{len(drawn.clients):,} of {len(points.clients):,}\nclients are drawn"
    title = sample if len(drawn.clients) < len(points.clients) else None
    add_legend(ax, loc="upper left", bbox_to_anchor=(1.02, 1), title=title)
    name_sites(ax, drawn.chosen, list(map(str, points.names)))
    return ax


def _coordinates(points: Any, name: str) -> LabelledMatrix:
    table = map_coordinates(points, name)
    if len(table.items) != 2:
        raise InputError(f"{name} needs two columns of coordinates, not {some(table.items)}")
    return table


def _places(served_by: Any, clients: LabelledMatrix, chosen: list[Hashable]) -> Indices:
    """Each client's place among the chosen sites."""
    if isinstance(served_by, pd.Series) and list(served_by.index) == list(clients.rows):
        sites = served_by.tolist()  # which allows two clients of one name
    elif isinstance(served_by, Mapping | pd.Series):
        site_of = dict(served_by.items())
        if unknown := site_of.keys() - set(clients.rows):
            raise InputError(f"served_by names {some(unknown)}, for which clients has no row")
        sites = list(map(site_of.get, clients.rows))
    else:
        raise InputError("served_by must be a mapping or a Series from clients to their sites")
    places = {label: place for place, label in enumerate(chosen)}
    if unchosen := [site for site in set(sites) - places.keys() if pd.isna(site) is not True]:
        raise InputError(f"served_by names the site {some(unchosen)}, which is not selected")
    return np.array([places.get(site, NOBODY) for site in sites], dtype=np.intp)
