"""What a solve returns."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field, fields
from enum import StrEnum
from html import escape
from typing import Any, ClassVar

import pandas as pd

from smsc_mip.arguments import some
from smsc_mip.results.encoding import FORMAT, Document, encode, encode_label
from smsc_mip.results.printing import escaped, readable


class Status(StrEnum):
    """What a run established."""

    OPTIMAL = "optimal"
    WITHIN_GAP = "within_gap"
    HEURISTIC = "heuristic"
    TIME_LIMIT = "time_limit"
    INTERRUPTED = "interrupted"


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Document):
    """A selection, its value, and a proven upper bound on the best possible value."""

    kind: ClassVar[str] = "maximize"

    selected: tuple[Hashable, ...]
    value: float
    bound: float
    status: Status
    oracle: str  # the oracle that ran; for "auto", what it picked
    eps: float
    k: int | None
    cost: float | None = None  # for an objective built from costs
    cost_bound: float | None = None  # a proven lower bound on the least cost
    clients: int | None = None  # how many clients those costs are for
    unserved_clients: int | None = None  # how many have no chosen item in reach
    unserved_cost: float | None = None  # what they are charged, which is part of `cost`
    solver_runs: int
    evaluations: int
    nodes: int | None = field(default=None, compare=False)  # of every search tree, ours or not
    seconds: float = field(compare=False)
    trace: pd.DataFrame = field(compare=False)

    @property
    def gap(self) -> float:
        """max(0, 1 − value / bound)."""
        return max(0.0, 1.0 - self.value / self.bound) if self.bound > self.value else 0.0

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON-ready data. A bound that was never established is None."""
        data = {entry.name: encode(getattr(self, entry.name)) for entry in fields(self)}
        data["selected"] = [encode_label(label) for label in self.selected]
        return {"format": FORMAT, "kind": self.kind, **data, "gap": self.gap}

    def summary(self) -> str:
        """The result in a few aligned lines."""
        return "\n".join(
            f"{name:<10} {escaped(text) if name == 'selected' else readable(text)}"
            for name, text in self._lines()
        )

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        cell = '<{0} style="text-align: left">{1}</{0}>'.format
        rows = (cell("th", name) + cell("td", escape(text)) for name, text in self._lines())
        return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"

    def _lines(self) -> list[tuple[str, str]]:
        work = f"solver runs: {self.solver_runs:,}, evaluations: {self.evaluations:,}"
        return [
            ("status", str(self.status)),
            ("selected", some(self.selected, most=100)),
            *self._claims(),
            ("work", f"{self.seconds:.3g} s on {self.oracle} ({work})"),
        ]

    def _claims(self) -> list[tuple[str, str]]:
        lines = [
            ("value", f"{self.value:.10g}"),
            ("bound", f"{self.bound:.10g} (gap {self.gap:.2%})"),
        ]
        if self.cost is not None:
            lines.append(
                ("cost", f"{self.cost:.10g} (the least is at least {self.cost_bound:.10g})")
            )
        if self.unserved_clients:
            count = f"{self.unserved_clients:,} of {self.clients:,} clients"
            charge = f"{math.inf if self.unserved_cost is None else self.unserved_cost:.10g}"
            lines.append(
                ("unserved", f"{count} have no chosen site in reach; they are charged {charge}")
            )
        return lines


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
