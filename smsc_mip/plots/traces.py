"""How a solve closed in on its answer."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from smsc_mip.errors import InputError
from smsc_mip.plots.style import BLUE, GREY, INK, ORANGE, add_legend, prepared
from smsc_mip.results import CoverResult, Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_HEIGHT = 100.0  # on the stretched axis: far outside the picture, and safe from overflow


def plot_rounds(result: Result, ax: Axes | None = None) -> Axes:
    """Draw the proven bound and the best value so far, after each round of a solve.

    Args:
        result: A result of `maximize`, or of `solve` with `method="direct"`.
        ax: The matplotlib Axes to draw on. By default they are those of a new figure.

    Returns:
        The Axes.

    Raises:
        InputError: The result has no rounds in its `trace`, as it came from another method.

    Examples:
        >>> from smsc_mip.plots import plot_rounds
        >>> plot_rounds(sm.maximize(sm.Modular([3, 5, 4]), k=2)).get_xlabel()
        'round'
    """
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
    """Draw how the bisection closed in on α, the share of the best f that it asks for.

    Each step shows the interval that held α, and whether a set was found for its midpoint. The axis
    is logarithmic in the distance from the final α, so the last steps show too.

    Args:
        result: A result of `solve` with `method="bisection"`.
        ax: The matplotlib Axes to draw on. By default they are those of a new figure.

    Returns:
        The Axes.

    Raises:
        InputError: The result has no steps of the bisection in its `trace`.

    Examples:
        >>> from smsc_mip.plots import plot_bisection
        >>> result = sm.solve(sm.Modular([9, 6, 1]), sm.Modular([1, 3, 4]), k=1, beta=0.5)
        >>> plot_bisection(result).get_xlabel()
        'step'
    """
    trace = _trace(result, "alpha", 'plot_bisection takes a result of method="bisection"')
    ax = _counting(prepared(ax, "step", "α, the share of the best f asked for"))
    low = trace["alpha_min"].shift(fill_value=0.0)
    high = trace["alpha_max"].shift(fill_value=1.0)
    ax.vlines(trace["step"], low, high, color="#d0d0d0", linewidth=7)
    ax.plot([], [], color="#d0d0d0", linewidth=7, label="interval before the step")
    if len(trace):
        final = trace["alpha_min"].iloc[-1]
        ax.axhline(final, color=GREY, linestyle=":", label=f"final α = {final:.9g}")
        _magnify(ax, final, (high - low).iloc[-1])
    accepted = trace["accepted"].astype(bool)
    ax.plot(trace["step"][accepted], trace["alpha"][accepted], "^", color=BLUE, label="accepted")
    ax.plot(trace["step"][~accepted], trace["alpha"][~accepted], "x", color=INK, label="not found")
    add_legend(ax, loc="lower right" if low.max() >= 0.5 else "upper right")
    return ax


def _magnify(ax: Axes, final: float, width: float) -> None:
    """Stretch the axis around the final α, until an interval of this width is plain to see."""
    unit = width / 8

    def stretched(alpha: Any) -> Any:
        return np.arcsinh((alpha - final) / unit)

    def restored(height: Any) -> Any:
        return final + unit * np.sinh(np.clip(height, -_MOST_HEIGHT, _MOST_HEIGHT))

    ax.set_yscale("function", functions=(stretched, restored))
    bottom, top = stretched(np.array([0.0, 1.0]))
    ax.set_ylim(*restored(np.array([bottom, top]) + np.array([-0.04, 0.04]) * (top - bottom)))
    decades = int(-np.log10(width))
    ticks = {final: "final"}
    for power in range(1, decades + 1, 1 + decades // 6):
        for sign, alpha in ("+", final + 10.0**-power), ("-", final - 10.0**-power):
            if 0 <= alpha <= 1:
                ticks[alpha] = f"${sign}10^{{-{power}}}$"
    for end in (0.0, 1.0):
        if min(abs(stretched(end) - stretched(tick)) for tick in ticks) > (top - bottom) / 20:
            ticks[end] = f"{end:g}"
    ax.set_yticks(list(ticks), list(ticks.values()))


def _trace(result: object, column: str, otherwise: str) -> pd.DataFrame:
    if not isinstance(result, Result) or column not in result.trace:
        raise InputError(otherwise)
    return result.trace.replace([np.inf, -np.inf], np.nan)


def _counting(ax: Axes) -> Axes:
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    return ax
