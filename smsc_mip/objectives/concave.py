"""Sums of concave functions of additive loads."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from smsc_mip.arguments import number
from smsc_mip.arrays import Floats, Indices, Sparse, column_entries, indices, sum_by
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.objectives.base import Objective
from smsc_mip.objectives.data import read_matrix
from smsc_mip.objectives.grid import common_step

_CERTAIN = 40.0  # 1 − exp(−40) rounds to 1


@dataclass(frozen=True)
class Curve:
    """A rising concave function through 0, and its slope at positive loads."""

    height: Callable[[Floats], Floats]
    slope: Callable[[Floats], Floats]


CURVES = {
    "sqrt": Curve(np.sqrt, lambda load: 0.5 / np.sqrt(load)),
    "log1p": Curve(np.log1p, lambda load: 1 / (1 + load)),
    "exp": Curve(lambda load: -np.expm1(-load), lambda load: np.exp(-load)),
    "min": Curve(lambda load: np.minimum(load, 1.0), lambda load: (load < 1).astype(float)),
}


class ConcaveOfLoads(Objective):
    """Σ over rows of weight × curve(the sum of the chosen entries). A state is the rows' loads."""

    _proven = True

    def __init__(
        self, items: Iterable[Hashable], loads: Sparse, weights: Floats, curve: str
    ) -> None:
        super().__init__(items)
        self._loads, self._weights, self._curve = loads, weights, curve

    def start(self) -> Floats:
        return np.zeros(len(self._weights))

    def extend(self, state: Floats, item: int) -> Floats:
        return state + self._state(indices([item]))

    def evaluate(self, state: Floats) -> float:
        return float(self._weights @ CURVES[self._curve].height(state))

    def gains(self, state: Floats, candidates: Indices) -> Floats:
        height = CURVES[self._curve].height
        owners, rows, loads = column_entries(self._loads, candidates)
        rises = height(state[rows] + loads) - height(state)[rows]
        return sum_by(owners, self._weights[rows] * rises, len(candidates))

    def _state(self, chosen: Indices) -> Floats:
        _, rows, loads = column_entries(self._loads, chosen)
        return sum_by(rows, loads, len(self._weights))


class ConcaveOverModular(ConcaveOfLoads):
    """Σ over features (rows) of weight × concave(the chosen items' total of that feature).

    `concave` is "sqrt", "log1p", "exp" for 1 − exp(−t), or "min" for min(t, 1).
    """

    def __init__(
        self,
        features: Any,
        concave: str = "sqrt",
        weights: Any = None,
        *,
        items: Iterable[Hashable] | None = None,
    ) -> None:
        if not isinstance(concave, str) or concave not in CURVES:
            raise unknown_name("concave function", concave, CURVES)
        matrix = read_matrix(features, "features", items)
        super().__init__(matrix.items, matrix.csc(), matrix.per_row(weights, "weights"), concave)


class ProbabilisticCoverage(ConcaveOfLoads):
    """The expected weight of the rows covered, when each item covers each row independently."""

    def __init__(
        self, probability: Any, weights: Any = None, *, items: Iterable[Hashable] | None = None
    ) -> None:
        matrix = read_matrix(probability, "probability", items, "probability")
        loads = matrix.csc()
        with np.errstate(divide="ignore"):
            loads.data = np.minimum(_CERTAIN, -np.log1p(-loads.data))
        super().__init__(matrix.items, loads, matrix.per_row(weights, "weights"), "exp")


class SaturatedCoverage(ConcaveOfLoads):
    """Σ over rows of min(cap, the sum of the chosen entries).

    Give either `cap`, a number or one per row, or `fraction`, each cap's share of its row's total.
    """

    _proven = True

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
        matrix = read_matrix(similarity, "similarity", items)
        loads = matrix.csc()
        if cap is None:
            cap = number(fraction, "fraction", high=1) * loads.sum(axis=1)
        caps = matrix.per_row(cap, "cap")
        self._amounts = np.minimum(loads.data, caps[loads.indices])
        loads.data = self._amounts / np.where(caps > 0, caps, 1.0)[loads.indices]
        super().__init__(matrix.items, loads, caps, "min")

    @cached_property
    def step(self) -> float:
        return common_step(np.append(self._amounts, self._weights))
