"""The state of one subproblem: its incumbent, its bound, and when the two are close enough."""

import math
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats, Indices
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.core.subproblem import Subproblem
from smsc_mip.errors import SolverError
from smsc_mip.tolerances import OPTIMAL, ROUNDING, closes, just_over, snapped

TRACE_COLUMNS = ("round", "phase", "value", "bound", "cuts", "nodes", "seconds")


class SolveState:
    """Oracles `offer` sets and `tighten` the bound until the state is `done`.

    Values only ever come from the functions themselves, through `offer`.
    """

    def __init__(self, problem: CanonicalProblem, subproblem: Subproblem, tolerance: float) -> None:
        self.problem, self.subproblem, self.tolerance = problem, subproblem, tolerance
        self.step = 0.0 if subproblem.main is None else problem.functions[subproblem.main].step
        self.top = subproblem.top
        self.best: Indices | None = None
        self.values: Floats = np.full(len(problem.functions), math.nan)
        self.value = -math.inf
        self.bound = math.inf
        self.cuts = self.nodes = 0
        self.forecast = math.inf  # work units that branch-and-cut expects still to need
        self.first_branches = 0  # the depths at which the search is still in its first branch
        self.trace: list[tuple[Any, ...]] = []
        self._proved_under = math.inf

    @property
    def target(self) -> float:
        """The least score still worth finding. A part of the search bounded under it is dropped."""
        if self.subproblem.decides:
            return self.subproblem.reject
        if self.best is None:
            main = self.subproblem.main
            return (0.0 if main is None else float(self.subproblem.floors[main])) or -math.ulp(0.0)
        eps, loss = self.subproblem.eps, self.top - self.value
        within_eps = self.value / (1 - eps) * (1 - ROUNDING)
        target = max(within_eps, just_over(self.value, self.step, self.tolerance), self._least)
        within_cost = self.value + loss * max(eps / (1 + eps) - OPTIMAL / 2, OPTIMAL / 2)
        return min(target, max(within_cost, just_over(self.value, self.step, 0.0)))

    @property
    def _least(self) -> float:
        """No score lies between 0 and this."""
        main = self.subproblem.main
        return 0.0 if main is None else float(self.problem.least[main]) / 2

    def _snapped(self, bound: float, strictly: bool = False) -> float:
        """A bound lowered to the next score that a set can have."""
        return snapped(bound, self.step, strictly)

    @property
    def accepted(self) -> bool:
        return self.value >= self.subproblem.accept

    @property
    def done(self) -> bool:
        target = self.target
        return self.accepted or self.bound < target or self._proved_under <= target

    @property
    def chosen(self) -> Indices:
        """The best set, once there is one."""
        assert self.best is not None
        return self.best

    def closed(self, tolerance: float = OPTIMAL) -> bool:
        """Does the bound prove the best set optimal?"""
        if self.best is None or not closes(self.value, self.bound, self.step, tolerance):
            return False
        return self.bound - self.value <= OPTIMAL * max(0.0, self.top - self.value)

    def required(self) -> Floats:
        """What each function must reach in any set that scores the target."""
        subproblem = self.subproblem
        if subproblem.main is None:
            missing = subproblem.score(subproblem.caps) - self.target
            return np.maximum(subproblem.floors, subproblem.caps * (1 - missing))
        required = subproblem.floors.copy()
        required[subproblem.main] = max(required[subproblem.main], self.target)
        return required

    def offer(self, chosen: Indices) -> bool:
        """Evaluate a set. Says whether it is allowed, meets the floors and is the best so far."""
        values = self.problem.evaluate(chosen)
        if values is None or (values < self.subproblem.floors).any():
            return False
        score = float(self.subproblem.score(values))
        tied = self.best is not None and score < just_over(self.value, self.step, ROUNDING / 4)
        if tied and (score < self.target or score <= self.value):
            return False
        self.best, self.values, self.value = np.sort(chosen), values.copy(), score
        self.tighten(math.inf)
        return True

    def recall(self) -> None:
        """Take what earlier subproblems found: the best set in the pool, and the ceilings."""
        if (seen := self.problem.best_seen(self.subproblem)) is not None:
            self.offer(seen)
        if (self.problem.ceilings * (1 + OPTIMAL) < self.subproblem.floors).any():
            self.tighten(-math.inf)
        self.tighten(float(self.subproblem.score(self.problem.ceilings)))

    def tighten(self, bound: float) -> None:
        """Record a proof that no set which meets the floors scores above `bound`."""
        bound = min(bound, self.bound)
        if not bound >= self.value * (1 - OPTIMAL):
            self.problem.review()
            raise SolverError(
                f"the oracle's bound of {bound:.10g} is below {self.value:.10g}, "
                "which a set was seen to reach"
            )
        bound = self._snapped(bound) if bound > self._least else min(bound, 0.0)
        self.bound = max(self.value, bound)
        if (
            self.subproblem.main is not None
            and not self.subproblem.floors.any()
            and self.best is not None
        ):
            self.problem.limit(self.subproblem.main, self.bound)

    def exhausted(self) -> None:
        """Record a proof that no set scores the target."""
        self._proved_under = target = self.target
        if self.best is None and not self.subproblem.decides:
            self.tighten(-math.inf)
        else:
            self.tighten(max(self.value, self._snapped(target, strictly=True)))

    def note(self, phase: str) -> None:
        """Add a row to the trace if anything has moved, and tell the caller."""
        value, bound = self._in_users_terms()
        row = (phase, value, bound, self.cuts, self.nodes, self.problem.run.seconds)
        if not self.trace or self.trace[-1][1:4] != row[:3] or len(self.trace) < 200:
            if len(self.trace) >= 10_000:
                del self.trace[5000::2]
            self.trace.append((self.trace[-1][0] + 1 if self.trace else 1, *row))
        if (run := self.problem.run).tee:
            run.log.row(run.seconds, self.subproblem.name, *row[:3], self.nodes, self.cuts)
        run.report(self.subproblem.name, value, bound)

    def report(self) -> None:
        """Tell the caller alone: between swaps, or while a solver is at work and has the log."""
        self.problem.run.report(self.subproblem.name, *self._in_users_terms())

    def _in_users_terms(self) -> tuple[float, float]:
        value = self._shown(self.value) if self.best is not None else math.nan
        return value, self._shown(self.bound)

    def _shown(self, score: float) -> float:
        main = self.subproblem.main
        return score if main is None else self.problem.in_users_terms(main, score)
