"""Performance profiles (Dolan and Moré, 2002)."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from smsc_mip.output import replacing
from smsc_mip.plots.style import add_legend, prepared, series

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DASHES = ("solid", "dashed", "dashdot", "dotted")


def performance_ratios(runs: pd.DataFrame) -> pd.DataFrame:
    """Each profile's time over the fastest, with a row per case; inf where it did not solve."""
    timed = runs.assign(seconds=runs["seconds"].where(runs["solved"]))
    seconds = timed.pivot(index=["instance", "eps", "seed"], columns="profile", values="seconds")
    return seconds.div(seconds.min(axis=1), axis=0).fillna(np.inf)


def plot_profile(runs: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Draw the share of cases that each profile solved within a multiple of the fastest time.

    A case is an instance with one eps and one seed. A profile is an oracle with its settings.

    Args:
        runs: A table of runs, such as `report.comparable()`. It needs the columns `instance`,
            `eps`, `seed`, `profile`, `seconds` and `solved`.
        ax: The matplotlib Axes to draw on. By default they are those of a new figure.

    Returns:
        The Axes.

    Examples:
        >>> import pandas as pd
        >>> from smsc_mip.bench import plot_profile
        >>> runs = pd.DataFrame({"profile": ["search", "highs"], "seconds": [1.0, 3.0]})
        >>> ax = plot_profile(runs.assign(instance="made up", eps=0.0, seed=0, solved=True))
        >>> ax.get_xlabel()
        'time, as a multiple of the fastest'
    """
    ratios = performance_ratios(runs)
    ax = prepared(ax, "time, as a multiple of the fastest", f"share of {len(ratios)} cases solved")
    end = 1.5 * ratios.to_numpy(float).max(initial=2, where=np.isfinite(ratios.to_numpy(float)))
    for place, (name, own) in enumerate(ratios.items()):
        steps = np.unique([1.0, *own[own < np.inf], end])
        shares = np.searchsorted(np.sort(own), steps, side="right") / len(own)
        style = {**series(place, 0.7), "linestyle": _DASHES[place % len(_DASHES)]}
        ax.step(steps, shares, where="post", label=name, markevery=slice(-1), **style)
    ax.set(xscale="log", xlim=(0.95, end), ylim=(-0.03, 1.03))
    if end < 20:
        ax.xaxis.set_minor_formatter("{x:g}")
    ax.xaxis.set_major_formatter("{x:,g}")
    ax.yaxis.set_major_formatter("{x:.0%}")
    add_legend(ax, loc="upper left", bbox_to_anchor=(1, 1), handlelength=3)
    return ax


def save_profile(runs: pd.DataFrame, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.4), layout="constrained")
    plot_profile(runs, figure.subplots())
    with replacing(path) as scratch:
        figure.savefig(scratch, dpi=150)
