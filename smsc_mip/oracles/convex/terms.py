"""For each structure in a function, planes that lie above it on the sets of one node."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from smsc_mip.arrays import Floats, Indices
from smsc_mip.core.counted import Counted
from smsc_mip.core.run import Run
from smsc_mip.oracles.search.lowering import flattened, gain_work
from smsc_mip.structures import LogDet, Outer, Structure, Sum
from smsc_mip.structures.log_det_bounds import (
    Complement,
    Covariance,
    Factorization,
    Linx,
    Plane,
    can_bound,
)

FACTORIZATION, LINX, COMPLEMENT = KINDS = ("factorization", "linx", "complement")
_CALL = 1e-5  # the work of a few NumPy calls on short arrays
_LEAST_LOAD = 1e-9  # of an outer curve's range: at 0 its tangent may be vertical


class Scope(NamedTuple):
    """The sets that hold the `forced` items, and besides them only some of `items`."""

    forced: Indices
    items: Indices
    kind: str  # of the bound on log-determinants


class TermBound(ABC):
    """After `enter`, x and the planes' slopes have an entry for each of the scope's items."""

    #: What it has learnt that is a good start in a smaller scope. It is replaced, never changed.
    memory: Floats = np.empty(0)
    #: The work of the last `enter`, and that of each plane since.
    setup_work = plane_work = _CALL

    @abstractmethod
    def enter(self, scope: Scope) -> None: ...

    @abstractmethod
    def plane(self, x: Floats) -> Plane: ...

    def walk(self) -> Iterator["TermBound"]:
        """This term, and all those within it."""
        yield self


def bound_for(f: Structure, run: Run) -> TermBound:
    if isinstance(f, Sum):
        return _SumBound(f, run)
    if isinstance(f, Outer):
        return _OuterBound(f, run)
    if isinstance(f, LogDet) and can_bound(f):
        return _LogDetBound(f)
    return _GainsBound(f, run)


class _LogDetBound(TermBound):
    """The memory holds the two scales of linx for each item, or 0 where none is known."""

    _bound: Callable[[Floats], Plane]

    def __init__(self, f: LogDet) -> None:
        self.f = f

    def enter(self, scope: Scope) -> None:
        covariance, size = Covariance.of(self.f, scope.forced, scope.items), len(scope.items)
        self._items, self._secant = scope.items, Secant()
        self.setup_work = 10 * _CALL + 2e-8 * (size + len(scope.forced)) ** 2
        if scope.kind == LINX:
            self._bound = Linx(
                covariance, self.memory[:, scope.items] if self.memory.size else None
            )
            self.plane_work = 5 * _CALL + 1e-8 * size**2 + 1e-10 * size**3
        else:
            self._bound = (Factorization if scope.kind == FACTORIZATION else Complement)(covariance)
            rank = self._bound.factor.shape[1]
            self.setup_work += 2e-11 * size**2 * (rank if scope.kind == FACTORIZATION else 4 * size)
            self.plane_work = 5 * _CALL + (5e-8 + 2e-10 * size) * rank**2

    def plane(self, x: Floats) -> Plane:
        plane = self._bound(x)
        if not isinstance(self._bound, Linx):
            return self._secant.corrected(plane, x)
        self.memory = np.ones((2, self.f.n))
        self.memory[:, self._items] = self._bound.scales
        return plane._replace(curvature=2 * plane.curvature)  # the scales lag a step behind


class Secant:
    """Scales a guess of the curvature to what the last step showed (Barzilai and Borwein)."""

    def __init__(self) -> None:
        self._last: tuple[Floats, Floats] | None = None
        self._scale = 1.0

    def corrected(self, plane: Plane, x: Floats) -> Plane:
        if self._last is not None:
            step, fall = x - self._last[0], self._last[1] - plane.slopes
            if (expected := step**2 @ plane.curvature) > 1e-30:
                self._scale = min(max(float(step @ fall / expected), self._scale / 4, 1e-3), 1e3)
        self._last = x, plane.slopes
        return plane._replace(curvature=self._scale * plane.curvature)


class _GainsBound(TermBound):
    """By submodularity, each item adds at most what it gains beside the forced ones."""

    def __init__(self, f: Structure, run: Run) -> None:
        self.f = Counted(f, run)
        self.setup_work = 10 * _CALL + 1e-9 * f.n * gain_work(flattened(f))

    def enter(self, scope: Scope) -> None:
        state = self.f.state(scope.forced)
        gains = self.f.gains(state, scope.items)
        self._plane = Plane(self.f.evaluate(state), gains, 0 * gains)

    def plane(self, x: Floats) -> Plane:
        return self._plane


class _SumBound(TermBound):
    def __init__(self, f: Sum, run: Run) -> None:
        self.constant, self.weights = f.constant, np.array([weight for weight, _ in f.terms])
        self.terms = [bound_for(term, run) for _, term in f.terms]

    def enter(self, scope: Scope) -> None:
        for term in self.terms:
            term.enter(scope)

    def plane(self, x: Floats) -> Plane:
        parts = zip(*(term.plane(x) for term in self.terms), strict=True)
        constant, slopes, curvature = (self.weights @ np.array(part) for part in parts)
        return Plane(self.constant + float(constant), slopes, curvature)

    def walk(self) -> Iterator[TermBound]:
        for term in self.terms:
            yield from term.walk()


class _OuterBound(TermBound):
    """A line above the curve, at the inner plane. For a cap, the memory is the line's slope."""

    def __init__(self, f: Outer, run: Run) -> None:
        self.f, self.inner, self.memory = f, bound_for(f.inner, run), np.ones(1)

    def enter(self, scope: Scope) -> None:
        self.inner.enter(scope)

    def plane(self, x: Floats) -> Plane:
        constant, slopes, curvature = self.inner.plane(x)
        load, cap, top = constant + slopes @ x, self.f.curve.cap, self.f.top
        if not top > 0:
            return Plane(self.f.ceiling(), 0 * x, 0 * x)
        if cap is None:
            touch = np.clip([load], _LEAST_LOAD * top, top)
            intercept, slope = (float(part[0]) for part in self.f.curve.tangents(touch, top)[:2])
        else:
            spread = max(float(np.abs(slopes).sum()), _LEAST_LOAD * top)
            self.memory = np.clip(self.memory + np.clip(cap - load, -top, top) / spread, 0.0, 1.0)
            intercept, slope = (1 - float(self.memory[0])) * cap, float(self.memory[0])
        return Plane(intercept + slope * constant, slope * slopes, slope * curvature)

    def walk(self) -> Iterator[TermBound]:
        yield self
        yield from self.inner.walk()
