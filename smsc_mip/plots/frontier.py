"""The trade-off between f and g, with methods' answers on it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from smsc_mip.errors import InputError
from smsc_mip.plots.style import GREY, INK, add_legend, prepared, series
from smsc_mip.results import CoverResult, Frontier
from smsc_mip.results.comparison import Answer, Comparison

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_frontier(
    frontier: Frontier,
    answers: Comparison | Mapping[str, CoverResult | Answer] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the best f at each level of g, and mark other answers against it.

    Args:
        frontier: The result of `frontier`.
        answers: The answers to mark. Give the result of `compare`, or a mapping from names to
            results of `solve`.
        ax: The matplotlib Axes to draw on. By default they are those of a new figure.

    Returns:
        The Axes.

    Raises:
        InputError: `frontier` is another kind of result, or an answer has no single value of g.

    Examples:
        >>> from smsc_mip.plots import plot_frontier
        >>> f, g = sm.Modular([9, 6, 1]), sm.Modular([1, 3, 4])
        >>> ax = plot_frontier(sm.frontier(f, g, k=1), {"mine": sm.solve(f, g, k=1, beta=0.5)})
        >>> [text.get_text() for text in ax.get_legend().get_texts()]
        ['exact frontier', 'mine']
    """
    if not isinstance(frontier, Frontier):
        raise InputError(f"plot_frontier takes a frontier, not {type(frontier).__name__}")
    marks = _marks({} if answers is None else answers)
    ax = prepared(ax, "g, the cover", "f, the objective")
    points = frontier.to_frame()
    ax.plot(
        points["cover_value"], points["value"], ".-",
        drawstyle="steps-pre", color=INK, linewidth=1.2, label=_name(frontier),
    )  # fmt: skip
    if frontier.unproven:
        rest = frontier.unproven_frame()
        label = "best found, not proven"
        ax.plot(rest["cover_value"], rest["value"], "o", color=GREY, fillstyle="none", label=label)
    if isinstance(answers, Comparison) and answers.beta and frontier.cover_optimum:
        label = f"g required at β = {answers.beta:g}"
        ax.axvline(answers.beta * frontier.cover_optimum, color=GREY, linestyle="--", label=label)
    for place, (name, (g, f)) in enumerate(marks.items()):
        ax.plot(g, f, linestyle="none", label=name, **series(place))
    add_legend(ax, loc="best", labelspacing=0.7)
    return ax


def _name(frontier: Frontier) -> str:
    name = f"frontier within {frontier.eps:g}" if frontier.eps else "exact frontier"
    if frontier.betas is not None:
        name += ", at the β asked for"
    return f"{name} (partial)" if frontier.partial else name


def _marks(answers: object) -> dict[str, tuple[float, float]]:
    if isinstance(answers, Comparison):
        answers = {answer.method: answer for answer in answers}
    if not isinstance(answers, Mapping):
        raise InputError("answers must be a comparison, or a mapping from names to results")
    for name, answer in answers.items():
        if not isinstance(getattr(answer, "cover_value", None), float):
            raise InputError(f"the answer {name!r} has no single value of g to plot")
    return {str(name): (answer.cover_value, answer.value) for name, answer in answers.items()}
