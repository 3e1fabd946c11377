"""A function as a run sees it: its evaluations are counted, and it watches the clock."""

from functools import cached_property
from typing import Any

from smsc_mip.arrays import Floats, Indices
from smsc_mip.core.run import Run
from smsc_mip.structures import Structure
from smsc_mip.structures.base import Pause
from smsc_mip.structures.composite import Change, Wrapper
from smsc_mip.tolerances import cover_floor, snapped, usable_step


class Counted(Wrapper):
    """`inner` is in canonical form. A user's function in it counts its own calls."""

    def __init__(self, inner: Structure, run: Run) -> None:
        super().__init__(inner)
        self.run, self.counts = run, any(leaf.proven for leaf in inner.leaves())

    def gains(self, state: Any, candidates: Indices) -> Floats:
        self.run.check()
        self.run.evaluations += self.counts * len(candidates)
        return self.inner.gains(state, candidates)

    def swaps(self, chosen: Indices, pause: Pause) -> Floats:
        pause()
        self.run.evaluations += self.counts * len(chosen) * (self.n - len(chosen))
        return self.inner.swaps(chosen, pause)

    def with_leaves(self, change: Change) -> Structure:
        return self.inner.with_leaves(change)

    @cached_property
    def core(self) -> "Counted":
        return self if self.inner.core is self.inner else Counted(self.inner.core, self.run)

    def from_core(self, value: float) -> float:
        """For bounds, which are first lowered to the core's grid."""
        return value if self.core is self else self.inner.from_core(snapped(value, self.core.step))

    def to_core(self, value: float) -> float:
        if self.core is self:
            return value
        least = self.inner.to_core(value)
        step = usable_step(self.core.step, least)
        return max(least, cover_floor(1.0, least, step)) if step and least > 0 else least
