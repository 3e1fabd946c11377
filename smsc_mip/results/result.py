"""What a solve returns."""

import math
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from smsc_mip.results.base import Selection, Status
from smsc_mip.results.wording import at_least, at_most

__all__ = ["CoverResult", "Result", "Status"]


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Selection):
    """A selection, its value, and a proven upper bound on the best possible value."""

    kind: ClassVar[str] = "maximize"

    bound: float
    k: int | None
    cost_bound: float | None = None  # a proven lower bound on the least cost

    @property
    def gap(self) -> float:
        """max(0, 1 − value / bound)."""
        return max(0.0, 1.0 - self.value / self.bound) if self.bound > self.value else 0.0

    def _shown_gap(self) -> float:
        if self.cost is None or self.cost_bound is None:
            return self.gap
        if self.cost <= self.cost_bound:
            return 0.0
        return self.cost / self.cost_bound - 1 if self.cost_bound > 0 else math.inf

    def _claims(self) -> list[tuple[str, str]]:
        bound = [] if self.status is Status.OPTIMAL else [("bound", self._bound())]
        if self.cost is None:
            return [("value", f"{self.value:.10g}"), *bound]
        saving = ("value", f"{self.value:.10g}, which is the saving against serving nobody")
        return [("cost", f"{self.cost:.10g}"), *bound, *self._unserved(), saving]

    def _bound(self, rivals: str = "allowed choice") -> str:
        if self.cost is not None and self.cost_bound is not None:
            if self.cost_bound <= 0 < self.cost:
                return "nothing is proven yet about the least cost"
            limit, side = f"costs less than {self.cost_bound:.10g}", "above the least cost"
        elif math.isinf(self.bound):
            return "nothing is proven yet about the best value"
        else:
            limit, side = f"is worth more than {self.bound:.10g}", "below the best"
        gap = self._shown_gap()
        return f"no {rivals} {limit}" + f", so this one is at most {at_most(gap)} {side}" * (
            gap > 0
        )


class _Cover(NamedTuple):
    """One constraint g ≥ β·OPT_g, where OPT_g is known to lie between `best` and `bound`."""

    name: str
    beta: float
    value: float
    best: float
    bound: float

    @property
    def shortfall(self) -> float:
        return self.beta * self.best - self.value

    @property
    def required(self) -> str:
        low, high = f"{self.beta * self.best:.10g}", f"{self.beta and self.beta * self.bound:.10g}"
        return low if low == high else f"{low} or more" if high == "inf" else f"{low} to {high}"

    def warning(self) -> str:
        short = f"{'at least ' * (' ' in self.required)}{self.shortfall:.4g} short"
        return (
            f"this choice misses the constraint: {self.name} = {self.value:.10g} is {short} "
            f"of the {self.required} required"
        )

    def verdict(self, met: bool | None) -> str:
        if met or self.value >= (self.beta and self.beta * self.bound):
            verb = "meets"
        else:
            verb = "misses" if met is False and self.shortfall > 0 else "may or may not meet"
        return (
            f"{self.name} = {self.value:.10g} {verb} the {self.required} required "
            f"({100 * self.beta:.10g}% of the best possible {self.name})"
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class CoverResult(Result):
    """A result under the constraint g ≥ β·OPT_g. `bound` is on the best f that meets it.

    With several covers, `beta` and the `cover_` numbers are tuples, in the covers' order.
    """

    kind: ClassVar[str] = "solve"

    method: str
    beta: float | tuple[float, ...]
    cover_value: float | tuple[float, ...]
    cover_best: float | tuple[float, ...]  # the largest g seen: a lower bound on OPT_g
    cover_bound: float | tuple[float, ...]  # a proven upper bound on OPT_g
    cover_met: bool | None
    guarantee: tuple[float, float] | None
    oracle_calls: int

    def _covers(self) -> list[_Cover]:
        columns = (self.beta, self.cover_value, self.cover_best, self.cover_bound)
        rows = list(zip(*(c if isinstance(c, tuple) else (c,) for c in columns), strict=True))
        names = [f"g[{n}]" for n in range(1, len(rows) + 1)] if len(rows) > 1 else ["g"]
        return [_Cover(name, *row) for name, row in zip(names, rows, strict=True)]

    def _warnings(self) -> list[str]:
        if self.cover_met is not False:
            return []
        missed = [cover.warning() for cover in self._covers() if cover.shortfall > 0]
        return missed or ["this choice misses the constraint"]

    def _meaning(self) -> str:
        if self.status is Status.WITHIN_GAP and not self.cover_met:
            return "it keeps the method's guarantee, which allows a small shortfall in g"
        return super()._meaning()

    def _bound(self, rivals: str = "choice that meets the constraint") -> str:
        return super()._bound(rivals)

    def _claims(self) -> list[tuple[str, str]]:
        lines = super()._claims()
        lines += [("cover", cover.verdict(self.cover_met)) for cover in self._covers()]
        if self.guarantee and self.method == "bisection" and self.status is not Status.OPTIMAL:
            of_f, of_g = map(at_least, self.guarantee)
            best = "value" if self.cost is None else "saving"
            promise = f"at least {of_f} of the best {best}, and {of_g} of the g required"
            lines.append(("guarantee", promise))
        return [*lines, ("method", self.method)]

    def _advice(self) -> str | None:
        stopped = self.status in (Status.TIME_LIMIT, Status.INTERRUPTED)
        if self.status is Status.OPTIMAL or self.method == "direct" or stopped:
            return super()._advice()
        auto = ' and oracle="auto"' * (self.oracle == "greedy")
        aim = "best value" if self.cost is None else "least cost"
        return f'method="direct" with eps=0{auto} meets the constraint and proves the {aim}'
