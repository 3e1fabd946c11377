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
    """Points in order of rising g and falling f. Each point's `beta` is its g / OPT_g.

    Where a run is stopped early, `unproven` holds the best sets found beyond the last of `points`.
    A better set may exist, but none with as much g has an f above the set's `bound`. Their `beta`
    is their g over the best g seen.
    """

    kind: ClassVar[str] = "frontier"

    points: tuple[CoverResult, ...]
    unproven: tuple[CoverResult, ...] = ()
    status: Status
    oracle: str
    eps: float
    betas: tuple[float, ...] | None  # the thresholds asked for, or None for all
    cover_optimum: float | None  # OPT_g, or None if the run stopped before proving it
    cover_step: float  # the grid on which g's values lie, or 0
    solver_runs: int
    evaluations: int
    seconds: float = field(compare=False)

    @property
    def _rows(self) -> tuple[CoverResult, ...]:
        return self.points

    def at(self, beta: float) -> CoverResult:
        """The point of largest f among those with g ≥ β·OPT_g."""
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
        """A row per point."""
        return self._frame("beta", "value", "cover_value", "bound", "gap", "status", "selected")

    def unproven_frame(self) -> pd.DataFrame:
        """The sets in `unproven`, with the columns of `to_frame`.

        Returns:
            A row per set. There are none unless the run was stopped early.

        Example:
            >>> import smsc_mip as sm
            >>> len(sm.frontier(sm.Modular([1, 2]), sm.Modular([2, 1]), k=1).unproven_frame())
            0
        """
        return replace(self, points=self.unproven).to_frame()

    def plot(self, ax: Any = None) -> Any:
        """Draw the frontier with matplotlib, and return the Axes."""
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
