"""Weighted coverage."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

from smsc_mip.data.client_values import by_client, by_label, with_weighted_clients
from smsc_mip.data.clients import Clients
from smsc_mip.data.distances import read_distances
from smsc_mip.data.frames import split_columns
from smsc_mip.data.incidence import from_long_table, from_mapping
from smsc_mip.data.long_tables import read_long_table
from smsc_mip.data.matrices import read_matrix
from smsc_mip.data.vectors import is_labelled
from smsc_mip.errors import InputError
from smsc_mip.objectives.base import Structured, describe_clients
from smsc_mip.structures import MaxOfRows
from smsc_mip.structures.benefits import weighted_benefits


class Coverage(Structured):
    """The total weight of the elements that at least one chosen item covers.

    Args:
        incidence: A mapping from each item to the elements that it covers. It may also be a dense
            or sparse matrix with a row for each element and a column for each item, in which a
            positive entry means that the item covers the element.
        weights: A weight for each element, or the name of a column that holds them. The default is
            1.
        items: Labels for the columns, if they have none. By default they are 0, 1, 2 and so on.
            With a mapping, it lists all the items, which may include some that cover nothing.

    Raises:
        InputError: An entry is negative or not finite, or the labels do not match.

    Examples:
        >>> serves = {"mill": ["Ash", "Bay"], "park": ["Bay", "Cove"]}
        >>> f = sm.Coverage(serves, weights={"Ash": 10, "Bay": 20, "Cove": 5})
        >>> f(["mill"]), f(["mill", "park"])
        (30.0, 35.0)
    """

    def __init__(
        self, incidence: Any, weights: Any = None, *, items: Iterable[Hashable] | None = None
    ) -> None:
        if is_labelled(incidence):
            weights = by_label(weights, "weights")
            incidence = with_weighted_clients(from_mapping(incidence, items), weights)
        incidence, weights = split_columns(incidence, "incidence", weights)
        matrix = read_matrix(incidence, "incidence", items)
        clients = Clients.of_benefits(matrix, matrix.per_row(weights, "weights"))
        benefits = weighted_benefits(matrix.values > 0, clients.weights)
        super().__init__(matrix.items, MaxOfRows(benefits), clients)

    @staticmethod
    def from_points(
        points: Any,
        candidates: Any = None,
        weights: Any = None,
        *,
        metric: str | None = None,
        radius: float | str | None = None,
        neighbours: int | None = None,
    ) -> Coverage:
        """Build coverage from coordinates, so that a site covers the clients near it.

        Give `radius`, `neighbours` or both. With both, a pair must pass both tests.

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
            radius: A site covers the clients within this distance. It is a number in the unit of
                the distances, or a length in m, km, mi or ft, such as "1.5 km".
            neighbours: A client is covered only by this many of its nearest sites, and their ties.

        Returns:
            The objective, whose items are the sites.

        Raises:
            InputError: Neither `radius` nor `neighbours` is given, or the points cannot be read.

        Examples:
            >>> towns = {"Ash": (0, 0), "Bay": (3, 4), "Cove": (10, 0)}
            >>> f = sm.Coverage.from_points(towns, radius=6)
            >>> f(["Ash"]), f(["Cove"])
            (2.0, 1.0)
        """
        if radius is None and neighbours is None:
            raise InputError("coverage from points needs a radius, a number of neighbours or both")
        near = read_distances(points, candidates, metric, radius, neighbours, weights)
        near.matrix.values.data[:] = 1.0
        coverage = Coverage(near.matrix, near.weights)
        describe_clients(coverage, places=near.places, radius=near.radius)
        return coverage

    @staticmethod
    def from_table(
        table: Any,
        weights: Any = None,
        *,
        client: str = "client",
        item: str = "item",
        value: str | None = "value",
        items: Iterable[Hashable] | None = None,
        radius: float | str | None = None,
    ) -> Coverage:
        """Build coverage from a table with a row for each pair of a client and an item.

        A pair that is not in the table does not cover.

        Args:
            table: The table, such as a DataFrame. Columns that are not named here are ignored.
            weights: A weight for each client, or a column of the table, or the name of one.
            client: The name of the column of clients.
            item: The name of the column of items.
            value: The name of the column of values, which the table may lack. A pair with the value
                0 does not cover. None ignores the values.
            items: The labels of all the items. By default they are those in the table.
            radius: If it is given, the values are distances, and the pairs within it cover.

        Returns:
            The objective.

        Raises:
            InputError: A column is missing, or a value or weight cannot be used.

        Examples:
            >>> import pandas as pd
            >>> pairs = pd.DataFrame({"client": ["p", "p", "q"], "item": ["a", "b", "b"]})
            >>> f = sm.Coverage.from_table(pairs)
            >>> f(["a"]), f(["b"])
            (1.0, 2.0)
        """
        pairs = read_long_table(table, client, item, items)
        weights = by_client(pairs, weights, "weights", value)
        covers, distances = from_long_table(pairs, value, radius)
        coverage = Coverage(with_weighted_clients(covers, weights), weights)
        describe_clients(coverage, distances=distances)
        return coverage
