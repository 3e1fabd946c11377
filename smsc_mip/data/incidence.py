"""Which items cover which clients, from a mapping or from a long table."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
from scipy import sparse

from smsc_mip import limits
from smsc_mip.arguments import label_list, length
from smsc_mip.arrays import Sparse, indices
from smsc_mip.data.labels import picked, positions_in
from smsc_mip.data.long_tables import LongTable
from smsc_mip.data.matrices import LabelledMatrix, read_matrix
from smsc_mip.data.units import read_radius, unit_doubt
from smsc_mip.data.vectors import is_labelled, read_vector
from smsc_mip.errors import InputError, warn

_DISTANCE_NAME = re.compile(
    r"(?<![a-z])(dist(ance)?s?|cost|duration|(travel)?time|minutes|km|miles|met(er|re)s)(?![a-z])"
)
#: Ratings and small counts go up to this. They are a usual way to say that a pair covers.
_LARGEST_SCORE = 10


def from_mapping(covers: Any, items: Iterable[Hashable] | None) -> LabelledMatrix:
    """From a mapping of each item to the elements that it covers."""
    ranges = sum(length(covered) for _, covered in covers.items() if isinstance(covered, range))
    limits.require_at_most(ranges, limits.MAX_ROWS, "incidence", "elements in ranges")
    lists = [_elements(covered, item) for item, covered in covers.items()]
    owners, labels = positions_in(list(covers.keys()), items, "incidence")
    rows, elements = positions_in(list(chain.from_iterable(lists)), None, "incidence")
    columns = np.repeat(owners, indices(map(len, lists)))
    shape = (len(elements), len(labels))
    values = sparse.csc_array((np.ones(len(rows)), (rows, columns)), shape=shape)
    return LabelledMatrix(values, elements, labels, "incidence")


def _elements(covered: Any, item: Hashable) -> list[Hashable]:
    if is_labelled(covered):  # a column of the matrix
        return picked(*read_vector(covered, f"incidence[{item!r}]"))
    return label_list(covered, f"incidence[{item!r}]")


def from_long_table(
    table: LongTable, value: Hashable | None, radius: Any
) -> tuple[LabelledMatrix, Sparse | None]:
    """The pairs whose value is within `radius`, and all distances; or those whose value is not 0.

    The column called "value" is the default, and so may be absent.
    """
    unused: list[Hashable] = []
    if value == "value" and value not in table.frame:
        others = table.frame.drop(columns=[table.client, table.item])
        value, unused = None, [name for name in others if _names_a_distance(name)]
    if radius is not None:
        if value is None and len(unused) != 1:
            raise InputError("radius needs distances: name their column with value=")
        return _within(table, unused[0] if value is None else value, radius)
    matrix = read_matrix(table.pivoted(value), "incidence")
    cells = matrix.values.data
    complete = len(cells) == len(matrix.rows) * len(matrix.items) > len(matrix.rows)
    if unused and complete:
        warn(
            f"the table lists every pair and its column {unused[0]!r} is not read, so every item "
            f"covers every client. To cover by distance, pass value={unused[0]!r} and radius="
        )
    elif not np.isin(cells, (0, 1)).all() and (
        complete or _names_a_distance(value) or not cells.all() or cells.max() > _LARGEST_SCORE
    ):
        warn(
            f"column {value!r} looks like distances, but any value other than 0 covers, however "
            "large, and 0 does not. Pass radius= to read distances, value=None if every listed "
            "pair covers, or a column of 0 and 1"
        )
    return matrix, None


def _names_a_distance(name: Hashable) -> bool:
    return bool(_DISTANCE_NAME.search(str(name).lower()))


def _within(table: LongTable, value: Hashable, radius: Any) -> tuple[LabelledMatrix, Sparse]:
    reach, matrix = read_radius(radius), table.pivoted(value)
    covers = matrix.values.copy()
    covers.data = (covers.data <= reach).astype(float)
    table.warn_if_no_self_pairs()
    if not covers.data.any():
        warn(
            f"nothing is in reach: no pair is within the radius of {reach:g}. The nearest is "
            f"{matrix.values.data.min():g} away. Check the unit of column {value!r}"
        )
    elif isinstance(radius, str) and covers.data.all():
        warn(unit_doubt(radius))
    return replace(matrix, values=covers), matrix.values
