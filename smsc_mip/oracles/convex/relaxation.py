"""The relaxation of a node: maximise one function's bound, while the others' stay high enough.

Each step of projected gradient ascent gives a plane for every function. With a multiplier for each
other function and side constraint, they add up to one plane above all the sets still of interest.
"""

import math
from collections.abc import Callable, Generator
from dataclasses import dataclass, replace

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.core.state import SolveState
from smsc_mip.oracles.convex.steps import Sizes
from smsc_mip.oracles.convex.terms import Scope, bound_for

_ROUNDING = 1e-15  # for each item, of a plane's value, relative to the sizes of all its parts
_STEP_WORK, _ROW_WORK = 6e-5, 1.5e-4  # a step's own work, and what any rows add to it
_LEAST_CURVATURE = 0.02  # relative to the spread of the slopes; it keeps steps on flat terms finite


@dataclass(frozen=True)
class Start:
    """Where an ascent ended, and so where those of smaller scopes begin."""

    x: Floats  # for all items
    multipliers: Floats
    memories: tuple[Floats, ...]

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in (self.x, self.multipliers, *self.memories))


@dataclass(frozen=True)
class Solution:
    """`bound` is the best value of a plane with these slopes, and `reached` what the last x got."""

    bound: float
    slopes: Floats
    reached: float
    start: Start


class Relaxation:
    """Its bounds are on the core of the `lead` function: the one maximised, or else the first."""

    def __init__(self, state: SolveState) -> None:
        problem, subproblem = state.problem, state.subproblem
        self.state, self.feasible = state, problem.feasible
        self.lead = subproblem.involved[0] if subproblem.main is None else subproblem.main
        self._indices = [self.lead, *(i for i in subproblem.involved if i != self.lead)]
        cores = [problem.functions[index].core for index in self._indices]
        self._functions = [bound_for(core.inner, problem.run) for core in cores]
        self._terms = [term for function in self._functions for term in function.walk()]
        # Each function and row is measured in its largest item, whatever the user's units.
        gains = [core.gains(core.start(), self.feasible.free) for core in cores]
        units = np.abs([*gains, *self.feasible.costs[:, self.feasible.free]]).max(axis=1)
        self._units = np.where(units > 1e-290, units, 1.0)
        #: The work of one step, in the latest ascent.
        self.step_work = 0.0
        self.refresh()

    def refresh(self) -> None:
        """Take in what the state now requires of each function."""
        functions, required = self.state.problem.functions, self.state.required()
        self._required = np.array([functions[i].to_core(float(required[i])) for i in self._indices])
        #: A node whose bound is under this holds no set of interest.
        self.cutoff = float(self._required[0])

    def first_start(self) -> Start:
        x = np.full(self.feasible.n, 0.5)
        return Start(x, np.zeros(len(self._units) - 1), tuple(term.memory for term in self._terms))

    def solve(
        self,
        scope: Scope,
        sizes: Sizes,
        start: Start,
        steps: int,
        slack: float,
        rival: float,
        proved: Callable[[float], None] = lambda bound: None,
    ) -> Generator[float, None, Solution]:
        """Ascend until the node is cut off, or more steps could close only `slack` of its gap.

        It also gives up once it cannot beat a `rival` bound. Each better bound goes to `proved`.
        """
        for term, memory in zip(self._terms, start.memories, strict=True):
            term.memory = memory
        for function in self._functions:
            function.enter(scope)
        yield sum(term.setup_work for term in self._terms)
        work = _STEP_WORK + sum(term.plane_work for term in self._terms)
        self.step_work = work = work + _ROW_WORK * (len(self._units) > 1)
        x, multipliers = start.x[scope.items], start.multipliers
        x = sizes.nearest(x, x * (1 - x) + 0.01)
        bound, best = math.inf, 0 * x
        for step in range(steps):
            x, multipliers, slopes, constant, reached = self._step(scope, sizes, x, multipliers)
            if (value := constant + sizes.best(slopes)) < bound:
                bound, best = value, slopes
                proved(bound)
            yield work
            settled = abs(bound - reached) < slack * (bound - max(self.cutoff, 0.0))
            if bound < self.cutoff or settled or (reached > rival and 4 * step > steps):
                break
        everyone = np.zeros(self.feasible.n)
        everyone[scope.forced], everyone[scope.items] = 1.0, x
        memories = tuple(term.memory for term in self._terms)
        start = replace(start, x=everyone, multipliers=multipliers, memories=memories)
        return Solution(bound, best, reached, start)

    def _step(
        self, scope: Scope, sizes: Sizes, x: Floats, multipliers: Floats
    ) -> tuple[Floats, Floats, Floats, float, float]:
        """The next x and multipliers, their plane's slopes and constant, and its value at x."""
        feasible, units, count = self.feasible, self._units, len(self._functions)
        planes = [function.plane(x) for function in self._functions]
        offsets = np.array([plane.constant for plane in planes])
        rows = np.array([plane.slopes for plane in planes])
        magnitudes = np.abs(offsets)
        offsets[1:] -= np.maximum(self._required[1:], 0.0)
        magnitudes[1:] += np.maximum(self._required[1:], 0.0)
        if feasible.constrained:
            offsets = np.append(offsets, feasible.slack(scope.forced))
            rows = np.vstack([rows, -feasible.costs[:, scope.items]])
            spent = np.abs(feasible.costs[:, scope.forced]).sum(axis=1)
            magnitudes = np.append(magnitudes, np.abs(feasible.limits) + spent)
        offsets += _ROUNDING * feasible.n * (magnitudes + np.abs(rows).sum(axis=1))
        offsets, rows = offsets / units, rows / units[:, None]

        weights = np.append(1.0, multipliers)
        curvature = weights[:count] / units[:count] @ [plane.curvature for plane in planes]
        lengths = 1 / (curvature + _LEAST_CURVATURE * np.ptp(rows[0]) + 1e-9)
        moved, weights[1:] = sizes.nearest_within(
            x + lengths * rows[0], lengths, offsets[1:], rows[1:], multipliers
        )
        slopes, constant = units[0] * (weights @ rows), float(units[0] * (weights @ offsets))
        return moved, weights[1:], slopes, constant, constant + float(slopes @ x)
