"""A log-determinant: one estimate, under the planes of its concave relaxations."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats, indices
from smsc_mip.core.blas import blas_threads
from smsc_mip.formulations.nemhauser_wolsey import nemhauser_wolsey
from smsc_mip.formulations.registry import Cuts, Formulation, Separator
from smsc_mip.structures import LogDet
from smsc_mip.structures.log_det_bounds import (
    MOST_COLUMNS,
    Complement,
    Covariance,
    Factorization,
    Linx,
    Plane,
    can_bound,
)

_MOST_ITEMS = 2000  # a larger kernel takes seconds to factor, during which the clock is not read
_ROUNDING = 1e-15  # for each item, of a plane's value, relative to the sizes of all its parts
_STEEPEST = 100.0  # times the estimate's range: an LP would lose the digits of a steeper plane
#: An LP's solutions jump between corners, so planes are also taken this share of the way from
#: the last such point to the solution. That takes far fewer rounds ("in-out" separation).
_PULL = 0.2


def decomposed(f: LogDet, block: Any, x: Sequence[Any]) -> Formulation:
    """The general cuts stay, since only they are exact at a set."""
    general = nemhauser_wolsey(f, block, x)
    if f.n > _MOST_ITEMS or not can_bound(f):
        return general
    assert general.separate
    return replace(general, separate=PlaneCuts(f, general.separate))


class PlaneCuts:
    """Adds to the general cuts the lowest plane at the solution, and at a point further inside."""

    def __init__(self, f: LogDet, general: Separator) -> None:
        self.f, self.general, self._largest = f, general, _STEEPEST * f.finite_ceiling()
        self._inside: Floats | None = None

    @cached_property
    def _bounds(self) -> list[Callable[[Floats], Plane]]:
        covariance = Covariance.of(self.f, indices(), np.arange(self.f.n))
        if self.f.n > MOST_COLUMNS:
            return [Factorization(covariance)]
        return [Factorization(covariance), Complement(covariance), Linx(covariance)]

    def __call__(self, x: Floats, estimates: Floats) -> Cuts:
        inside = np.full(len(x), x.mean()) if self._inside is None else self._inside
        self._inside = inside = inside + _PULL * (x - inside)
        general = self.general(x, estimates)
        constants, slopes = list(general.constants), list(general.slopes)
        for point in (x, inside):
            plane = self._lowest(point)
            size = abs(plane.constant) + np.abs(plane.slopes).sum()
            if size < self._largest:
                constants.append(plane.constant + _ROUNDING * len(x) * size)
                slopes.append(plane.slopes)
        return Cuts(np.zeros(len(slopes), dtype=np.intp), np.array(constants), np.array(slopes))

    def _lowest(self, point: Floats) -> Plane:
        with blas_threads(1):
            planes = [bound(point) for bound in self._bounds]
        return min(planes, key=lambda plane: plane.constant + plane.slopes @ point)
