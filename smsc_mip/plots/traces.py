"""How a solve closed in on its answer."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from smsc_mip.errors import InputError
from smsc_mip.plots.style import BLUE, GREY, INK, ORANGE, add_legend, prepared
from smsc_mip.results import CoverResult, Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_rounds(result: Result, ax: Axes | None = None) -> Axes:
    """The proven bound and the best value so far, by round of `maximize` or the direct method."""
    trace = _trace(result, "round", 'plot_rounds takes a result of maximize or method="direct"')
    rounds, value, bound = trace["round"], trace["value"], trace["bound"]
    ax = _counting(prepared(ax, "round", "f"))
    few = len(trace) <= 40
    ax.fill_between(rounds, value, bound, step="post", color="#f0f0f0")
    ax.step(rounds, bound, "v--" if few else "--", where="post", color=ORANGE, label="upper bound")
    ax.step(rounds, value, "o-" if few else "-", where="post", color=BLUE, label="best set so far")
    add_legend(ax)
    return ax


def plot_bisection(result: CoverResult, ax: Axes | None = None) -> Axes:
    """The interval that holds α before each step, and the verdict on its midpoint."""
    trace = _trace(result, "alpha", 'plot_bisection takes a result of method="bisection"')
    ax = _counting(prepared(ax, "step", "α, the share of the best f asked for"))
    low = trace["alpha_min"].shift(fill_value=0.0)
    high = trace["alpha_max"].shift(fill_value=1.0)
    ax.vlines(trace["step"], low, high, color="#d0d0d0", linewidth=7)
    ax.plot([], [], color="#d0d0d0", linewidth=7, label="interval before the step")
    if len(trace):
        ax.axhline(trace["alpha_min"].iloc[-1], color=GREY, linestyle=":", label="final α")
    accepted = trace["accepted"].astype(bool)
    ax.plot(trace["step"][accepted], trace["alpha"][accepted], "^", color=BLUE, label="accepted")
    ax.plot(trace["step"][~accepted], trace["alpha"][~accepted], "x", color=INK, label="not found")
    add_legend(ax, loc="lower right" if low.max() >= 0.5 else "upper right")
    return ax


def _trace(result: object, column: str, otherwise: str) -> pd.DataFrame:
    if not isinstance(result, Result) or column not in result.trace:
        raise InputError(otherwise)
    return result.trace.replace([np.inf, -np.inf], np.nan)


def _counting(ax: Axes) -> Axes:
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    return ax
