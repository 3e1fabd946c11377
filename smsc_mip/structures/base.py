"""What algorithms may ask of any monotone submodular function."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property, reduce
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats, Indices, indices, others

Pause = Callable[[], object]  # called between long steps; it may raise to stop the work


class Structure(ABC):
    """A function of sets of the positions 0 to n − 1, with the states of `sm.Objective`."""

    n: int
    #: How many clients or features it sums over, if it is made of rows.
    rows = 0
    #: Is it monotone and submodular by its mathematics? What is not gets audited.
    proven = True
    #: How many caps and curves lie within one another.
    depth = 0
    #: Terms of a sum that share a kind are stacked into one. None means that they stay apart.
    kind: Hashable = None

    def start(self) -> Any:
        return indices()

    def extend(self, state: Any, item: int) -> Any:
        return np.append(state, item)

    @abstractmethod
    def evaluate(self, state: Any) -> float: ...

    @abstractmethod
    def gains(self, state: Any, candidates: Indices) -> Floats: ...

    @cached_property
    def step(self) -> float:
        """A number of which every value is a whole multiple, or 0 where none is known."""
        return 0.0

    def state(self, chosen: Indices) -> Any:
        return reduce(self.extend, chosen.tolist(), self.start())

    def value(self, chosen: Indices) -> float:
        return float(self.evaluate(self.state(chosen)))

    def ceiling(self) -> float:
        """An upper bound on every value: that of all the items, unless that is too dear."""
        return self.value(np.arange(self.n))

    def finite_ceiling(self) -> float:
        """The ceiling or, where there is none, the sum of what each item gives alone."""
        if (ceiling := self.ceiling()) < math.inf:
            return ceiling
        empty = self.start()
        return self.evaluate(empty) + float(self.gains(empty, np.arange(self.n)).sum())

    def swaps(self, chosen: Indices, pause: Pause) -> Floats:
        """Entry (a, j) is the value with chosen[a] replaced by j; it is junk for a chosen j."""
        outside, values = others(chosen, self.n), np.zeros((len(chosen), self.n))
        for place in range(len(chosen)):
            pause()
            state = self.state(np.delete(chosen, place))
            values[place, outside] = self.evaluate(state) + self.gains(state, outside)
        return values

    def reordered(self, order: Indices) -> Structure | None:
        """The same shape with item `order[j]` at position j, if its data can be reordered."""
        return None

    @classmethod
    def stacked(cls, terms: Sequence[tuple[float, Any]]) -> Structure:
        """One structure for a sum of multiples of structures that share a `kind`."""
        raise NotImplementedError

    def leaves(self) -> list[Structure]:
        """The structures inside all its sums, caps and curves."""
        return [self]

    def with_leaves(self, change: Callable[[Structure], Structure]) -> Structure:
        """The same sums, caps and curves, over changed leaves."""
        return change(self)

    @property
    def core(self) -> Structure:
        """What is left without the outermost multiples, constants, caps and curves.

        They all rise, so the sets that are best for the core are best for the whole.
        """
        return self

    def from_core(self, value: float) -> float:
        """The value of the whole, given that of the core."""
        return value

    def to_core(self, value: float) -> float:
        """A value that the core must reach for the whole to reach this one."""
        return value
