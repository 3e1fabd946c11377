"""Facility location: every client takes the best of the chosen items."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.data.client_values import by_client, with_charged_clients, with_weighted_clients
from smsc_mip.data.clients import Clients
from smsc_mip.data.distances import read_distances
from smsc_mip.data.frames import split_columns
from smsc_mip.data.long_tables import read_long_table
from smsc_mip.data.matrices import LabelledMatrix, read_costs, read_matrix
from smsc_mip.errors import InputError
from smsc_mip.objectives.base import Structured, describe_clients, labels_of
from smsc_mip.structures import MaxOfRows, Savings
from smsc_mip.structures.benefits import weighted_benefits


class FacilityLocation(Structured):
    """Σ over clients (rows) of weight × the best benefit among the chosen items (columns)."""

    def __init__(
        self, benefit: Any, weights: Any = None, *, items: Iterable[Hashable] | None = None
    ) -> None:
        benefit, weights = split_columns(benefit, "benefit", weights)
        matrix = read_matrix(benefit, "benefit", items)
        clients = Clients.of_benefits(matrix, matrix.per_row(weights, "weights"))
        benefits = weighted_benefits(matrix.values, clients.weights)
        super().__init__(matrix.items, MaxOfRows(benefits), clients)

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
        cost, weights, unserved = split_columns(cost, "cost", weights, unserved)
        return CostSaving(read_costs(cost, items), weights, unserved)

    @staticmethod
    def from_points(
        points: Any,
        candidates: Any = None,
        weights: Any = None,
        *,
        metric: str | None = None,
        radius: float | str | None = None,
        neighbours: int | None = None,
        unserved: Any = None,
    ) -> CostSaving:
        """Distances as costs. Rows are points, and the candidates' row labels name the items.

        `radius` and `neighbours` keep only near pairs. A client with no near item then costs
        `unserved`: by default the radius, or else the longest distance kept.
        """
        near = read_distances(points, candidates, metric, radius, neighbours, weights, unserved)
        cost, weights, unserved = near.matrix, near.weights, near.unserved
        if unserved is None and cost.is_sparse:
            unserved = cost.values.data.max() if near.radius is None else near.radius
        saving = CostSaving(cost, weights, unserved)
        describe_clients(saving, places=near.places, radius=near.radius)
        return saving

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
        """From one row per pair. An absent pair is worth 0 or, with `costs`, cannot be served.

        `weights` and `unserved` go by client, or are columns of the table or the names of such.
        """
        if unserved is not None and not costs:
            raise InputError("unserved applies to costs: set costs=True as well")
        pairs = read_long_table(table, client, item, items)
        matrix = pairs.pivoted(value)
        weights = by_client(pairs, weights, "weights", value, charged=unserved is not None)
        if not costs:
            return FacilityLocation(with_weighted_clients(matrix, weights), weights)
        pairs.warn_if_no_self_pairs()
        unserved = by_client(pairs, unserved, "unserved", value)
        return CostSaving(with_charged_clients(matrix, weights, unserved), weights, unserved)


class CostSaving(FacilityLocation):
    """Facility location stated in costs: the value is the saving against serving nobody.

    It keeps the values of `cost`, which must therefore be no array of the user's.
    """

    def __init__(self, cost: LabelledMatrix, weights: Any, unserved: Any) -> None:
        most = _largest_costs(cost) if unserved is None else cost.per_row(unserved, "unserved")
        savings = Savings(cost.values, cost.per_row(weights, "weights"), most)
        Structured.__init__(self, cost.items, savings, Clients(cost.rows, savings.weights))

    def cost(self, labels: Iterable[Hashable]) -> float:
        """The total cost when each client takes its cheapest chosen item, or goes unserved."""
        assert isinstance(self.__structure__, Savings)
        return self.__structure__.cost(labels_of(self).locate(labels, "the set"))


def _largest_costs(cost: LabelledMatrix) -> Floats:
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
    return np.asarray(largest, dtype=float)
