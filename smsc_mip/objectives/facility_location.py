"""Facility location: every client takes the best of the chosen items."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats, Indices, column_entries, sum_by
from smsc_mip.errors import InputError
from smsc_mip.objectives.base import Objective
from smsc_mip.objectives.benefits import weighted_benefits
from smsc_mip.objectives.builders import by_label, distances, pivoted
from smsc_mip.objectives.data import Matrix, read_matrix
from smsc_mip.objectives.grid import common_step


class BestOfChosen(Objective):
    """Σ over rows of weight × the best chosen entry. A state is each row's best so far."""

    _proven = True

    def __init__(self, matrix: Matrix, weights: Any) -> None:
        super().__init__(matrix.items)
        self._benefits = weighted_benefits(matrix.values, matrix.per_row(weights, "weights"))

    def start(self) -> Floats:
        return np.zeros(self._benefits.clients)

    def extend(self, state: Floats, item: int) -> Floats:
        return self._benefits.raised(state, item)

    def evaluate(self, state: Floats) -> float:
        return float(state.sum())

    def gains(self, state: Floats, candidates: Indices) -> Floats:
        return self._benefits.excess(state, candidates)

    @cached_property
    def step(self) -> float:
        return common_step(self._benefits.entries)

    def _state(self, chosen: Indices) -> Floats:
        return self._benefits.best(chosen)

    def _swaps(self, chosen: Indices) -> Floats:
        # Dropping an item sends its clients to their second best; the newcomer wins part back.
        k, n = len(chosen), len(self.items)
        owner, best, second = self._benefits.podium(chosen)
        items, clients, values = self._benefits.above(second)
        gain = sum_by(items, np.maximum(0.0, values - best[clients]), n)
        loss = sum_by(owner, best - second, k)
        won_back = np.minimum(values, best[clients]) - second[clients]
        regained = sum_by(owner[clients] * n + items, won_back, k * n).reshape(k, n)
        return np.asarray(np.add.outer(best.sum() - loss, gain) + regained)


class FacilityLocation(BestOfChosen):
    """Σ over clients (rows) of weight × the best benefit among the chosen items (columns)."""

    def __init__(
        self, benefit: Any, weights: Any = None, *, items: Iterable[Hashable] | None = None
    ) -> None:
        super().__init__(read_matrix(benefit, "benefit", items), weights)

    @staticmethod
    def from_costs(
        cost: Any,
        weights: Any = None,
        unserved: Any = None,
        *,
        items: Iterable[Hashable] | None = None,
    ) -> CostSaving:
        """The saving against `unserved`, which is by default each row's largest cost.

        `inf`, or an absent entry of a sparse matrix, means cannot serve; `unserved` is then needed.
        """
        return CostSaving(read_matrix(cost, "cost", items, "cost"), weights, unserved)

    @staticmethod
    def from_points(
        points: Any,
        candidates: Any = None,
        weights: Any = None,
        *,
        metric: str | None = None,
        radius: float | None = None,
        neighbours: int | None = None,
        unserved: Any = None,
    ) -> CostSaving:
        """Distances as costs. Rows are points, and the candidates' row labels name the items.

        `radius` and `neighbours` keep only near pairs. A client with no near item then costs
        `unserved`: by default the radius, or else the longest distance kept.
        """
        cost = distances(points, candidates, metric, radius, neighbours)
        if unserved is None and cost.is_sparse:
            unserved = cost.values.data.max() if radius is None else radius
        return CostSaving(cost, weights, unserved)

    @staticmethod
    def from_table(
        table: Any,
        weights: Any = None,
        *,
        client: str = "client",
        item: str = "item",
        value: str = "value",
        costs: bool = False,
        unserved: Any = None,
        items: Iterable[Hashable] | None = None,
    ) -> FacilityLocation:
        """From one row per pair. An absent pair is worth 0 or, with `costs`, cannot be served."""
        matrix, weights = pivoted(table, client, item, value, items), by_label(weights)
        if costs:
            return CostSaving(matrix, weights, by_label(unserved))
        if unserved is not None:
            raise InputError("unserved applies to costs: set costs=True as well")
        return FacilityLocation(matrix, weights)


class CostSaving(FacilityLocation):
    """Facility location stated in costs: the value is the saving against serving nobody."""

    def __init__(self, cost: Matrix, weights: Any, unserved: Any) -> None:
        self._cost = cost.values.copy()
        self._weights = cost.per_row(weights, "weights")
        self._unserved = (
            _largest_costs(cost) if unserved is None else cost.per_row(unserved, "unserved")
        )
        if cost.is_sparse:
            saving = cost.values.copy()
            saving.data = np.maximum(0.0, self._unserved[saving.indices] - saving.data)
        else:
            saving = np.maximum(0.0, self._unserved[:, None] - cost.values)
        super().__init__(Matrix(saving, cost.rows, cost.items, cost.name), self._weights)

    def cost(self, labels: Iterable[Hashable]) -> float:
        """The total cost when each client takes its cheapest chosen item, or goes unserved."""
        chosen, cheapest = self._locate(labels, "the set"), self._unserved.copy()
        if isinstance(self._cost, np.ndarray):
            cheapest = np.minimum(cheapest, self._cost[:, chosen].min(axis=1, initial=np.inf))
        else:
            _, clients, costs = column_entries(self._cost, chosen)
            np.minimum.at(cheapest, clients, costs)
        return float(self._weights @ cheapest)


def _largest_costs(cost: Matrix) -> Floats:
    if cost.is_sparse:
        known = np.bincount(cost.values.indices, minlength=len(cost.rows))
        largest = np.where(known < len(cost.items), np.inf, cost.values.max(axis=1).toarray().flat)
    else:
        largest = cost.values.max(axis=1)
    if np.isinf(largest).any():
        raise InputError(
            f"some item cannot serve row {cost.rows[int(largest.argmax())]!r}, so unserved is "
            "required: the cost of leaving a client unserved"
        )
    return np.asarray(largest)
