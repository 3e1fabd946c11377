"""Proofs about costs, where the saving is too large to resolve them.

With `unserved` at 1e12, sets whose costs differ by a tenth differ in the saving by 1e-12. So once a
set is known, every cost far above its total is truncated. That changes no set that could be
better, and leaves a saving of about the size of the cost.
"""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from smsc_mip.arrays import Indices
from smsc_mip.structures import Savings, Structure, Term
from smsc_mip.structures.canonical import Terms, combined, expanded

_HEADROOM = 4.0  # the limit, in multiples of the best loss; any eps allows under twice that loss
_COARSE = 32  # a saving of this many losses for each client is well above what truncation leaves
_LARGEST_EXPONENT = 800  # of two: a larger saving is scaled down, so that sums of it stay finite
_ROUNDING = 2e-15  # of a saving, relative to its size
_RESOLVED = 1000  # up to this ratio of saving to loss, that is within the rounding of any sum


class CostModel:
    """A function with terms made of costs, written as top − loss in multiples of `unit`.

    The loss is the cost or, beside other terms, the cost plus what those leave of twice their
    ceiling. `function` is what the oracles maximise: it is exact where the loss is under `limit`.
    """

    def __init__(self, constant: float, parts: list[tuple[float, Savings]], rest: Terms, size: int):
        exponent = max(_exponent(weight, part) for weight, part in parts)
        self.unit = 2.0 ** min(1000, max(0, exponent - _LARGEST_EXPONENT))
        self.parts = [(weight / self.unit, part) for weight, part in parts]
        self.rest = [(weight / self.unit, term) for weight, term in rest]
        self._constant, self._size, self._n = constant / self.unit, size, parts[0][1].n
        self._spare = 2 * sum(weight * term.finite_ceiling() for weight, term in self.rest)
        #: A saving of so many times the loss is too large to resolve it.
        self.ratio = _COARSE * (1 + sum(part.rows for _, part in parts))
        self.limit = math.inf
        self.top = self.full_top = self._constant + self._top(self.parts)

    @staticmethod
    def of(structure: Structure, size: int) -> CostModel | None:
        """The model of a function for sets of at least `size` items, if it has any costs."""
        if not any(isinstance(leaf, Savings) for leaf in structure.leaves()):
            return None
        constant, terms = expanded(structure)
        bare = [(w, term.unwrapped() if isinstance(term, Term) else term) for w, term in terms]
        parts = [(weight, term) for weight, term in bare if isinstance(term, Savings)]
        rest = [(weight, term) for weight, term in bare if not isinstance(term, Savings)]
        return CostModel(constant, parts, rest, size) if parts else None

    def loss(self, chosen: Indices) -> float:
        spare = self._spare - sum(weight * term.value(chosen) for weight, term in self.rest)
        return sum(part.cost(chosen, weight) for weight, part in self.parts) + spare

    def limit_for(self, chosen: Indices | None) -> float:
        """A limit that suits the sets as good as this one: the present limit, if that will do."""
        return math.inf if chosen is None else self.limit_at(self.loss(chosen))

    def limit_at(self, loss: float) -> float:
        """The same, for the sets whose loss is at most this."""
        loss = loss or self._least_loss
        if self.top / self.ratio <= loss <= self.limit / 2:
            return self.limit
        return _HEADROOM * loss if loss < self.full_top / self.ratio else math.inf

    @property
    def too_coarse_from(self) -> float:
        """The value from which a set's loss is so small that `limit_for` lowers the limit."""
        return self.top * (1 - 0.5 / self.ratio)

    def truncate(self, limit: float) -> Structure:
        """Set the limit, and give the function to maximise."""
        size, constant = (0, self._constant) if limit == math.inf else (self._size, 0.0)
        parts = [(1.0, part.truncated(weight, limit, size)) for weight, part in self.parts]
        self.limit, self.top = limit, constant + self._top(parts)
        return combined(constant, [*parts, *self.rest], self._n)

    def translated(self, bound: float, top: float) -> float:
        """A bound that was proved under another limit, whose top is given, as one under this."""
        if top == self.top:
            return bound
        least_loss = min(max(0.0, top - bound - _ROUNDING * top), self.limit)
        return self.top - least_loss + _ROUNDING * self.top * (self.top > _RESOLVED * least_loss)

    def least_loss(self, loss: float, value: float, bound: float) -> float:
        """What a bound on the function proves of any set's loss, given one set's loss and value."""
        least = loss - (bound - value) if loss < self.limit else self.top - bound
        if self.top > _RESOLVED * least:
            least -= _ROUNDING * self.top
            if (
                not self.rest
                and least > 0
                and all(w.is_integer() and p.whole for w, p in self.parts)
            ):
                least = math.ceil(least)
        if least < loss and not self.rest:
            least = max(least, self.loss(np.arange(self._n)))
        return float(max(0.0, least))

    def _top(self, parts: list[tuple[float, Savings]]) -> float:
        return self._spare + sum(float((w * part.weights) @ part.unserved) for w, part in parts)

    @cached_property
    def _least_loss(self) -> float:
        """No loss lies between 0 and this."""
        least = self.full_top
        for weight, part in self.parts:
            heavy = part.weights[part.weights > 0]
            for paid in (part.unserved, *part.cost_blocks()):
                if paid.any() and len(heavy):
                    least = min(least, weight * float(heavy.min()) * float(paid[paid > 0].min()))
        return least


def _exponent(weight: float, part: Savings) -> int:
    """The cost of serving nobody is under two to this power."""
    factors = (weight, part.rows, part.weights.max(), part.unserved.max())
    return sum(math.frexp(factor)[1] for factor in factors)
