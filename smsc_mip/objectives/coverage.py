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
    """The weight of the rows that the chosen items cover.

    `incidence` is a dense or sparse matrix, in which a positive entry covers its row, or a mapping
    from each item to the elements that it covers.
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
        """A candidate covers the points within `radius` that have it among their `neighbours`."""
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
        """From one row per pair. Where the table has a value column, a 0 there does not cover.

        With `radius` the values are distances, and the pairs within it cover. `weights` goes by
        client, or is a column of the table or the name of one.
        """
        pairs = read_long_table(table, client, item, items)
        weights = by_client(pairs, weights, "weights", value)
        covers, distances = from_long_table(pairs, value, radius)
        coverage = Coverage(with_weighted_clients(covers, weights), weights)
        describe_clients(coverage, distances=distances)
        return coverage
