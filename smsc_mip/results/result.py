"""What a solve returns."""

from dataclasses import dataclass
from typing import ClassVar

from smsc_mip.results.base import Selection, Status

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

    def _claims(self) -> list[tuple[str, str]]:
        lines = [
            ("value", f"{self.value:.10g}"),
            ("bound", f"{self.bound:.10g} (gap {self.gap:.2%})"),
        ]
        if self.cost is not None:
            lines.append(
                ("cost", f"{self.cost:.10g} (the least is at least {self.cost_bound:.10g})")
            )
        return lines + self._unserved()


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

    def _claims(self) -> list[tuple[str, str]]:
        columns = (self.beta, self.cover_value, self.cover_best, self.cover_bound)
        covers = zip(*(c if isinstance(c, tuple) else (c,) for c in columns), strict=True)
        promise = "none"
        if self.guarantee:
            promise = "f ≥ {:.4g}·f(S*) and g ≥ {:.4g}·β·OPT_g".format(*self.guarantee)
        return [
            *super()._claims(),
            *self._cost_advice(),
            *(("cover", self._verdict(*cover)) for cover in covers),
            ("guarantee", promise),
            ("method", f"{self.method} (oracle calls: {self.oracle_calls})"),
        ]

    def _cost_advice(self) -> list[tuple[str, str]]:
        if self.method != "bisection" or self.cost is None or self.status is Status.OPTIMAL:
            return []
        return [
            ("", 'eps applies to the saving here; method="direct" with eps=0 proves the least cost')
        ]

    def _verdict(self, beta: float, value: float, best: float, bound: float) -> str:
        low, high = f"{beta * best:.7g}", f"{beta and beta * bound:.7g}"
        needed = f"β·OPT_g = {low}" if low == high else f"β·OPT_g, between {low} and {high}"
        if self.cover_met:
            return f"g = {value:.7g} meets {needed}"
        if self.cover_met is None or value >= beta * best:
            return f"g = {value:.7g} may or may not meet {needed}"
        short = f"{'' if low == high else 'at least '}{beta * best - value:.4g}"
        return f'g = {value:.7g} misses {needed}, by {short}; method="direct" would not'
