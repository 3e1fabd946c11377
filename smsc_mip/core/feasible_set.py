"""Which sets may be selected: the size, forced and barred items, and linear side constraints."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from smsc_mip.arguments import some, whole
from smsc_mip.arrays import Floats, Indices, Mask, indicator, others
from smsc_mip.constraints import Budget, Constraint, Quota
from smsc_mip.core.linear_rows import rows_of
from smsc_mip.data.labels import selection
from smsc_mip.data.vectors import vector_for
from smsc_mip.errors import InfeasibleError, InputError
from smsc_mip.labels import Labels

_SUMMING = 1e-14  # added to a limit, relative to its size, so that 0.1 + 0.2 ≤ 0.3


@dataclass(frozen=True)
class FeasibleSet:
    """A set holds all of `include`, otherwise only `free` items, and has costs @ x ≤ limits."""

    k: int | None
    most: int  # the largest size: k, or what the budgets allow
    include: Indices
    free: Indices
    costs: Floats  # a row per inequality
    limits: Floats
    names: tuple[str, ...] = ()  # of the rows, for messages

    @property
    def n(self) -> int:
        return int(self.costs.shape[1])

    @property
    def least(self) -> int:
        return self.k or 1

    @property
    def constrained(self) -> bool:
        return len(self.limits) > 0

    @cached_property
    def is_free(self) -> Mask:
        return np.asarray(indicator(self.free, self.n) > 0)

    @cached_property
    def budgets(self) -> Indices:
        """The rows that every added item can only use up."""
        return np.flatnonzero((self.costs >= 0).all(axis=1))

    def slack(self, chosen: Indices) -> Floats:
        return np.asarray(self.limits - self.costs[:, chosen].sum(axis=1))

    def has_at_most(self, sets: float) -> bool:
        """Are there roughly so many allowed sets, or fewer?"""
        n, places = len(self.free), self.most - len(self.include)
        places = min(places, n // 2) if self.k is None else places
        ways = math.lgamma(n + 1) - math.lgamma(places + 1) - math.lgamma(n - places + 1)
        return ways <= math.log(max(sets, 0.5))

    def allows(self, chosen: Indices) -> bool:
        members = set(chosen.tolist())
        return (
            self.least <= len(members) == len(chosen) <= self.most
            and members.issuperset(self.include.tolist())
            and self.is_free[chosen].sum() == len(chosen) - len(self.include)
            and not (self.constrained and (self.slack(chosen) < 0).any())
        )

    def addable(self, chosen: Indices, candidates: Indices) -> Mask:
        """The candidates after which each row, taken alone, can still be met."""
        if not self.constrained:
            return np.ones(len(candidates), dtype=bool)
        costs = self.costs[:, candidates]
        if self.k is None:
            least = np.maximum(costs, 0) + np.minimum(costs, 0).sum(axis=1, keepdims=True)
        else:
            cheapest = np.sort(costs, axis=1)[:, : self.k - len(chosen)]
            least = np.maximum(costs, cheapest[:, -1:]) + cheapest[:, :-1].sum(1, keepdims=True)
        return np.asarray((least <= self.slack(chosen)[:, None]).all(axis=0))

    def of_size(self, k: int | None) -> FeasibleSet:
        """The same rules with another size. Names any clash that is plain without a solver."""
        forced, allowed = len(self.include), len(self.include) + len(self.free)
        if k is not None and forced > k:
            raise InfeasibleError(f"include holds {forced} items, which is more than k = {k}")
        if allowed < (k or 1):
            raise InfeasibleError(f"exclude leaves {allowed} items, too few for k = {k or 1}")
        sized = replace(self, k=k, most=k or allowed)
        for row, name in enumerate(self.names):
            _require_possible(
                replace(sized, costs=self.costs[[row]], limits=self.limits[[row]]), name
            )
        return _sized(sized) if k is None else sized

    def with_row(self, costs: Floats, limit: float, name: str) -> FeasibleSet:
        """The sets that also have costs @ x ≤ limit."""
        rows, limits = np.vstack([self.costs, costs]), np.append(self.limits, limit)
        return replace(self, costs=rows, limits=limits, names=(*self.names, name))

    def apart_from(self, chosen: Indices, differ: int) -> FeasibleSet:
        """The sets that also hold at least `differ` items which this one lacks."""
        members, name = indicator(chosen, self.n), "the difference from an earlier set"
        if self.k is None:
            return self.with_row(members - 1, -differ, name)
        return self.with_row(members, self.k - differ, name)

    def within(self, prices: Floats, budget: float) -> FeasibleSet | None:
        """Sets of any size within a budget, or None if it pays for none.

        Without other rules, a set that could take one more item for nothing may be left out.
        """
        budget *= 1 + _SUMMING
        if (room := budget - prices[self.include].sum()) < 0:
            return None
        include, free = self.include, self.free[prices[self.free] <= room]
        if not self.constrained:
            include, free = np.append(include, free[prices[free] == 0]), free[prices[free] > 0]
        plain = replace(self, include=include, free=free)
        if not (priced := _sized(plain.with_row(prices, budget, "the price"))).most:
            return None
        if len(free) and np.ptp(prices[free]):
            return priced
        return replace(plain, k=None if self.constrained else priced.most, most=priced.most)


def feasible_set(
    items: Labels,
    k: int | None,
    include: Iterable[Hashable] = (),
    exclude: Iterable[Hashable] = (),
    constraints: Iterable[Constraint] = (),
) -> FeasibleSet:
    """Check the arguments, and name any clash among them that is plain without a solver."""
    if k is not None and (k := whole(k, "k", 1)) > len(items):
        raise InputError(f"k = {k} is more than the {len(items)} items")
    rules = any_size(items, include, exclude, constraints)
    if k is None and not rules.constrained:
        raise InputError("k is missing: give k, or a Budget that sets the size")
    return rules.of_size(k)


def any_size(
    items: Labels,
    include: Iterable[Hashable] = (),
    exclude: Iterable[Hashable] = (),
    constraints: Iterable[Constraint] = (),
) -> FeasibleSet:
    """The side constraints alone. `of_size` gives them a size, and looks for clashes."""
    n = len(items)
    forced = items.locate(selection(include, items, "include"), "include")
    barred = items.locate(selection(exclude, items, "exclude"), "exclude")
    rows = list(side_rows(items, constraints))
    if both := sorted({*forced.tolist()} & {*barred.tolist()}):
        raise InfeasibleError(f"{some(items.at(both))} is in both include and exclude")
    costs = np.array([row for _, row, _ in rows]).reshape(len(rows), n)
    limits = np.array([limit for _, _, limit in rows])
    limits += _SUMMING * (np.abs(limits) - np.minimum(costs, 0).sum(axis=1))
    free, names = others(np.append(forced, barred), n), tuple(name for name, _, _ in rows)
    return FeasibleSet(None, len(forced) + len(free), forced, free, costs, limits, names)


def side_rows(items: Labels, constraints: Any) -> Iterator[tuple[str, Floats, float]]:
    """Each constraint as (its name, costs, limit)."""
    listed = constraints if isinstance(constraints, Iterable) else [constraints]
    for place, constraint in enumerate(() if constraints is None else listed):
        name = f"constraints[{place}]"
        if isinstance(constraint, Budget):
            costs = vector_for(constraint.costs, items, "the budget's costs", "item")
            yield f"the budget of {constraint.limit:g} ({name})", costs, float(constraint.limit)
        elif isinstance(constraint, Quota):
            listed = selection(constraint.labels, items, "the quota")
            members = indicator(items.locate(listed, "the quota"), len(items))
            name = f"of {some(constraint.labels)} ({name})"
            if constraint.at_least:
                yield (
                    f"the quota of at least {constraint.at_least} {name}",
                    -members,
                    -float(constraint.at_least),
                )
            if constraint.at_most is not None:
                yield (
                    f"the quota of at most {constraint.at_most} {name}",
                    members,
                    float(constraint.at_most),
                )
        elif callable(constraint):
            yield from ((name, *row) for row in rows_of(constraint, items, name))
        else:
            raise InputError(f"{name} must be a Budget, a Quota or a function, not {constraint!r}")


def _require_possible(feasible: FeasibleSet, name: str) -> None:
    forced = len(feasible.include)
    if forced >= feasible.least and feasible.slack(feasible.include)[0] >= 0:
        return
    if forced == feasible.most or not feasible.addable(feasible.include, feasible.free).any():
        size = "at least one item" if feasible.k is None else f"k = {feasible.k} items"
        given = " that respects include and exclude" if len(feasible.free) < feasible.n else ""
        raise InfeasibleError(f"no selection of {size}{given} meets {name}")


def _sized(feasible: FeasibleSet) -> FeasibleSet:
    """Limit the size to the most items that every budget can pay for."""
    spent = np.sort(feasible.costs[np.ix_(feasible.budgets, feasible.free)], axis=1).cumsum(axis=1)
    affordable = (spent <= feasible.slack(feasible.include)[feasible.budgets, None]).sum(axis=1)
    return replace(
        feasible, most=len(feasible.include) + int(affordable.min(initial=len(feasible.free)))
    )
