"""Sums of concave functions of additive loads."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any

import numpy as np

from smsc_mip.arguments import number
from smsc_mip.arrays import Floats
from smsc_mip.data.clients import Clients
from smsc_mip.data.frames import split_columns
from smsc_mip.data.matrices import read_matrix
from smsc_mip.errors import InputError
from smsc_mip.objectives.base import Structured
from smsc_mip.structures import ConcaveOfSums
from smsc_mip.structures.curves import CURVES, curve_for
from smsc_mip.structures.step import common_step

_CERTAIN = 40.0  # 1 − exp(−40) rounds to 1


class ConcaveOverModular(Structured):
    """An objective that totals each feature over the chosen items, with diminishing returns.

    A set's value is the sum, over the features, of the feature's weight times a concave curve of
    its total t.

    Args:
        features: A dense or sparse matrix, with a row for each feature and a column for each item.
        concave: The curve. It is "sqrt" for √t, "log1p" for log(1 + t), "exp" for 1 − exp(−t),
            "min" for min(t, 1), or "share" for t / (1 + t). It may also be your own nonnegative,
            rising, concave function of a NumPy array.
        weights: A weight for each row, or the name of a column that holds them. The default is 1.
        items: Labels for the columns, if they have none. By default they are 0, 1, 2 and so on.

    Raises:
        InputError: An entry is negative or not finite, the labels do not match, or the curve's name
            is unknown.
        NotSubmodularError: Your curve falls or bends upward.

    Examples:
        >>> f = sm.ConcaveOverModular([[9, 16], [0, 4]], "sqrt", items=["a", "b"])
        >>> f(["a"]), f(["a", "b"])
        (3.0, 7.0)
    """

    def __init__(
        self,
        features: Any,
        concave: str | Callable[[Floats], Any] = "sqrt",
        weights: Any = None,
        *,
        items: Iterable[Hashable] | None = None,
    ) -> None:
        features, weights = split_columns(features, "features", weights)
        curve, matrix = curve_for(concave), read_matrix(features, "features", items)
        structure = ConcaveOfSums(matrix.csc(), matrix.per_row(weights, "weights"), curve)
        if callable(concave):
            _ = structure.envelope  # building it checks the curve
        super().__init__(matrix.items, structure, Clients(matrix.rows, structure.weights))


class ProbabilisticCoverage(Structured):
    """The expected weight of the rows covered, when each item covers each row by chance.

    The chosen items cover a row independently of each other.

    Args:
        probability: A dense or sparse matrix, with a row for each thing to cover and a column for
            each item. An entry is the chance that the item covers the row.
        weights: A weight for each row, or the name of a column that holds them. The default is 1.
        items: Labels for the columns, if they have none. By default they are 0, 1, 2 and so on.

    Raises:
        InputError: A probability is not from 0 to 1, a weight is negative, or the labels do not
            match.

    Examples:
        >>> f = sm.ProbabilisticCoverage([[0.5, 0.8]], items=["a", "b"])
        >>> round(f(["a", "b"]), 6)
        0.9
    """

    def __init__(
        self, probability: Any, weights: Any = None, *, items: Iterable[Hashable] | None = None
    ) -> None:
        probability, weights = split_columns(probability, "probability", weights)
        matrix = read_matrix(probability, "probability", items, "probability")
        loads = matrix.csc()
        with np.errstate(divide="ignore"):
            loads.data = np.minimum(_CERTAIN, -np.log1p(-loads.data))
        structure = ConcaveOfSums(loads, matrix.per_row(weights, "weights"), CURVES["exp"])
        super().__init__(matrix.items, structure, Clients(matrix.rows, structure.weights))


class SaturatedCoverage(Structured):
    """An objective that totals each row over the chosen items, up to a cap for that row.

    A set's value is the sum of these capped totals. Give either `cap` or `fraction`.

    Args:
        similarity: A dense or sparse matrix, with a column for each item. An entry says how much
            the item does for the row.
        cap: One cap for all the rows, a cap for each, or the name of a column that holds them.
        fraction: Each row's cap as a share, from 0 to 1, of its total over all the items.
        items: Labels for the columns, if they have none. By default they are 0, 1, 2 and so on.

    Raises:
        InputError: Both or neither of `cap` and `fraction` are given, an entry is negative or not
            finite, or the labels do not match.

    Examples:
        >>> f = sm.SaturatedCoverage([[3, 2], [0, 1]], cap=4, items=["a", "b"])
        >>> f(["a"]), f(["a", "b"])
        (3.0, 5.0)
    """

    def __init__(
        self,
        similarity: Any,
        cap: Any = None,
        *,
        fraction: float | None = None,
        items: Iterable[Hashable] | None = None,
    ) -> None:
        if (cap is None) == (fraction is None):
            raise InputError("saturated coverage needs either cap or fraction, but not both")
        similarity, cap = split_columns(similarity, "similarity", cap)
        matrix = read_matrix(similarity, "similarity", items)
        loads = matrix.csc()
        if cap is None:
            cap = number(fraction, "fraction", high=1) * loads.sum(axis=1)
        caps = matrix.per_row(cap, "cap")
        amounts = np.minimum(loads.data, caps[loads.indices])
        loads.data = amounts / np.where(caps > 0, caps, 1.0)[loads.indices]
        loads.eliminate_zeros()
        step = common_step(np.append(amounts, caps))
        structure = ConcaveOfSums(loads, caps, CURVES["min"], step)
        super().__init__(matrix.items, structure, Clients(matrix.rows, np.ones(len(caps))))
