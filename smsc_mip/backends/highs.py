"""HiGHS as a MIP solver. It has no lazy constraints, so each solve starts afresh."""

import math
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import highspy
import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.backends.base import Backend, Request, SolverOutput
from smsc_mip.backends.options import sound
from smsc_mip.core.program import Program
from smsc_mip.core.run import Run
from smsc_mip.errors import InputError, SolverError, unknown_name

State = highspy.HighsModelStatus
_TOLERANCES = {
    "mip_feasibility_tolerance": 1e-8,
    "primal_feasibility_tolerance": 1e-8,
    "small_matrix_value": 1e-12,  # the least allowed; at the default, presolve can lose the optimum
}
_LIMITS = (State.kTimeLimit, State.kIterationLimit, State.kSolutionLimit)
_GRACE = 0.3  # seconds that a solve gets to stop in, before it is left to end by itself
_START_NODES = 500  # for completing a start; HiGHS allows its own completion as many


class Highs(Backend):
    name = "highs"

    def __init__(self, options: Mapping[str, Any]) -> None:
        self.options = sound(options)
        if options.get("log_file"):
            self.options = {"log_to_console": False, "output_flag": True} | self.options
        if options:
            new_highs({name: value for name, value in options.items() if name != "log_file"})

    def solve(self, program: Program, request: Request) -> SolverOutput:
        if request.start is not None and program.integer[len(request.start) :].any():
            request = replace(request, start=self._completed(program, request, request.start))
        outcome = self._solve(program, request, self.options)
        if outcome.bound == -math.inf:  # its presolve has been seen to say so wrongly
            return self._solve(program, request, self.options | {"presolve": "off"})
        return outcome

    def _completed(self, program: Program, request: Request, start: Floats) -> Floats | None:
        """A whole solution that begins with `start`, if one is found soon.

        Given only some of the integer columns, HiGHS would solve a MIP for the rest itself, and
        report that MIP's bound to the callbacks as if it were the program's.
        """
        lower, upper = program.lower.copy(), program.upper.copy()
        lower[: len(start)] = upper[: len(start)] = start
        rest = Request(request.run, request.relative_gap, request.absolute_gap)
        options = self.options | {"mip_max_nodes": _START_NODES}
        points = self._solve(replace(program, lower=lower, upper=upper), rest, options).points
        return np.where(program.integer, np.rint(points[-1]), points[-1]) if points else None

    def _solve(self, program: Program, request: Request, options: dict[str, Any]) -> SolverOutput:
        run = request.run
        gaps = {"mip_rel_gap": request.relative_gap, "mip_abs_gap": request.absolute_gap}
        settings = {**_TOLERANCES, "random_seed": run.seed % 2**31, "time_limit": run.remaining}
        highs = new_highs(settings | {"threads": run.threads} | options | gaps)
        watch = _Watch(highs, run)
        load(highs, program)
        if request.start is not None:
            count = len(request.start)
            highs.setSolution(count, np.arange(count, dtype=np.int32), request.start)
        if not watch.run(request):
            return SolverOutput(watch.bound, list(watch.points))

        state, info = highs.getModelStatus(), highs.getInfo()
        if state == State.kInfeasible:
            return SolverOutput(-math.inf)
        if state not in (State.kOptimal, State.kInterrupt, *_LIMITS):
            return SolverOutput(points=watch.points, failure=highs.modelStatusToString(state))
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            watch.points.append(np.array(highs.getSolution().col_value))
        if program.integer.any():
            bound = -info.mip_dual_bound
        else:
            bound = -info.objective_function_value if state == State.kOptimal else math.inf
        failure = highs.modelStatusToString(state) if state in _LIMITS else ""
        nodes = max(0, info.mip_node_count)
        return SolverOutput(bound, watch.points, failure, nodes, limited=state in _LIMITS)


class _Watch:
    """Runs HiGHS in a thread, so that this one stays free for Ctrl-C and the user's function.

    That thread has a scheduler of its own, so any number of `threads` is accepted.
    """

    def __init__(self, highs: Any, run: Run) -> None:
        self.highs, self.bound, self._log = highs, math.inf, run.log
        self._lines: deque[str] = deque()  # shown by the calling thread, whose cell they belong to
        if run.tee:
            send_log(highs, self._lines.append)
        self.points: list[Floats] = []
        self._stop = threading.Event()
        highs.cbMipImprovingSolution.subscribe(self._on_solution)
        highs.cbMipInterrupt.subscribe(self._on_pause)

    def run(self, request: Request) -> bool:
        """Solve, and say whether HiGHS has returned."""
        worker = ThreadPoolExecutor(1, "smsc-highs")
        solving, told = worker.submit(self._solve), 0
        try:
            while not wait([solving], timeout=0.05).done:
                self._show_log()
                fresh = self.points[told:]
                told += len(fresh)
                if request.run.over or request.halt(fresh, self.bound):
                    break
        finally:
            self._stop.set()
            worker.shutdown(wait=False)
        if returned := bool(wait([solving], timeout=_GRACE).done):
            solving.result()
        self._show_log()
        return returned

    def _show_log(self) -> None:
        while self._lines:
            self._log.write(self._lines.popleft())

    def _solve(self) -> None:
        try:
            self.highs.run()
        finally:
            highspy.Highs.resetThreadScheduler(False)

    def _on_solution(self, event: Any) -> None:
        self.points.append(np.array(event.data_out.mip_solution))

    def _on_pause(self, event: Any) -> None:
        self.bound = -event.data_out.mip_dual_bound
        event.interrupt(self._stop.is_set())


def new_highs(options: Mapping[str, Any]) -> Any:
    """A silent solver. HiGHS itself passes over a wrong option, so each is checked here."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    for name, value in options.items():
        try:
            if highs.setOptionValue(name, value) == highspy.HighsStatus.kOk:
                continue
        except TypeError:
            pass
        if highs.getOptionType(str(name))[0] == highspy.HighsStatus.kOk:
            raise InputError(f"the HiGHS option {name!r} cannot be {value!r}")
        names = [known for known in dir(highspy.HighsOptions) if not known.startswith("_")]
        raise unknown_name("HiGHS option", name, names)
    return highs


def send_log(highs: Any, take: Callable[[str], object]) -> None:
    """Have HiGHS pass its log to a function, rather than write to the file descriptor."""
    highs.cbLogging.subscribe(lambda event: take(event.message))
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("output_flag", True)


@contextmanager
def scheduler_kept(highs: Any) -> Iterator[None]:
    """Solve on this thread, and leave its scheduler as it was.

    A thread's first solve starts a scheduler, after which HiGHS refuses any other `threads` there.
    So one that the user started is shared, and ours has one thread, which is quick to start again.
    """
    theirs = highspy.Highs.getThreadSchedulerNumThreads()
    highs.setOptionValue("threads", theirs or 1)
    try:
        yield
    finally:
        if not theirs:
            highspy.Highs.resetThreadScheduler(True)


def load(highs: Any, program: Program) -> None:
    """Pass a program, as the minimisation of its negated cost."""
    rows, matrix = program.rows, program.rows.matrix
    sizes = (len(program.cost), len(rows), matrix.nnz)
    layout = (int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0)
    columns = (-program.cost, program.lower, program.upper)
    entries = (matrix.indptr, matrix.indices, matrix.data)
    kinds = program.integer.astype(np.int32)
    accepted(highs.passModel(*sizes, *layout, *columns, rows.lower, rows.upper, *entries, kinds))


def accepted(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the model; is a coefficient above 1e15?")
