"""A HiGHS LP that stays warm while rows and bounds change. Its bounds are checked, not trusted."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats, Mask
from smsc_mip.backends.highs import State, accepted, load, new_highs, scheduler_kept, send_log
from smsc_mip.core.program import Program, Rows
from smsc_mip.core.run import Run
from smsc_mip.errors import SolverError

_SETTINGS = {
    "presolve": "off",
    "solver": "simplex",
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
}
_NOT_FOR_LP = ("threads", "time_limit", "solver", "simplex_iteration_limit", "objective_bound")
_FAILURES_ALLOWED = 20


@dataclass(frozen=True)
class Relaxed:
    """A proven bound, with the reduced costs that prove it and, if one was reached, the optimum."""

    bound: float
    reduced: Floats | None = None
    z: Floats | None = None


class WarmLp:
    """The relaxation of a program plus cuts. `program` always mirrors what HiGHS holds."""

    def __init__(self, program: Program, options: Mapping[str, Any], run: Run) -> None:
        self.program, self._run = program.relaxed(), run
        self.work = 0.0  # in work units
        self._permanent = len(program.rows)
        self._idle = np.zeros(len(program.rows), dtype=np.intp)  # solves since each row was tight
        self._hidden = np.zeros(len(program.cost), dtype=bool)
        self._failures, self._warm = 0, False
        own = {name: value for name, value in options.items() if name not in _NOT_FOR_LP}
        self._highs = new_highs(_SETTINGS | own)
        if run.tee:  # of the first LP alone: the thousands that follow would bury the rest
            send_log(self._highs, run.log.write)
        load(self._highs, self.program)

    @property
    def cuts(self) -> Rows:
        return self.program.rows[self._permanent :]

    def set_cost(self, cost: Floats) -> None:
        changed = np.flatnonzero(cost != self.program.cost)
        accepted(self._highs.changeColsCost(len(changed), changed, -cost[changed]))
        self.program = replace(self.program, cost=cost)

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        if upper[self._hidden].any():
            self.hide(self._hidden & (upper == 0))
        moved = np.flatnonzero((lower != self.program.lower) | (upper != self.program.upper))
        accepted(self._highs.changeColsBounds(len(moved), moved, lower[moved], upper[moved]))
        self.program = replace(self.program, lower=lower.copy(), upper=upper.copy())

    def add(self, rows: Rows) -> None:
        if len(rows):
            matrix = self._visible(rows).matrix
            entries = (matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
            accepted(self._highs.addRows(len(rows), rows.lower, rows.upper, *entries))
            self.program = replace(self.program, rows=self.program.rows + rows)
            self.work += 1e-3 + 1e-6 * matrix.nnz  # finding the rows, and passing them
            self._idle = np.append(self._idle, np.zeros(len(rows), dtype=np.intp))

    def purge(self, idle: int, least: int = 1) -> None:
        """Drop the cuts that were slack in the last `idle` solves, if there are `least` of them."""
        stale = self._idle >= idle
        stale[: self._permanent] = False
        if stale.sum() >= least:
            accepted(self._highs.deleteRows(int(stale.sum()), np.flatnonzero(stale)))
            self.program = replace(self.program, rows=self.program.rows[~stale])
            self._idle = self._idle[~stale]

    def hide(self, columns: Mask) -> None:
        """Spare HiGHS the entries of columns that are fixed at zero, until one of them is freed."""
        basis, self._hidden = self._highs.getBasis(), columns
        load(self._highs, replace(self.program, rows=self._visible(self.program.rows)))
        if basis.valid:
            basis.alien = True  # a hidden column may have been basic
            self._highs.setBasis(basis)

    def solve(self, cutoff: float = -math.inf) -> Relaxed:
        """Solve, or stop early at a bound under the cutoff."""
        with scheduler_kept(self._highs):
            return self._solve(cutoff)

    def _solve(self, cutoff: float) -> Relaxed:
        for attempt in range(3):
            state = self._simplex(cutoff if attempt == 0 else -math.inf)
            if state == State.kInfeasible and self._proves_infeasible():
                return Relaxed(-math.inf)
            if state in (State.kOptimal, State.kObjectiveBound):
                solution = self._highs.getSolution()
                bound, reduced = self.program.dual_bound(-np.array(solution.row_dual))
                if state == State.kOptimal and not math.isnan(bound):
                    slack = self.program.rows.upper - np.array(solution.row_value)
                    self._idle = np.where(slack > 1e-7, self._idle + 1, 0)
                    self._failures = 0
                    return Relaxed(bound, reduced, np.array(solution.col_value))
                if bound < cutoff:
                    return Relaxed(bound, reduced)
            if state != State.kObjectiveBound:
                self._highs.clearSolver()
        self._failures += state != State.kInfeasible
        if self._failures > _FAILURES_ALLOWED:
            raise SolverError(f"HiGHS keeps failing: {self._highs.modelStatusToString(state)}")
        return Relaxed(math.inf)

    def _simplex(self, cutoff: float) -> Any:
        """Run in slices of iterations, so that Ctrl-C is heard and the path does not vary."""
        highs, rows = self._highs, self.program.rows
        pivot = 5e-6 + 4e-8 * len(rows) + 5e-10 * rows.matrix.nnz
        highs.setOptionValue("objective_bound", -cutoff)
        highs.setOptionValue("simplex_iteration_limit", 200 + int(0.2 / pivot))
        self._run.solver_runs += 1
        for _ in range(1000):
            self._run.check()
            # HiGHS counts an LP's time limit from the first solve on this object.
            highs.setOptionValue("time_limit", highs.getRunTime() + self._run.remaining)
            highs.run()
            if not self._warm and highs.getModelStatus() == State.kIterationLimit:
                self._interior_point()
            if not self._warm and self._run.tee:
                highs.setOptionValue("output_flag", False)
            self._warm = True
            self.work += 1e-3 + pivot * (30 + max(0, highs.getInfo().simplex_iteration_count))
            if (state := highs.getModelStatus()) not in (State.kIterationLimit, State.kTimeLimit):
                break
        return state

    def _interior_point(self) -> None:
        """From a cold start on a large LP, this reaches a basis several times sooner."""
        highs = self._highs
        highs.cbIpmInterrupt.subscribe(lambda event: event.interrupt(self._run.over))
        highs.setOptionValue("solver", "ipx")
        highs.run()
        highs.setOptionValue("solver", "simplex")
        highs.cbIpmInterrupt.clear()
        self.work += 2e-4 * len(self.program.rows)
        self._run.check()

    def _proves_infeasible(self) -> bool:
        _, found, ray = self._highs.getDualRay()
        rays = (-ray / np.abs(ray).max(), ray / np.abs(ray).max()) if found and ray.any() else ()
        return any(self.program.dual_bound(way, with_cost=False)[0] < 0 for way in rays)

    def _visible(self, rows: Rows) -> Rows:
        if not self._hidden.any():
            return rows
        matrix = rows.matrix.copy()
        matrix.data[self._hidden[matrix.indices]] = 0.0
        matrix.eliminate_zeros()
        return replace(rows, matrix=matrix)
