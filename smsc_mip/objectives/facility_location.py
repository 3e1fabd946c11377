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
    """The total benefit when each client takes the best of the chosen items.

    A set's value is the sum, over the clients, of the client's weight times its largest benefit
    from any item in the set. For costs or distances, use `from_costs` or `from_points`.

    Args:
        benefit: A dense or sparse matrix, with a row for each client and a column for each item.
        weights: A weight for each row, or the name of a column that holds them. The default is 1.
        items: Labels for the columns, if they have none. By default they are 0, 1, 2 and so on.

    Raises:
        InputError: An entry is negative or not finite, or the labels do not match.

    Examples:
        >>> f = sm.FacilityLocation([[5, 2], [0, 3]], items=["a", "b"])
        >>> f(["b"]), f(["a", "b"])
        (5.0, 8.0)
    """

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
        """Build the objective from costs, so that each client takes its cheapest chosen item.

        A set's value is what it saves against serving nobody, so the best set has the least total
        cost. That total is `f.cost(labels)`, and a result reports it as `cost`.

        Args:
            cost: A dense or sparse matrix, with a row for each client and a column for each item.
                `inf`, or an absent entry of a sparse matrix, means that the item cannot serve the
                client.
            weights: A weight for each row, or the name of a column that holds them. The default is
                1.
            unserved: The cost of leaving a client unserved, which is also the most that it pays.
                Give one number, one for each client, or the name of a column. By default it is the
                client's largest cost.
            items: Labels for the columns, if they have none. By default they are 0, 1, 2 and so on.

        Returns:
            The objective, which also has the method `cost`.

        Raises:
            InputError: A cost is negative or missing, or some item cannot serve a client and
                `unserved` is not given.

        Examples:
            >>> f = sm.FacilityLocation.from_costs([[1, 5], [6, 3]], items=["a", "b"])
            >>> best = sm.maximize(f, k=1)
            >>> best.selected, best.cost, f.cost(["b"])
            (('a',), 7.0, 8.0)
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
        """Build the objective from coordinates, with distances as the costs of `from_costs`.

        Maximising it minimises the clients' total weighted distance to their nearest chosen site,
        which is the p-median problem. `radius` and `neighbours` keep only the near pairs, which
        saves memory.

        Args:
            points: The clients' coordinates, with a row for each. It is an array, a GeoDataFrame, a
                mapping from label to point, or a table with columns such as x and y, or lat and
                lon.
            candidates: The possible sites, in the same form. Their row labels name the items. By
                default the sites are the points themselves.
            weights: A weight for each client, or the name of a column of `points`. The default is
                1.
            metric: "euclidean" by default, "haversine" for metres from latitude and longitude, or
                any other name that SciPy's `cdist` takes.
            radius: A site serves only the clients within this distance. It is a number in the unit
                of the distances, or a length in m, km, mi or ft, such as "1.5 km".
            neighbours: A client is served only by this many of its nearest sites, and their ties.
            unserved: The cost of a client that no chosen site serves. By default it is the radius,
                or else the longest distance that `neighbours` kept. With neither, it is the
                client's distance to its farthest site.

        Returns:
            The objective, whose items are the sites. It also has the method `cost`.

        Raises:
            InputError: The points cannot be read, or latitude and longitude come with neither a
                `metric` nor a radius with a unit.

        Examples:
            >>> towns = {"Ash": (0, 0), "Bay": (3, 4), "Cove": (9, 12)}
            >>> best = sm.maximize(sm.FacilityLocation.from_points(towns), k=1)
            >>> best.selected, best.cost
            (('Bay',), 15.0)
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
        """Build the objective from a table with a row for each pair of a client and an item.

        A pair that is not in the table is worth 0 or, with `costs`, cannot be served.

        Args:
            table: The table, such as a DataFrame. Columns that are not named here are ignored.
            weights: A weight for each client, or a column of the table, or the name of one.
            client: The name of the column of clients.
            item: The name of the column of items.
            value: The name of the column of benefits or costs.
            costs: True if the values are costs, as for `from_costs`, and not benefits.
            unserved: With `costs`, the cost of leaving a client unserved. It is one number, or is
                given like `weights`. It is needed if any pair is absent.
            items: The labels of all the items. By default they are those in the table.

        Returns:
            The objective. With `costs`, it also has the method `cost`.

        Raises:
            InputError: A column is missing, a value cannot be used, or `unserved` comes without
                `costs`.

        Examples:
            >>> import pandas as pd
            >>> rows = [("p", "a", 5), ("p", "b", 2), ("q", "b", 1)]
            >>> pairs = pd.DataFrame(rows, columns=["client", "item", "value"])
            >>> sm.FacilityLocation.from_table(pairs)(["a", "b"])
            6.0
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
        """Work out the total cost when each client takes its cheapest chosen item, or is unserved.

        Args:
            labels: The labels of the chosen items.

        Returns:
            The sum, over the clients, of the client's weight times its cost.

        Raises:
            InputError: A label is not among the items.

        Examples:
            >>> sm.FacilityLocation.from_costs([[1, 5], [6, 3]]).cost([0, 1])
            4.0
        """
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
