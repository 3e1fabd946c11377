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
    """Σ over features (rows) of weight × concave(the chosen items' total of that feature).

    `concave` is "sqrt", "log1p", "exp" for 1 − exp(−t), "min" for min(t, 1), "share" for
    t / (1 + t), or your own rising concave function of a NumPy array.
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
    """The expected weight of the rows covered, when each item covers each row independently."""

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
    """Σ over rows of min(cap, the sum of the chosen entries).

    Give either `cap`, a number or one per row, or `fraction`, each cap's share of its row's total.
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
