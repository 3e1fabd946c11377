"""A map of the chosen sites."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

from smsc_mip.arguments import distinct_labels, label_list, some
from smsc_mip.data.points import map_coordinates
from smsc_mip.errors import InputError
from smsc_mip.plots.style import BLUE, GREY, ORANGE, add_legend, prepared

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_sites(
    sites: Any,
    selected: Iterable[Hashable],
    target: Iterable[Hashable] = (),
    ax: Axes | None = None,
) -> Axes:
    """All candidate sites, with the `selected` ones named and those of `target` framed.

    `sites` has a row for each item, under its label, and columns named x and y, or lat and lon;
    or a geometry; or else just two columns: across, then up.
    """
    table = map_coordinates(sites, "sites")
    if len(table.items) != 2:
        raise InputError(f"sites needs two columns of coordinates, not {some(table.items)}")
    rows, places = distinct_labels(table.rows, "sites"), table.dense()
    chosen, framed = label_list(selected, "selected"), label_list(target, "target")
    if strangers := [label for label in chosen + framed if label not in rows]:
        raise InputError(f"sites has no row for {some(strangers)}; it has {some(rows)}")

    ax = prepared(ax, *(("x", "y") if table.items == [0, 1] else map(str, table.items)))
    ax.plot(*places.T, ".", color=GREY, label="candidate")
    if framed:
        ax.plot(
            *places[[rows[label] for label in framed]].T, "s",
            color=ORANGE, markersize=13, markerfacecolor="none", label="target",
        )  # fmt: skip
    ax.plot(*places[[rows[label] for label in chosen]].T, "o", color=BLUE, ms=9, label="chosen")
    for label in chosen:
        place = tuple(places[rows[label]])
        ax.annotate(str(label), place, (7, 6), textcoords="offset points", parse_math=False)
    ax.set_aspect("equal")
    ax.margins(0.1)
    add_legend(ax, loc="upper left", bbox_to_anchor=(1.02, 1))
    return ax
