"""The paper's Figures 1 and 2: f, g and time against β."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from smsc_mip.output import replacing
from smsc_mip.paper.experiment import ALGORITHMS
from smsc_mip.plots.style import GREY, INK, prepared, require_matplotlib, series
from smsc_mip.results import Frontier


def save_figure(table: pd.DataFrame, curve: Frontier, title: str, paths: Iterable[Path]) -> None:
    """Draw an experiment's table and its exact curve, in the format of each path's suffix."""
    require_matplotlib()
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 4.4), layout="constrained")
    panels = {"value": "f", "cover_value": "g", "seconds": "seconds"}
    axes = figure.subplots(1, 3, sharex=True)
    for ax, (column, label) in zip(axes, panels.items(), strict=True):
        prepared(ax, "β", label)
        for place, method in enumerate(ALGORITHMS):
            rows = table[table["method"] == method]
            ax.plot(rows["beta"], rows[column], linewidth=0.8, label=method, **series(place, 0.6))

    f_axes, g_axes, time_axes = axes
    points = curve.to_frame()
    points = pd.concat([points[:1].assign(beta=0.0), points])  # the first point serves from β = 0
    for ax, column in ((f_axes, "value"), (g_axes, "cover_value")):
        ax.step(points["beta"], points[column], color=INK, linewidth=1.6, label="exact optimum")
    g_axes.plot([0, 1], [0, curve.cover_optimum], "--", color=GREY, label="g required")
    time_axes.axhline(
        curve.seconds, color=INK, linestyle=":", label="time for the whole exact curve"
    )
    time_axes.set_yscale("log")

    entries = {line.get_label(): line for ax in axes for line in ax.lines}
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=4, frameon=False)
    figure.suptitle(title, parse_math=False)
    for path in paths:
        with replacing(path) as scratch:
            figure.savefig(scratch, dpi=150)
