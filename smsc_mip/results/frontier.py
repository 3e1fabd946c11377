"""The trade-off between f and g."""

from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import pandas as pd

from smsc_mip.arguments import number
from smsc_mip.errors import InputError
from smsc_mip.results.base import Series, Status
from smsc_mip.results.result import CoverResult
from smsc_mip.results.wording import counted
from smsc_mip.tolerances import cover_floor

_UNPROVEN = "The best sets found beyond the proven points, which may yet be beaten:"


@dataclass(frozen=True, kw_only=True, repr=False)
class Frontier(Series[CoverResult]):
    """The best trade-offs between f and g, as a sequence of points. `frontier` returns one.

    OPT_g is the most that g can be on any allowed set.

    Attributes:
        points: A `CoverResult` for each proven point, in order of rising g and falling f. A point's
            `beta` is its g divided by OPT_g.
        unproven: After an early stop, the best sets found beyond the last point. A better set may
            exist, but none with as much g has an f above the set's `bound`. Their `beta` is their g
            divided by the best g seen.
        status: What the run established, as a `Status`.
        oracle: The name of the oracle that ran.
        eps: The relative gap that was accepted in f.
        betas: The shares of OPT_g that were asked for, or None for the whole frontier.
        cover_optimum: OPT_g, or None if the run stopped before proving it.
        cover_step: A number of which every value of g is a whole multiple, or 0 if none is known.
        solver_runs: How many times a solver was called.
        evaluations: How many values and gains of the functions were worked out.
        seconds: How long the call took.
        kind: The name of this type of result in saved files.

    Examples:
        >>> curve = sm.frontier(sm.Modular([9, 6, 1]), sm.Modular([1, 3, 4]), k=1)
        >>> len(curve), curve[0].selected, curve.cover_optimum
        (3, (0,), 4.0)
        >>> curve.to_frame()["beta"].tolist()
        [0.25, 0.75, 1.0]
    """

    kind: ClassVar[str] = "frontier"

    points: tuple[CoverResult, ...]
    unproven: tuple[CoverResult, ...] = ()
    status: Status
    oracle: str
    eps: float
    betas: tuple[float, ...] | None
    cover_optimum: float | None
    cover_step: float
    solver_runs: int
    evaluations: int
    seconds: float = field(compare=False)

    @property
    def _rows(self) -> tuple[CoverResult, ...]:
        return self.points

    def at(self, beta: float) -> CoverResult:
        """Look up the point of largest f among those whose g reaches a share of the best g.

        Args:
            beta: The share, from 0 to 1.

        Returns:
            That point.

        Raises:
            InputError: `beta` is not among the `betas` asked for, or the run stopped short of it.

        Examples:
            >>> curve = sm.frontier(sm.Modular([9, 6, 1]), sm.Modular([1, 3, 4]), k=1)
            >>> curve.at(0.5).selected
            (1,)
        """
        beta = number(beta, "beta", high=1)
        if self.betas is not None and all(abs(beta - asked) > 1e-12 for asked in self.betas):
            raise InputError(f"beta = {beta:g} is not among the thresholds of this frontier")
        floor = cover_floor(beta, self.cover_optimum or 0.0, self.cover_step)
        finished = bool(self.points) and not self.partial
        # At β = 1 only the last point will do, though a huge saving may not show how they differ.
        for point in () if beta == 1 and finished else self.points:
            if isinstance(point.cover_value, float) and point.cover_value >= floor:
                return point
        if finished:
            return self.points[-1]
        hint = "; its `unproven` holds the best sets found there" * bool(self.unproven)
        raise InputError(f"this partial frontier stops short of beta = {beta:g}{hint}")

    def to_frame(self) -> pd.DataFrame:
        """Return a DataFrame with a row for each proven point."""
        return self._frame("beta", "value", "cover_value", "bound", "gap", "status", "selected")

    def unproven_frame(self) -> pd.DataFrame:
        """Return the sets in `unproven` as a DataFrame, with the columns of `to_frame()`.

        It has no rows unless the run was stopped early.
        """
        return replace(self, points=self.unproven).to_frame()

    def plot(self, ax: Any = None) -> Any:
        """Draw the best f at each level of g. This needs matplotlib.

        Args:
            ax: The matplotlib Axes to draw on. By default they are those of a new figure.

        Returns:
            The Axes.
        """
        from smsc_mip.plots import plot_frontier

        return plot_frontier(self, ax=ax)

    def _headline(self) -> str:
        name = "Partial frontier" if self.partial else "Frontier"
        more = f" and {len(self.unproven)} unproven" * bool(self.unproven)
        return f"{name}, {self.status}: {counted(len(self), 'point')}{more} in {self.seconds:.3g} s"

    def _tables(self) -> list[tuple[str, pd.DataFrame]]:
        tables = super()._tables()
        if self.unproven:
            tables.append((_UNPROVEN, replace(self, points=self.unproven)._shown()))
        return tables

    def _shown(self) -> pd.DataFrame:
        frame = super()._shown().round({"beta": 4})
        return frame.rename(columns={"value": "f", "cover_value": "g"})

    def _notes(self) -> list[str]:
        reading = "Going down, g rises and f gets worse. beta is g as a share of the best g."
        return [reading] * bool(self.points or self.unproven) + super()._notes()
