"""What an oracle is asked to maximise."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.structures import Outer, Structure, Sum
from smsc_mip.structures.curves import cap_curve
from smsc_mip.tolerances import ROUNDING


@dataclass(frozen=True)
class Subproblem:
    """Maximise constant + Σ weight·min(cap, function), with every function at least its floor.

    SFM, the direct problem and the paper's Eq. 2 are all of this form.
    """

    name: str
    weights: Floats
    caps: Floats
    floors: Floats
    eps: float
    constant: float = 0.0
    main: int | None = None  # the function maximised, where it is a single one
    accept: float = math.inf  # a set that scores this much settles the matter
    reject: float = -math.inf  # and so does a bound under this
    top: float = math.inf  # where eps and `optimal` are to hold for a cost too, it is top − score

    @staticmethod
    def best(name: str, main: int, floors: Sequence[float], eps: float) -> Subproblem:
        """Maximise one function to within eps."""
        weights = np.zeros(len(floors))
        weights[main] = 1.0
        caps = np.full(len(floors), math.inf)
        return Subproblem(name, weights, caps, np.array(floors, dtype=float), eps, main=main)

    @staticmethod
    def decision(name: str, targets: Sequence[float], eps: float) -> Subproblem:
        """Eq. 2: Σ min(1, function / target). A target of zero is always met."""
        return Subproblem(
            name,
            weights=np.array([1 / target if target else 0.0 for target in targets]),
            caps=np.array(targets, dtype=float),
            floors=np.zeros(len(targets)),
            eps=eps,
            constant=float(sum(not target for target in targets)),
            accept=len(targets) * (1 - eps),
            reject=len(targets) * (1 - 2 * ROUNDING),
        )

    @property
    def decides(self) -> bool:
        """Is it Eq. 2, which asks only whether a score is reached? The others seek the best."""
        return self.reject > -math.inf

    def uncapped(self) -> Subproblem:
        """For Eq. 2, a form that is full in the same cases, but gives an LP a slope to follow.

        The score is full only where every term is 1. So make the covers' caps floors, and lift f's.
        """
        if not self.decides:
            return self
        covers = np.arange(len(self.caps)) > 0
        return replace(
            self,
            weights=np.where(covers, 0.0, self.weights),
            caps=np.full(len(covers), math.inf),
            floors=np.maximum(self.floors, covers * self.caps * (1 - 8 * ROUNDING)),
            constant=len(covers) - float(self.weights[0] > 0),
        )

    @property
    def involved(self) -> list[int]:
        """The functions that matter to this subproblem, or the first if none does."""
        return np.flatnonzero((self.weights > 0) | (self.floors > 0)).tolist() or [0]

    def score(self, values: Floats) -> Floats:
        """The score of each set, given the functions' values along the last axis."""
        scored = self.weights > 0
        return self.constant + np.minimum(values, self.caps)[..., scored] @ self.weights[scored]

    def shortfall(self, values: Floats) -> Floats:
        """By how much each set misses the floors, in relative terms."""
        if not (floored := self.floors > 0).any():
            return np.zeros(values.shape[:-1])
        missing = np.maximum(0.0, self.floors - values)[..., floored]
        return np.asarray((missing / self.floors[floored]).sum(axis=-1))

    def objective(self, functions: Sequence[Structure]) -> Structure:
        """The score as one monotone submodular function."""
        if self.main is not None:
            return functions[self.main]
        parts = zip(self.weights.tolist(), functions, self.caps.tolist(), strict=True)
        return Sum([(weight, Outer(f, cap_curve(cap))) for weight, f, cap in parts], self.constant)
