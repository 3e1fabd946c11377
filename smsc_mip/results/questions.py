"""What `min_cover`, `maximin`, `alternatives` and `by_k` return."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

import pandas as pd

from smsc_mip.arguments import whole
from smsc_mip.errors import InputError
from smsc_mip.results.base import Selection, Series, Status
from smsc_mip.results.result import Result
from smsc_mip.results.wording import at_most, counted, figure


@dataclass(frozen=True, kw_only=True, repr=False)
class MinCoverResult(Selection):
    """A set that reaches a target, with a proven bound on the least price. `min_cover` returns one.

    The fields about clients are None unless the objective was built from costs.

    Attributes:
        selected: The labels of the chosen items, in the order of `f.items`. There are none if the
            target needs none.
        value: The objective's value of that set.
        price: The number of its items, or the total of their costs.
        price_bound: A proven lower bound on the price of any allowed set that reaches the target.
        target: The value that was to be reached, however it was asked for.
        share: The share that was asked for, or None if `target` itself was given.
        guarantee: For the greedy oracle, the price is at most this many times the least. It is None
            for other oracles, and under `constraints`.
        status: What the run established, as a `Status`.
        eps: The relative gap that was accepted in the price.
        oracle: The name of the oracle that ran.
        cost: The clients' total cost, which is not the items' price.
        clients: How many clients there are.
        unserved_clients: How many of them have no chosen item in reach.
        unserved_cost: What those are charged, which is part of `cost`.
        solver_runs: How many times a solver was called.
        evaluations: How many values and gains of the functions were worked out.
        nodes: How many nodes the search trees had, the solver's included, or None if unknown.
        seconds: How long the call took.
        trace: A DataFrame with a row for each round of the solve.
        kind: The name of this type of result in saved files.

    Examples:
        >>> result = sm.min_cover(sm.Modular([5, 3, 2]), share=0.8)
        >>> result.selected, result.price, result.price_bound
        ((0, 1), 2.0, 2.0)
    """

    kind: ClassVar[str] = "min_cover"

    price: float
    price_bound: float
    target: float
    share: float | None
    guarantee: float | None

    @property
    def gap(self) -> float:
        """The largest share of the price that a better set could save, 1 − price_bound / price."""
        return 1.0 - self.price_bound / self.price if self.price > self.price_bound else 0.0

    def _claims(self) -> list[tuple[str, str]]:
        target = figure(self.target)
        if self.share is not None:
            target += f", which is {100 * self.share:.10g}% of what all the allowed items give"
        count = counted(len(self.selected), "item")
        price = count if self.price == len(self.selected) else f"{figure(self.price)}, for {count}"
        lines = [("price", price)]
        if self.status is not Status.OPTIMAL:
            lines.append(
                (
                    "bound",
                    "no choice that reaches the target has a price under "
                    + figure(self.price_bound),
                )
            )
        lines.append(("value", f"{figure(self.value)} reaches the target of {target}"))
        if self.cost is not None:
            lines += [("cost", figure(self.cost)), *self._unserved()]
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
    """A chosen set and its value for each of several functions. `maximin` returns one.

    It has all the fields of `Result`, with these additions and changes.

    Attributes:
        values: Each function's value of the set, in the functions' order.
        value: The least of them.
        bound: A proven upper bound on that least value, over all allowed sets.
        cost: The largest of the functions' costs, if all are built from costs and charge the same
            for serving nobody. Otherwise it is None.

    Examples:
        >>> result = sm.maximin([sm.Modular([9, 0, 4]), sm.Modular([0, 9, 3])], k=1)
        >>> result.values, result.value
        ((4.0, 3.0), 3.0)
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
    """A sequence of good sets, in order of falling value. `alternatives` returns one.

    Attributes:
        results: A `Result` for each set. Its `bound` is on the sets that differ enough from all
            those before it.
        status: Why the run stopped early, or else the weakest status of the results.
        k: The number of items in each set, or None if the side constraints set it.
        differ: Each set holds at least this many items that any one earlier set lacks.
        asked: How many sets were asked for, as `count`.
        oracle: The name of the oracle that ran.
        eps: The relative gap that was accepted for each set.
        solver_runs: How many times a solver was called.
        evaluations: How many values and gains of the functions were worked out.
        seconds: How long the call took.
        kind: The name of this type of result in saved files.

    Examples:
        >>> plans = sm.alternatives(sm.Modular([4, 2, 1]), k=2, count=5)
        >>> [plan.selected for plan in plans], plans.asked
        ([(0, 1), (0, 2), (1, 2)], 5)
    """

    kind: ClassVar[str] = "alternatives"

    k: int | None
    differ: int
    asked: int

    def to_frame(self) -> pd.DataFrame:
        """Return a DataFrame with a row for each set, and its `rank` from 1."""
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
    """A sequence of results, one for each number of items k. `by_k` returns one.

    Attributes:
        results: A `Result` for each k, in the order asked.
        greedy: For each k, the value that greedy reaches by adding the best item each time. An
            entry is None where greedy found no allowed set, or was stopped.
        greedy_costs: The costs of greedy's sets. They are None unless f was built from costs.
        status: Why the run stopped early, or else the weakest status of the results.
        oracle: The name of the oracle that ran.
        eps: The relative gap that was accepted for each k.
        solver_runs: How many times a solver was called.
        evaluations: How many values and gains of the functions were worked out.
        seconds: How long the call took.
        kind: The name of this type of result in saved files.

    Examples:
        >>> curve = sm.by_k(sm.Modular([4, 2, 1]), [1, 2, 3])
        >>> [result.value for result in curve], curve.to_frame()["gain"].tolist()
        ([4.0, 6.0, 7.0], [nan, 2.0, 1.0])
    """

    kind: ClassVar[str] = "by_k"

    greedy: tuple[float | None, ...]
    greedy_costs: tuple[float | None, ...]

    def at(self, k: int) -> Result:
        """Look up the result for one size.

        Args:
            k: The number of items.

        Returns:
            The result for k items.

        Raises:
            InputError: There is no result for that size.

        Examples:
            >>> sm.by_k(sm.Modular([4, 2, 1]), [1, 2, 3]).at(2).selected
            (0, 1)
        """
        k = whole(k, "k", 1)
        for result in self:
            if result.k == k:
                return result
        raise InputError(f"there is no result for k = {k}")

    def to_frame(self) -> pd.DataFrame:
        """Return a DataFrame with a row for each k.

        Its `gain` is how much better the result for k is than that for k − 1, if both were solved.
        """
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
        """Draw the best value for each k, beside greedy's. This needs matplotlib.

        Args:
            ax: The matplotlib Axes to draw on. By default they are those of a new figure.

        Returns:
            The Axes.
        """
        from smsc_mip.plots import plot_by_k

        return plot_by_k(self, ax=ax)

    def _headline(self) -> str:
        return f"By k, {self.status}: {counted(len(self), 'size')} in {self.seconds:.3g} s"

    def _notes(self) -> list[str]:
        reading = "gain: what one more item brings. greedy: what picking one at a time reaches."
        return [reading] * bool(self.results) + super()._notes()
