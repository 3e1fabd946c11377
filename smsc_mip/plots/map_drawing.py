"""Sites and clients on a map, in true proportions."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from smsc_mip.arrays import Floats, Indices
from smsc_mip.data.metrics import EARTH_RADIUS
from smsc_mip.plots.map_points import MapPoints
from smsc_mip.plots.style import BLUE, GREY, INK, ORANGE
from smsc_mip.tools.explain.best_of_rows import NOBODY

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Of neighbouring sites' clients. None is near the orange of those who are left out.
_COLOURS = (BLUE, "#009e73", "#8e5fb5", "#b39700", "#3fb0d9", "#c9669c", "#5f7482")
_METRES_PER_DEGREE = EARTH_RADIUS * np.pi / 180
_LEAST_SHRINKING = 0.05  # of a degree of longitude, which is 0 at the poles
_DOT_SIZES = (1.5, 16.0)  # the least and the greatest diameter, in points
_DOT_ROOM = 150.0  # the side, in points, of a square that all the largest dots would fill
_MOST_CIRCLES = 100
_NAME_SIZE = 9.0
_LETTER_WIDTH = 0.6  # of a typical letter, relative to the font's size
_NAME_OFFSET = 7.0
#: Where a name may stand beside its site, best first.
_SIDES = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1)])


def draw_map(ax: Axes, points: MapPoints, scale: float = 1.0) -> MapPoints:
    """Draw all but the names, with markers of this relative size. Returns the points as drawn."""
    points = _unwrapped(points)
    if points.radius and len(points.chosen) <= _MOST_CIRCLES:
        _draw_reach(ax, points, points.radius)
    if len(points.clients):
        _draw_clients(ax, points, scale)
    if not _all_among(points.candidates, points.clients):  # or squares would blur every dot
        size = 4.5 * scale * _crowding(len(points.candidates))
        ax.plot(
            *points.candidates.T, "s", ms=size, mfc="white", mec=GREY, zorder=1.5, label="candidate"
        )
    size = 9 * scale * _crowding(len(points.chosen))
    ax.plot(*points.chosen.T, "s", ms=size, color=INK, mec="white", zorder=4, label="chosen")
    ax.set_aspect(1 / shrinking(points))
    ax.margins(0.06)
    return points


def shrinking(points: MapPoints) -> float:
    """The length of a unit across, relative to that of a unit up, in the middle of the map."""
    if not points.degrees:
        return 1.0
    latitudes = _everything(points)[:, 1]
    return max(_LEAST_SHRINKING, float(np.cos(np.radians((latitudes.min() + latitudes.max()) / 2))))


def height_to_width(points: MapPoints) -> float:
    width, height = np.ptp(_everything(_unwrapped(points)), axis=0)
    return float(height / (width * shrinking(points))) if width else 1.0


def name_sites(ax: Axes, places: Floats, names: list[str]) -> None:
    """Put each name on the side of its site where it covers least."""
    ax.autoscale_view()
    ax.apply_aspect()
    to_points = 72 / ax.figure.dpi
    spots, frame = ax.transData.transform(places) * to_points, np.array(ax.bbox.extents) * to_points
    taken = np.hstack([spots - _NAME_OFFSET * 0.8, spots + _NAME_OFFSET * 0.8])
    for place, spot, name in zip(places, spots, names, strict=False):
        size = np.array([_LETTER_WIDTH * len(name) + 0.5, 1.4]) * _NAME_SIZE
        centres = spot + _SIDES * (_NAME_OFFSET + size / 2)
        boxes = np.hstack([centres - size / 2, centres + size / 2])
        outside = size.prod() - _overlap(boxes, frame[None])
        best = int((_overlap(boxes, taken) + 2 * outside).round().argmin())
        across, up = _SIDES[best]
        ax.annotate(
            name, tuple(place), (across * _NAME_OFFSET, up * _NAME_OFFSET),
            textcoords="offset points", parse_math=False, fontsize=_NAME_SIZE, color=INK, zorder=5,
            ha=("right", "center", "left")[across + 1], va=("top", "center", "bottom")[up + 1],
            bbox={"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none", "alpha": 0.85},
        )  # fmt: skip
        taken = np.vstack([taken, boxes[best]])


def draw_scale_bar(ax: Axes, points: MapPoints) -> None:
    """A round length under a map in degrees, at most a quarter of its width."""
    from matplotlib.lines import Line2D

    left, right = ax.get_xlim()
    metres = shrinking(points) * _METRES_PER_DEGREE
    room = (right - left) * metres / 4
    power = 10 ** np.floor(np.log10(room))
    length = power * max(step for step in (1, 2, 5) if step == 1 or step * power <= room)
    start = left + (right - left) / 20
    ends, below = [start, start + length / metres], ax.get_xaxis_transform()
    ax.add_artist(
        Line2D(ends, [0.02] * 2, marker="|", color=INK, lw=1, transform=below, clip_on=False)
    )
    text = f"{length / 1000:g} km" if length >= 1000 else f"{length:g} m"
    ax.annotate(
        text, (ends[1], 0.02), (6, 0), below, "offset points", va="center", fontsize=_NAME_SIZE
    )


def _all_among(places: Floats, others: Floats) -> bool:
    return set(map(tuple, places.tolist())) <= set(map(tuple, others.tolist()))


def _draw_clients(ax: Axes, points: MapPoints, scale: float) -> None:
    """A dot's area follows its weight. Sizes are rounded, so that equal dots are stored once."""
    least, most = _DOT_SIZES
    largest = scale * np.clip(_DOT_ROOM / np.sqrt(len(points.clients)), 2 * least, most)
    if np.ptp(points.weights) > 0:
        sizes = largest * np.sqrt(points.weights / points.weights.max())
    else:
        sizes = np.full(len(points.clients), largest / 2)
    sizes = np.maximum(least, np.round(4 * sizes) / 4)

    def dots(rows: Indices, least: float = 0.0, **style: Any) -> None:
        for size in np.unique(sizes[rows])[::-1]:
            own = points.clients[rows[sizes[rows] == size]]
            ax.plot(*own.T, "o", ms=max(least, size), **style)

    if (served_by := points.served_by) is None:
        dots(np.arange(len(sizes)), color=BLUE, alpha=0.6, mew=0)
        ax.plot([], [], "o", color=BLUE, alpha=0.6, mew=0, label="client")
        return
    served, left_out = np.flatnonzero(served_by != NOBODY), np.flatnonzero(served_by == NOBODY)
    colours = _site_colours(points)[served_by[served]]
    faintness = float(np.clip(8 / np.sqrt(len(sizes)), 0.1, 0.45))
    for number, colour in enumerate(_COLOURS):
        rows = served[colours == number]
        ends = points.clients[rows], points.chosen[served_by[rows]]
        links = np.stack([*ends, np.full_like(ends[0], np.nan)], axis=1).reshape(-1, 2)
        ax.plot(*links.T, color=colour, lw=0.7 * scale, alpha=faintness, zorder=1)
        dots(rows, color=colour, alpha=0.75, mew=0)
    ax.plot([], [], "o-", color=BLUE, alpha=0.75, lw=0.7, mew=0, label="served client")
    if len(left_out):
        ring = {"mfc": "none", "mec": ORANGE, "mew": min(1.3 * scale, largest / 5)}
        dots(left_out, min(4.0 * scale, 0.7 * largest), **ring)
        ax.plot([], [], "o", mfc="none", mec=ORANGE, mew=1.4, label="client left out")


def _draw_reach(ax: Axes, points: MapPoints, radius: float) -> None:
    """A circle that is wider than the map does not set its limits."""
    from matplotlib.patches import Polygon

    angles = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    extent = np.ptp(_everything(points), axis=0).max()
    for site in points.chosen:
        if points.degrees:
            outline = _on_globe(site, min(np.pi, radius / EARTH_RADIUS), angles)
        else:
            outline = site + radius * np.column_stack([np.cos(angles), np.sin(angles)])
        circle = Polygon(outline, fill=False, ec=GREY, lw=0.7, ls="--", zorder=0, in_layout=False)
        ax.add_artist(circle)
        if np.ptp(outline, axis=0).max() < extent / 2:
            ax.update_datalim(outline)
    ax.plot([], [], "--", color=GREY, lw=0.7, label="reach")


def _on_globe(centre: Floats, arc: float, bearings: Floats) -> Floats:
    """The points that lie this arc away, as longitude and latitude."""
    latitude = np.radians(centre[1])
    sines = np.sin(latitude) * np.cos(arc) + np.cos(latitude) * np.sin(arc) * np.cos(bearings)
    east = np.arctan2(
        np.sin(bearings) * np.sin(arc) * np.cos(latitude), np.cos(arc) - np.sin(latitude) * sines
    )
    return np.column_stack([centre[0] + np.degrees(east), np.degrees(np.arcsin(sines.clip(-1, 1)))])


def _site_colours(points: MapPoints) -> Indices:
    """Each site takes the colour whose nearest use is furthest away."""
    sites = points.chosen * [shrinking(points), 1.0]
    nearest, colours = np.full((len(_COLOURS), len(sites)), np.inf), np.zeros(len(sites), np.intp)
    for place, site in enumerate(sites):
        colours[place] = colour = nearest[:, place].argmax()
        np.minimum(nearest[colour], np.hypot(*(sites - site).T), out=nearest[colour])
    return colours


def _unwrapped(points: MapPoints) -> MapPoints:
    """Count longitudes from 0 to 360 where that keeps a region across the date line together."""
    longitudes = _everything(points)[:, 0]
    if not points.degrees or np.ptp(longitudes % 360) > np.ptp(longitudes) / 2:
        return points
    chosen, candidates, clients = (
        np.column_stack([own[:, 0] % 360, own[:, 1]])
        for own in (points.chosen, points.candidates, points.clients)
    )
    return (
        points
        if not np.ptp(longitudes)
        else replace(points, chosen=chosen, candidates=candidates, clients=clients)
    )


def _everything(points: MapPoints) -> Floats:
    return np.vstack([points.chosen, points.candidates, points.clients])


def _crowding(count: int) -> float:
    """Markers shrink to half their size between about 40 and 600 of them."""
    return float(np.clip((40 / max(1, count)) ** 0.25, 0.5, 1.0))


def _overlap(boxes: Floats, others: Floats) -> Floats:
    """The area that each box shares with the others. A box is left, bottom, right and top."""
    low = np.maximum(boxes[:, None, :2], others[:, :2])
    high = np.minimum(boxes[:, None, 2:], others[:, 2:])
    return np.asarray(np.maximum(0.0, high - low).prod(axis=2).sum(axis=1))
