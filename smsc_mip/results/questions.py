"""What `min_cover`, `maximin`, `alternatives` and `by_k` return."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

import pandas as pd

from smsc_mip.arguments import whole
from smsc_mip.errors import InputError
from smsc_mip.results.base import Selection, Series, Status
from smsc_mip.results.result import Result
from smsc_mip.results.wording import at_most, counted


@dataclass(frozen=True, kw_only=True, repr=False)
class MinCoverResult(Selection):
    """A set whose `value` reaches `target`, its `price`, and a proven lower bound on the least.

    The price is the number of items, or the total of their costs.

    Example:
        >>> import smsc_mip as sm
        >>> result = sm.min_cover(sm.Modular([5, 3, 2]), share=0.8)
        >>> result.selected, result.price, result.price_bound
        ((0, 1), 2.0, 2.0)
    """

    kind: ClassVar[str] = "min_cover"

    price: float
    price_bound: float
    target: float  # the value that was to be reached, however it was asked for
    share: float | None  # None where `target` itself was given
    guarantee: float | None  # for the greedy oracle: the price is at most so many times the least

    @property
    def gap(self) -> float:
        """1 − price_bound / price."""
        return 1.0 - self.price_bound / self.price if self.price > self.price_bound else 0.0

    def _claims(self) -> list[tuple[str, str]]:
        target = f"{self.target:.10g}"
        if self.share is not None:
            target += f", which is {100 * self.share:.10g}% of what all the allowed items give"
        count = counted(len(self.selected), "item")
        price = count if self.price == len(self.selected) else f"{self.price:.10g}, for {count}"
        lines = [("price", price)]
        if self.status is not Status.OPTIMAL:
            lines.append(
                (
                    "bound",
                    f"no choice that reaches the target has a price under {self.price_bound:.10g}",
                )
            )
        lines.append(("value", f"{self.value:.10g} reaches the target of {target}"))
        if self.cost is not None:
            lines += [("cost", f"{self.cost:.10g}"), *self._unserved()]
        if self.guarantee and self.status is not Status.OPTIMAL:
            ratio = f"{at_most(self.guarantee - 1)} above the least, by Wolsey's ratio"
            lines.append(("guarantee", f"the price is at most {ratio}"))
        return lines

    def _meaning(self) -> str:
        if self.status is Status.OPTIMAL:
            return "it is proven that no choice reaches the target at a lower price"
        return super()._meaning()


@dataclass(frozen=True, kw_only=True, repr=False)
class MaximinResult(Result):
    """`values` holds each function's value, and `value` the least, which `bound` is a bound on.

    Where the functions are made of costs and all charge the same for serving nobody, `cost` is
    the largest of their costs.

    Example:
        >>> import smsc_mip as sm
        >>> sm.maximin([sm.Modular([9, 0, 4]), sm.Modular([0, 9, 3])], k=1).values
        (4.0, 3.0)
    """

    kind: ClassVar[str] = "maximin"

    values: tuple[float, ...]

    def _claims(self) -> list[tuple[str, str]]:
        shown = ", ".join(f"{value:.7g}" for value in self.values[:100])
        worst = self.values.index(min(self.values)) + 1
        each = (
            f"{shown}{', …' * (len(self.values) > 100)}; the worst, number {worst}, is what counts"
        )
        lines = [*super()._claims(), ("values", each)]
        if self.oracle == "greedy" and self.status is not Status.OPTIMAL:
            lines.append(("guarantee", "only the bound, as greedy has no ratio for max-min"))
        return lines

    def _meaning(self) -> str:
        if self.status is Status.OPTIMAL:
            return "it is proven that no allowed choice does better for its worst function"
        return super()._meaning()


@dataclass(frozen=True, kw_only=True, repr=False)
class _Results(Series[Result]):
    """Results of one call. Each has its own status, bound and share of the work."""

    results: tuple[Result, ...]
    status: Status  # why it stopped early, or else the weakest of the results' own
    oracle: str
    eps: float
    solver_runs: int
    evaluations: int
    seconds: float = field(compare=False)

    @property
    def _rows(self) -> tuple[Result, ...]:
        return self.results


@dataclass(frozen=True, kw_only=True, repr=False)
class Alternatives(_Results):
    """Results by falling value. Each one's bound is on the sets that differ enough from all before.

    Example:
        >>> import smsc_mip as sm
        >>> [plan.selected for plan in sm.alternatives(sm.Modular([4, 2, 1]), k=2, count=5)]
        [(0, 1), (0, 2), (1, 2)]
    """

    kind: ClassVar[str] = "alternatives"

    k: int | None
    differ: int
    asked: int  # the argument `count`

    def to_frame(self) -> pd.DataFrame:
        """A row per set, with its `rank` from 1."""
        frame = self._frame("value", "bound", "gap", "status", "selected")
        frame.insert(0, "rank", range(1, len(self) + 1))
        return frame

    def _headline(self) -> str:
        text = f"Alternatives, {self.status}: {len(self)} of {self.asked} in {self.seconds:.3g} s"
        if len(self) < self.asked and not self.partial:
            text += "; greedy found no more" if self.oracle == "greedy" else "; no more exist"
        return text

    def _notes(self) -> list[str]:
        apart = (
            f"Each row has at least {counted(self.differ, 'item')} that any one row above it lacks."
        )
        return [apart] * (len(self) > 1) + super()._notes()


@dataclass(frozen=True, kw_only=True, repr=False)
class ByK(_Results):
    """A result for each k, in the order asked, and what greedy reaches with as many items.

    Example:
        >>> import smsc_mip as sm
        >>> curve = sm.by_k(sm.Modular([4, 2, 1]), [1, 2, 3])
        >>> [result.value for result in curve], curve.at(2).selected
        ([4.0, 6.0, 7.0], (0, 1))
    """

    kind: ClassVar[str] = "by_k"

    greedy: tuple[float | None, ...]  # None where greedy found no allowed set, or was stopped
    greedy_costs: tuple[float | None, ...]  # the same sets' costs, for an objective of costs

    def at(self, k: int) -> Result:
        """The result for k items. Raises InputError if there is none."""
        k = whole(k, "k", 1)
        for result in self:
            if result.k == k:
                return result
        raise InputError(f"there is no result for k = {k}")

    def to_frame(self) -> pd.DataFrame:
        """A row per k. Its `gain` is what the kth item adds, where k − 1 was solved too."""
        frame = self._frame("k", "value", "bound", "gap", "status", "selected")
        # A huge saving rounds away what the costs still show.
        worth = {own.k: own.value if own.cost is None else -own.cost for own in self}
        gains = [worth[k] - worth.get(k - 1, float("nan")) for k in frame["k"]]
        extra = {"gain": gains, "greedy": self.greedy}
        if "cost" in frame:
            extra["greedy_cost"] = self.greedy_costs
        for name, column in extra.items():
            frame.insert(len(frame.columns) - 4, name, pd.Series(column, dtype=float))
        return frame

    def plot(self, ax: Any = None) -> Any:
        """Draw the curve beside greedy's with matplotlib, and return the Axes."""
        from smsc_mip.plots import plot_by_k

        return plot_by_k(self, ax=ax)

    def _headline(self) -> str:
        return f"By k, {self.status}: {counted(len(self), 'size')} in {self.seconds:.3g} s"

    def _notes(self) -> list[str]:
        reading = "gain: what one more item brings. greedy: what picking one at a time reaches."
        return [reading] * bool(self.results) + super()._notes()
