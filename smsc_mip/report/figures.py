"""The report's pictures, as SVG whose text stays text. Each is drawn for a desk and for a phone."""

import io
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import rc_context, style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, PercentFormatter

from smsc_mip.plots.map_drawing import draw_map, draw_scale_bar, height_to_width, name_sites
from smsc_mip.plots.map_points import MapPoints
from smsc_mip.plots.style import BLUE, GREY, INK, ORANGE, add_legend, prepared
from smsc_mip.report.text import number, shortened
from smsc_mip.results import CoverResult, Frontier

_WIDE, _NARROW = 8.6, 3.6  # inches, which a browser shows at about their true size
_LONGEST_NAME = 28
#: The letters that the sites' names may have in all, for each inch of width. Beyond that the sites
#: are numbered as in the table, and beyond `_NUMBERS_PER_INCH` not even that.
_LETTERS_PER_INCH = 35
_NUMBERS_PER_INCH = 8


@dataclass(frozen=True)
class Picture:
    wide: str
    narrow: str


def map_picture(points: MapPoints) -> Picture:
    names = [shortened(label, _LONGEST_NAME) for label in points.names]
    shape = height_to_width(points)

    def draw(ax: Axes, width: float) -> None:
        drawn = draw_map(ax, points, 1.0 if width == _WIDE else 0.65)
        ax.set_adjustable("datalim")
        if points.degrees:
            ax.set_axis_off()
        else:
            prepared(ax, *points.axes).locator_params(nbins=int(width) + 1)
        _legend_below(ax, width)
        ax.figure.draw_without_rendering()  # type: ignore[union-attr]
        if points.degrees:
            draw_scale_bar(ax, drawn)
        if sum(map(len, names)) <= _LETTERS_PER_INCH * width:
            name_sites(ax, drawn.chosen, names)
        elif len(names) <= _NUMBERS_PER_INCH * width:
            name_sites(ax, drawn.chosen, [f"#{place + 1}" for place in range(len(names))])
        for text in ax.texts:
            text.set_in_layout(False)

    heights = float(np.clip(shape, 0.35, 0.9)) * _WIDE, float(np.clip(shape, 0.6, 1.5)) * _NARROW
    return Picture(_svg(draw, _WIDE, heights[0] + 0.4), _svg(draw, _NARROW, heights[1] + 0.7))


def best_g(frontier: Frontier) -> float:
    """OPT_g or, if the run was stopped before proving it, the best g that it saw."""
    seen = (np.max(point.cover_best) for point in frontier.unproven)
    return frontier.cover_optimum or float(max(seen, default=0.0)) or 1.0


def trade_off_picture(
    frontier: Frontier, result: CoverResult | None, cost_name: str | None, unit: float
) -> Picture:
    """f against g. With a `cost_name`, f is shown as its cost in this unit."""

    def height(point: CoverResult) -> float:
        return point.cost / unit if cost_name and point.cost is not None else point.value

    def draw(ax: Axes, width: float) -> None:
        best, plans = best_g(frontier), [*frontier, *frontier.unproven]
        known = "g found" if frontier.cover_optimum is None else "possible g"
        prepared(ax, f"g, as a share of the best {known}", cost_name or "f, the value")
        shares = [np.divide(point.cover_value, best) for point in plans]
        ax.plot(shares, list(map(height, plans)), "o", ms=5, color=BLUE, label="other plans")
        ax.step(shares, list(map(height, plans)), color=BLUE, lw=1, alpha=0.5)
        if result is not None:
            ax.axvline(result.beta, color=GREY, ls="--", lw=1, label="required")  # type: ignore[arg-type]
            share = np.divide(result.cover_value, best)
            ax.plot(share, height(result), "D", ms=9, color=ORANGE, mec=INK, label="this plan")
        ax.xaxis.set_major_formatter(PercentFormatter(1.0))
        ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: number(value, 9)))
        ax.locator_params(nbins=int(width) + 1)
        _legend_below(ax, width)

    return Picture(_svg(draw, _WIDE, 3.6), _svg(draw, _NARROW, 3.4))


def _legend_below(ax: Axes, width: float) -> None:
    add_legend(ax, ax.figure, loc="outside lower center", ncols=5 if width == _WIDE else 2)


def _svg(draw: Callable[[Axes, float], None], width: float, height: float) -> str:
    """The same picture whatever the user's own settings, ready to be part of a page."""
    settings: Any = {"svg.fonttype": "none", "svg.hashsalt": str(width), "font.size": 9}
    with style.context("default"), rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # the browser has the fonts
        figure = Figure(figsize=(width, height), layout="constrained")
        draw(figure.add_subplot(), width)
        unsigned = dict.fromkeys(["Creator", "Date", "Format", "Type"])
        figure.savefig(file := io.StringIO(), format="svg", metadata=unsigned)
    head, body = file.getvalue().partition("<svg")[2].split(">", 1)
    [view] = re.findall(r'viewBox="[^"]*"', head)
    return f"<svg {view}>" + re.sub(r'<g id="[^"]*"', "<g", body)  # ids would repeat in a page
