"""The trade-off between f and g."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar

import pandas as pd

from smsc_mip.arguments import number
from smsc_mip.errors import InputError
from smsc_mip.output import StrPath, write_csv
from smsc_mip.results.encoding import FORMAT, Document, encode
from smsc_mip.results.printing import escaped
from smsc_mip.results.result import CoverResult, Status
from smsc_mip.tolerances import cover_floor


@dataclass(frozen=True, kw_only=True, repr=False)
class Frontier(Document):
    """Points in order of rising g and falling f. Each point's `beta` is its g / OPT_g."""

    kind: ClassVar[str] = "frontier"

    points: tuple[CoverResult, ...]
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
    def partial(self) -> bool:
        """Did a time limit or Ctrl-C leave points out? Those present are still proven."""
        return self.status in (Status.TIME_LIMIT, Status.INTERRUPTED)

    def __len__(self) -> int:
        return len(self.points)

    def __iter__(self) -> Iterator[CoverResult]:
        return iter(self.points)

    def __getitem__(self, place: int) -> CoverResult:
        return self.points[place]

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
        raise InputError(f"this partial frontier stops short of beta = {beta:g}")

    def to_frame(self) -> pd.DataFrame:
        """A row per point."""
        columns = ["beta", "value", "cover_value", "bound", "gap", "status", "selected"]
        if self.points and self.points[0].cost is not None:
            columns[2:2] = ["cost", "cost_bound"]
        rows = [[getattr(point, name) for name in columns] for point in self.points]
        return pd.DataFrame(rows, columns=columns).astype({"status": str})

    def to_csv(self, path: StrPath) -> None:
        """Write `to_frame()`, with each selection as a JSON list."""
        selections = [self._dumps(point.to_dict()["selected"]) for point in self.points]
        write_csv(path, self.to_frame().assign(selected=selections))

    def plot(self, ax: Any = None) -> Any:
        """Draw the frontier with matplotlib, and return the Axes."""
        from smsc_mip.plots import plot_frontier

        return plot_frontier(self, ax=ax)

    def to_dict(self) -> dict[str, Any]:
        data = {entry.name: encode(getattr(self, entry.name)) for entry in fields(self)}
        return {"format": FORMAT, "kind": self.kind, **data, "partial": self.partial}

    def summary(self) -> str:
        if not self.points:
            return self._headline()
        table = self.to_frame().to_string(index=False, max_colwidth=60)
        return f"{self._headline()}\n{escaped(table)}"

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return f"<p>{self._headline()}</p>{self.to_frame().to_html(index=False)}"

    def _headline(self) -> str:
        name = "Partial frontier" if self.partial else "Frontier"
        return f"{name}, {self.status}: {len(self)} points in {self.seconds:.3g} s"
