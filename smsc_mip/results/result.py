"""What a solve returns."""

import math
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from smsc_mip.results.base import Selection, Status
from smsc_mip.results.wording import at_least, at_most, figure

__all__ = ["CoverResult", "Result", "Status"]


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Selection):
    """A chosen set, its value, and a proven bound on the best value. `maximize` returns one.

    Print it to see this in words. The fields about costs and clients are None unless the objective
    was built from costs, as by `FacilityLocation.from_costs`.

    Attributes:
        selected: The labels of the chosen items, in the order of `f.items`.
        value: The objective's value of that set.
        bound: A proven upper bound on the value of every allowed set. It is `inf` if there is none
            yet.
        status: What the run established, as a `Status`.
        k: The number of items asked for, or None if the side constraints set it.
        eps: The relative gap that was accepted. Greedy and your own oracle set their own.
        oracle: The name of the oracle that ran. For "auto", it is what was picked.
        cost: The clients' total cost.
        cost_bound: A proven lower bound on the least total cost.
        clients: How many clients there are.
        unserved_clients: How many of them have no chosen item in reach.
        unserved_cost: What those are charged, which is part of `cost`.
        solver_runs: How many times a solver was called.
        evaluations: How many values and gains of the functions were worked out.
        nodes: How many nodes the search trees had, the solver's included, or None if unknown.
        seconds: How long the call took.
        trace: A DataFrame with the value and the bound after each round of the solve.
        kind: The name of this type of result in saved files.

    Examples:
        >>> result = sm.maximize(sm.Modular({"a": 3, "b": 5, "c": 4}), k=2)
        >>> result.selected, result.value, result.bound, result.gap
        (('b', 'c'), 9.0, 9.0, 0.0)
        >>> result.to_dict()["status"]
        'optimal'
    """

    kind: ClassVar[str] = "maximize"

    bound: float
    k: int | None
    cost_bound: float | None = None

    @property
    def gap(self) -> float:
        """The most by which the value may fall short of the best, as max(0, 1 − value / bound)."""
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
            return [("value", figure(self.value)), *bound]
        saving = ("value", f"{figure(self.value)}, which is the saving against serving nobody")
        return [("cost", figure(self.cost)), *bound, *self._unserved(), saving]

    def _bound(self, rivals: str = "allowed choice") -> str:
        if self.cost is not None and self.cost_bound is not None:
            if self.cost_bound <= 0 < self.cost:
                return "nothing is proven yet about the least cost"
            limit, side = f"costs less than {figure(self.cost_bound)}", "above the least cost"
        elif math.isinf(self.bound):
            return "nothing is proven yet about the best value"
        else:
            limit, side = f"is worth more than {figure(self.bound)}", "below the best"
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
        low, high = figure(self.beta * self.best), figure(self.beta and self.beta * self.bound)
        return low if low == high else f"{low} or more" if high == "inf" else f"{low} to {high}"

    def warning(self) -> str:
        short = f"{'at least ' * (' ' in self.required)}{self.shortfall:.4g} short"
        return (
            f"this choice misses the constraint: {self.name} = {figure(self.value)} is {short} "
            f"of the {self.required} required"
        )

    def verdict(self, met: bool | None) -> str:
        if met or self.value >= (self.beta and self.beta * self.bound):
            verb = "meets"
        else:
            verb = "misses" if met is False and self.shortfall > 0 else "may or may not meet"
        return (
            f"{self.name} = {figure(self.value)} {verb} the {self.required} required "
            f"({100 * self.beta:.10g}% of the best possible {self.name})"
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class CoverResult(Result):
    """A chosen set under the constraint g ≥ beta × OPT_g. `solve` returns one.

    OPT_g is the most that g can be on any allowed set. This has all the fields of `Result`, and
    those below. With a list of covers, `beta`, `cover_value`, `cover_best` and `cover_bound` are
    tuples in the covers' order.

    Attributes:
        bound: A proven upper bound on f over the sets that meet the constraint. A set that misses
            the constraint can have a `value` above it.
        method: The method that was asked for.
        beta: The share of OPT_g that was required.
        cover_value: The value of g on the chosen set.
        cover_best: The largest g that was seen, which is a lower bound on OPT_g.
        cover_bound: A proven upper bound on OPT_g.
        cover_met: Whether the set meets every cover. It is None if the bounds on OPT_g cannot tell.
        guarantee: A pair of shares, or None if the run promises none. The set has at least the
            first share of the best f under the constraint, and the second share of the g required.
        oracle_calls: How many problems were put to the oracle. For the bisection, this is 2 plus
            its steps.
        trace: A DataFrame with a row for each round or step of the method.

    Examples:
        >>> f = sm.Modular({"a": 9, "b": 6, "c": 1})
        >>> g = sm.Modular({"a": 1, "b": 3, "c": 4})
        >>> result = sm.solve(f, g, k=1, beta=0.5, eps=0, method="direct")
        >>> result.selected, result.cover_value, result.cover_best, result.cover_met
        (('b',), 3.0, 4.0, True)
    """

    kind: ClassVar[str] = "solve"

    method: str
    beta: float | tuple[float, ...]
    cover_value: float | tuple[float, ...]
    cover_best: float | tuple[float, ...]
    cover_bound: float | tuple[float, ...]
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
