"""Which sets may be selected: the size, forced and barred items, and linear side constraints."""

from __future__ import annotations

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


def feasible_set(
    items: Labels,
    k: int | None,
    include: Iterable[Hashable] = (),
    exclude: Iterable[Hashable] = (),
    constraints: Iterable[Constraint] = (),
) -> FeasibleSet:
    """Check the arguments, and name any clash among them that is plain without a solver."""
    n = len(items)
    forced = items.locate(selection(include, items, "include"), "include")
    barred = items.locate(selection(exclude, items, "exclude"), "exclude")
    rows = list(side_rows(items, constraints))
    if k is None and not rows:
        raise InputError("k is missing: give k, or a Budget that sets the size")
    if k is not None and (k := whole(k, "k", 1)) > n:
        raise InputError(f"k = {k} is more than the {n} items")
    if both := sorted({*forced.tolist()} & {*barred.tolist()}):
        raise InfeasibleError(f"{some(items.at(both))} is in both include and exclude")
    if k is not None and len(forced) > k:
        raise InfeasibleError(f"include holds {len(forced)} items, which is more than k = {k}")
    if n - len(barred) < (k or 1):
        raise InfeasibleError(f"exclude leaves {n - len(barred)} items, too few for k = {k or 1}")

    costs = np.array([row for _, row, _ in rows]).reshape(len(rows), n)
    limits = np.array([limit for _, _, limit in rows])
    limits += 1e-14 * (np.abs(limits) - np.minimum(costs, 0).sum(axis=1))  # so that .1 + .2 ≤ .3
    free = others(np.append(forced, barred), n)
    names = tuple(name for name, _, _ in rows)
    feasible = FeasibleSet(k, k or len(forced) + len(free), forced, free, costs, limits, names)
    for index, name in enumerate(names):
        _require_possible(replace(feasible, costs=costs[[index]], limits=limits[[index]]), name)
    return _sized(feasible) if k is None else feasible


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
