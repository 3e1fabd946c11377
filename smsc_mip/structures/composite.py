"""Structures made of others: sums, outer caps and curves, and a term as its user wrote it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from smsc_mip.arrays import Floats, Indices
from smsc_mip.errors import InputError
from smsc_mip.limits import MAX_NESTING
from smsc_mip.structures.base import Pause, Structure
from smsc_mip.structures.curves import Curve
from smsc_mip.structures.envelope import Envelope, envelope
from smsc_mip.structures.step import joint_step

if TYPE_CHECKING:
    from smsc_mip.objectives.base import Objective

Change = Callable[[Structure], Structure]
_ROUNDING = 4e-16  # of a sum and a product, relative to the result
_LEAST_SHARE = 2.0**-40  # of an outer curve's range, under which its table is a constant


class Sum(Structure):
    """A constant plus nonnegative multiples of structures."""

    def __init__(self, terms: Sequence[tuple[float, Structure]], constant: float = 0.0) -> None:
        self.n, self.constant = terms[0][1].n, constant
        self.terms: list[tuple[float, Structure]] = []
        for weight, term in terms:
            if isinstance(term, Sum):
                self.terms += [(weight * inner, part) for inner, part in term.terms]
                self.constant += weight * term.constant
            else:
                self.terms.append((weight, term))
        self.depth = max(term.depth for _, term in self.terms)

    def start(self) -> list[Any]:
        return [term.start() for _, term in self.terms]

    def extend(self, state: list[Any], item: int) -> list[Any]:
        return [term.extend(part, item) for _, term, part in self._with(state)]

    def state(self, chosen: Indices) -> list[Any]:
        return [term.state(chosen) for _, term in self.terms]

    def evaluate(self, state: list[Any]) -> float:
        return self.constant + sum(w * term.evaluate(part) for w, term, part in self._with(state))

    def gains(self, state: list[Any], candidates: Indices) -> Floats:
        parts = (w * term.gains(part, candidates) for w, term, part in self._with(state))
        return reduce(np.add, parts)

    @cached_property
    def step(self) -> float:
        steps = [weight * term.step for weight, term in self.terms if weight]
        return joint_step(*steps, *filter(None, [self.constant]))

    def ceiling(self) -> float:
        return self.constant + sum(w * term.ceiling() for w, term in self.terms if w)

    def swaps(self, chosen: Indices, pause: Pause) -> Floats:
        parts = (weight * term.swaps(chosen, pause) for weight, term in self.terms)
        return self.constant + reduce(np.add, parts)

    def reordered(self, order: Indices) -> Structure | None:
        terms = [(w, moved) for w, term in self.terms if (moved := term.reordered(order))]
        return Sum(terms, self.constant) if len(terms) == len(self.terms) else None

    def leaves(self) -> list[Structure]:
        return [leaf for _, term in self.terms for leaf in term.leaves()]

    def with_leaves(self, change: Change) -> Structure:
        return Sum([(w, term.with_leaves(change)) for w, term in self.terms], self.constant)

    @property
    def core(self) -> Structure:
        return self.terms[0][1].core if len(self.terms) == 1 else self

    def from_core(self, value: float) -> float:
        (weight, term), *rest = self.terms
        return value if rest else self.constant + weight * term.from_core(value)

    def to_core(self, value: float) -> float:
        (weight, term), *rest = self.terms
        return value if rest else term.to_core((value * (1 - _ROUNDING) - self.constant) / weight)

    def _with(self, state: list[Any]) -> list[tuple[float, Structure, Any]]:
        return [(w, term, part) for (w, term), part in zip(self.terms, state, strict=True)]


class Wrapper(Structure):
    """A structure around another, which it equals wherever a subclass does not say otherwise."""

    def __init__(self, inner: Structure) -> None:
        self.inner, self.n, self.depth = inner, inner.n, inner.depth

    def start(self) -> Any:
        return self.inner.start()

    def extend(self, state: Any, item: int) -> Any:
        return self.inner.extend(state, item)

    def state(self, chosen: Indices) -> Any:
        return self.inner.state(chosen)

    def evaluate(self, state: Any) -> float:
        return self.inner.evaluate(state)

    def gains(self, state: Any, candidates: Indices) -> Floats:
        return self.inner.gains(state, candidates)

    @cached_property
    def step(self) -> float:
        return self.inner.step

    def ceiling(self) -> float:
        return self.inner.ceiling()

    def leaves(self) -> list[Structure]:
        return self.inner.leaves()


class Outer(Wrapper):
    """A cap, or any other rising concave curve, of a structure's value."""

    def __init__(self, inner: Structure, curve: Curve) -> None:
        super().__init__(inner)
        self.curve, self.depth = curve, inner.depth + 1
        self._inverses: dict[float, float] = {}
        if self.depth > MAX_NESTING:
            raise InputError(f"objectives may be nested at most {MAX_NESTING} deep")

    @cached_property
    def top(self) -> float:
        """The most that the inner value can be."""
        return self.inner.finite_ceiling()

    @cached_property
    def envelope(self) -> Envelope:
        return envelope(self.curve, _LEAST_SHARE * self.top, self.top, nothing_below=False)

    def evaluate(self, state: Any) -> float:
        return self._height(self.inner.evaluate(state))

    def gains(self, state: Any, candidates: Indices) -> Floats:
        value = self.inner.evaluate(state)
        if self.curve.cap is None:
            after = self._heights(value + self.inner.gains(state, candidates))
            return np.maximum(0.0, after - self._height(value))
        if value >= self.curve.cap:
            return np.zeros(len(candidates))
        return np.minimum(self.curve.cap - value, self.inner.gains(state, candidates))

    @cached_property
    def step(self) -> float:
        return joint_step(self.inner.step, self.curve.cap) if self.curve.cap else 0.0

    def ceiling(self) -> float:
        return self._height(self.top)

    def swaps(self, chosen: Indices, pause: Pause) -> Floats:
        return self._heights(self.inner.swaps(chosen, pause))

    def reordered(self, order: Indices) -> Structure | None:
        moved = self.inner.reordered(order)
        return moved and Outer(moved, self.curve)

    def with_leaves(self, change: Change) -> Structure:
        return Outer(self.inner.with_leaves(change), self.curve)

    @property
    def core(self) -> Structure:
        return self.inner.core

    def from_core(self, value: float) -> float:
        return value if value == -math.inf else self._height(self.inner.from_core(value))

    def to_core(self, value: float) -> float:
        if value not in self._inverses:
            self._inverses[value] = self._inverse(value)
        return self.inner.to_core(self._inverses[value])

    def _inverse(self, height: float) -> float:
        """An inner value under which the curve stays below this height."""
        if height > self.ceiling():
            return 2 * self.top + 1
        if self.curve.cap is not None or height <= self._height(0.0):
            return min(height, 0.0) if self.curve.cap is None else height
        low, high = 0, int(np.float64(self.top).view(np.int64))
        while high - low > 1:  # positive floats are in the order of their bits
            probes = np.arange(low, high, (high - low + 255) // 256, dtype=np.int64)
            short = max(
                1, int(np.append(self._heights(probes.view(float)) < height, False).argmin())
            )
            low, high = int(probes[short - 1]), int(np.append(probes, high)[short])
        return float(np.int64(low).view(np.float64))

    def _height(self, value: float) -> float:
        if self.curve.cap is not None:
            return min(self.curve.cap, value)
        return float(self._heights(np.array([value], dtype=float))[0])

    def _heights(self, values: Floats) -> Floats:
        return self.curve.height(values if self.curve.cap is not None else values.clip(0, self.top))


class Term(Wrapper):
    """The structure that an objective declares. Position j here is `order[j]` in the objective."""

    def __init__(
        self, inner: Structure, objective: Objective, order: Indices | None = None
    ) -> None:
        super().__init__(inner)
        self.objective, self.order = objective, order

    def extend(self, state: Any, item: int) -> Any:
        return self.inner.extend(state, item if self.order is None else int(self.order[item]))

    def state(self, chosen: Indices) -> Any:
        return self.inner.state(chosen if self.order is None else np.sort(self.order[chosen]))

    def gains(self, state: Any, candidates: Indices) -> Floats:
        return self.inner.gains(state, candidates if self.order is None else self.order[candidates])

    def swaps(self, chosen: Indices, pause: Pause) -> Floats:
        if self.order is None:
            return self.inner.swaps(chosen, pause)
        return self.inner.swaps(self.order[chosen], pause)[:, self.order]

    def reordered(self, order: Indices) -> Structure:
        return Term(self.inner, self.objective, order if self.order is None else self.order[order])

    def with_leaves(self, change: Change) -> Structure:
        return Term(self.inner.with_leaves(change), self.objective, self.order)

    def unwrapped(self) -> Structure:
        """The inner structure in this order; or this term still, if that cannot be reordered."""
        return self.inner if self.order is None else self.inner.reordered(self.order) or self
