"""OR-Library's set covering files (Beasley, 1987)."""

from itertools import islice

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Sparse
from smsc_mip.errors import InputError
from smsc_mip.instances.lines import finite_numbers, numbered_words
from smsc_mip.objectives import Coverage
from smsc_mip.output import StrPath


def load_set_covering(path: StrPath) -> tuple[Coverage, Floats]:
    """The number of rows covered, and the columns' costs. Items count the columns from 1."""
    incidence, costs = read_set_covering(path)
    return Coverage(incidence, items=range(1, len(costs) + 1)), costs


def read_set_covering(path: StrPath) -> tuple[Sparse, Floats]:
    """Which columns cover which rows, and the columns' costs.

    After `rows columns` come the costs and then, for each row, a count and so many columns.
    """
    header, *lines = numbered_words(path)
    rows, columns = finite_numbers(header, "rows columns", path)
    if not (rows.is_integer() and columns.is_integer() and min(rows, columns) >= 1):
        raise InputError(f"{path} must start with the numbers of rows and columns")
    words = ((place, [word]) for place, own in lines for word in own)
    listed = [finite_numbers(word, "entry", path)[0] for word in words]
    if rows + columns > len(listed):
        raise InputError(f"{path} is too short for {rows:,.0f} rows and {columns:,.0f} columns")
    numbers, shape, pairs = iter(listed), (int(rows), int(columns)), []
    costs = np.array(list(islice(numbers, shape[1])))
    for row in range(shape[0]):
        count = next(numbers, 0.0)
        own = list(islice(numbers, int(np.clip(count, 0, columns))))
        if (
            not own
            or len(own) != count
            or not all(c.is_integer() and 1 <= c <= columns for c in own)
        ):
            raise InputError(
                f"{path}: row {row + 1} needs a count, and so many columns from 1 to {shape[1]}"
            )
        pairs += [(row, int(column) - 1) for column in own]
    if next(numbers, None) is not None:
        raise InputError(f"{path} goes on after its {shape[0]:,} rows")
    return sparse.csc_array((np.ones(len(pairs)), tuple(np.array(pairs).T)), shape=shape), costs
