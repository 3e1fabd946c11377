"""What one more item buys: the best value for each k, beside greedy's."""

from __future__ import annotations

from typing import TYPE_CHECKING

from smsc_mip.errors import InputError
from smsc_mip.plots.style import GREY, INK, add_legend, prepared, series
from smsc_mip.results import ByK, Status

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_by_k(curve: ByK, ax: Axes | None = None) -> Axes:
    """Draw the best value for each number of items k, beside greedy's value.

    An objective built from costs is drawn as its cost. Unless every result is proven optimal, the
    bounds are drawn too.

    Args:
        curve: The result of `by_k`.
        ax: The matplotlib Axes to draw on. By default they are those of a new figure.

    Returns:
        The Axes. Save the picture with `ax.figure.savefig(path)`.

    Raises:
        InputError: `curve` is another kind of result.

    Examples:
        >>> from smsc_mip.plots import plot_by_k
        >>> ax = plot_by_k(sm.by_k(sm.Modular([4, 2, 1]), [1, 2, 3]))
        >>> ax.get_xlabel()
        'k, the number of items'
    """
    if not isinstance(curve, ByK):
        raise InputError(f"plot_by_k takes the result of by_k, not {type(curve).__name__}")
    table = curve.to_frame().drop_duplicates("k").sort_values("k")
    in_costs = "cost" in table
    best, bound, greedy = (
        ("cost", "cost_bound", "greedy_cost") if in_costs else ("value", "bound", "greedy")
    )
    ax = prepared(ax, "k, the number of items", "cost" if in_costs else "f, the objective")
    proven = all(result.status is Status.OPTIMAL for result in curve)
    label = "optimum" if proven else "best found"
    ax.plot(table["k"], table[best], ".-", color=INK, linewidth=1.2, label=label)
    ax.plot(table["k"], table[greedy], linewidth=0.8, label="greedy", **series(0, scale=0.8))
    if not proven:
        ax.plot(table["k"], table[bound], color=GREY, linestyle="--", label="proven bound")
    ax.locator_params(axis="x", integer=True)
    add_legend(ax, loc="best")
    return ax
