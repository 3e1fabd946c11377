"""The look that all plots share. Shape tells series apart; colour only helps."""

from __future__ import annotations

import re
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from smsc_mip.errors import InputError, SmscError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK, GREY, BLUE, ORANGE = "#1a1a1a", "#8c8c8c", "#0072b2", "#d55e00"

_UNNAMED = re.compile(r"_child\d+|_nolegend_")  # what matplotlib calls a line without a label
_SERIES = (
    ("^", 8, ORANGE),
    ("v", 8, "#009e73"),
    ("D", 8, "#b8559b"),
    ("s", 11, "#b07800"),
    ("o", 10, BLUE),
    ("x", 9, "#555555"),
    ("p", 19, INK),
)


def require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise SmscError("plots need matplotlib, which is not installed: pip install matplotlib")


def prepared(ax: Axes | None, xlabel: str, ylabel: str) -> Axes:
    """The Axes given, or those of a new figure, labelled and with a light frame."""
    if ax is None:
        require_matplotlib()
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(7, 4.4), layout="constrained")[1]
    elif not hasattr(ax, "set_xlabel"):
        raise InputError(f"ax must be matplotlib Axes, not {type(ax).__name__}")
    ax.set_xlabel(xlabel, parse_math=False)
    ax.set_ylabel(ylabel, parse_math=False)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color="#ebebeb")
    ax.set_axisbelow(True)
    return ax


def series(place: int, scale: float = 1.0) -> dict[str, Any]:
    """The style of the nth series: hollow markers, so that answers that coincide all show."""
    marker, size, colour = _SERIES[place % len(_SERIES)]
    return {
        "marker": marker,
        "markersize": size * scale,
        "markerfacecolor": "none",
        "markeredgewidth": 1.3,
        "color": colour,
    }


def add_legend(ax: Axes, owner: Any = None, **placement: Any) -> None:
    """A legend whose labels stay as typed, dollar signs and leading underscores included.

    It belongs to the Axes, or to their figure if that is the `owner`.
    """
    lines = [line for line in ax.lines if not _UNNAMED.fullmatch(str(line.get_label()))]
    legend = (owner or ax).legend(lines, [" "] * len(lines), edgecolor="none", **placement)
    for text, line in zip(legend.get_texts(), lines, strict=True):
        text.set(text=line.get_label(), parse_math=False)
