"""Weighted coverage."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from smsc_mip.arguments import label_list
from smsc_mip.arrays import indices
from smsc_mip.errors import InputError
from smsc_mip.objectives.base import Structured
from smsc_mip.objectives.builders import by_label, distances, pivoted, positions_in
from smsc_mip.objectives.data import Matrix, read_matrix, read_vector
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
        if isinstance(incidence, Mapping | pd.Series):
            incidence, weights = _from_mapping(incidence, items), by_label(weights)
        matrix = read_matrix(incidence, "incidence", items)
        covers = (matrix.values > 0).astype(float)
        benefits = weighted_benefits(covers, matrix.per_row(weights, "weights"))
        super().__init__(matrix.items, MaxOfRows(benefits))

    @staticmethod
    def from_points(
        points: Any,
        candidates: Any = None,
        weights: Any = None,
        *,
        metric: str | None = None,
        radius: float | None = None,
        neighbours: int | None = None,
    ) -> Coverage:
        """A candidate covers the points within `radius` that have it among their `neighbours`."""
        if radius is None and neighbours is None:
            raise InputError("coverage from points needs a radius, a number of neighbours or both")
        near = distances(points, candidates, metric, radius, neighbours)
        near.values.data[:] = 1.0
        return Coverage(near, weights)

    @staticmethod
    def from_table(
        table: Any,
        weights: Any = None,
        *,
        client: str = "client",
        item: str = "item",
        value: str | None = "value",
        items: Iterable[Hashable] | None = None,
    ) -> Coverage:
        """From one row per pair. Where the table has a value column, a 0 there does not cover."""
        if value == "value" and value not in getattr(table, "columns", ()):
            value = None
        return Coverage(pivoted(table, client, item, value, items), by_label(weights))


def _elements(covered: Any, item: Hashable) -> list[Hashable]:
    if isinstance(covered, Mapping | pd.Series):  # a column of the matrix
        labels, entries = read_vector(covered, f"incidence[{item!r}]")
        return [label for label, entry in zip(labels, entries, strict=True) if entry]
    return label_list(covered, f"incidence[{item!r}]")


def _from_mapping(covers: Any, items: Iterable[Hashable] | None) -> Matrix:
    lists = [_elements(covered, item) for item, covered in covers.items()]
    owners, labels = positions_in(covers.keys(), items, "incidence")
    rows, elements = positions_in((e for listed in lists for e in listed), None, "incidence")
    columns = np.repeat(owners, indices(map(len, lists)))
    shape = (len(elements), len(labels))
    values = sparse.csc_array((np.ones(len(rows)), (rows, columns)), shape=shape)
    return Matrix(values, elements, labels, "incidence")
