"""The plain cut loop, where a solution is more than a set: re-solve until none is cut."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.backends.base import Backend, Request, SolverOutput
from smsc_mip.core.program import Program, Rows
from smsc_mip.errors import SolverError

_VIOLATION = 1e-7
CLEAR_VIOLATION = 2e-6  # above every solver's feasibility tolerance, so that the cut bites
_LP_ROUNDS = 30


class CutLoop:
    """`program` gathers the cuts, and stays a relaxation of the true problem throughout."""

    def __init__(self, program: Program, violated: Callable[[Floats, float], Rows]) -> None:
        self.program, self._violated = program, violated

    def solves(self, backend: Backend, request: Request) -> Iterator[SolverOutput]:
        """Each MIP solve's outcome. The last is infeasible, or needs no more cuts."""
        last = math.inf
        for _ in range(_LP_ROUNDS):
            outcome = self._solve(backend, self.program.relaxed(), request)
            stalled = last - outcome.bound < 1e-4 * abs(outcome.bound)
            if stalled or not self._cut(outcome.points):
                break
            last = outcome.bound
        seen: set[bytes] = set()
        while True:
            outcome = self._solve(backend, self.program, request)
            yield outcome
            if outcome.limited:
                request.run.stop()
            request.run.check(within=0.05 * bool(outcome.failure))
            if outcome.bound == -math.inf:
                return
            if outcome.failure or not outcome.points:
                raise SolverError(f"{backend.name} stopped early: {outcome.failure or 'no answer'}")
            z = outcome.points[-1]
            whole = (np.rint(z[self.program.integer]) + 0.0).tobytes()
            # A set may come back with other estimates too high, or by the solver's tolerance alone.
            tolerance = CLEAR_VIOLATION if whole in seen else _VIOLATION
            if z.tobytes() in seen or not self._cut([z], tolerance):
                return
            self._cut(outcome.points[:-1])
            seen |= {whole, z.tobytes()}

    def _solve(self, backend: Backend, program: Program, request: Request) -> SolverOutput:
        request.run.check()
        request.run.solver_runs += 1
        return backend.solve(program, request)

    def _cut(self, points: list[Floats], tolerance: float = _VIOLATION) -> bool:
        before = self.program.rows
        rows = Rows.stack(
            [before, *(self._violated(z, tolerance) for z in points)], len(self.program.cost)
        )
        self.program = replace(self.program, rows=rows)
        return len(rows) > len(before)
