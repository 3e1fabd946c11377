"""Any other MIP solver that Pyomo can call, re-solving from scratch each round."""

import logging
import math
import re
import subprocess
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from pyomo.common.errors import ApplicationError
from pyomo.common.log import LoggingIntercept
from pyomo.environ import SolverFactory, TerminationCondition
from pyomo.solvers.plugins.solvers.persistent_solver import PersistentSolver

from smsc_mip.backends.base import Backend, Request, SolverOutput
from smsc_mip.backends.options import OPTION_NAMES, OptionNames, folded, sound
from smsc_mip.backends.pyomo_model import pyomo_model
from smsc_mip.backends.solver_object import SolverObject, read_solver
from smsc_mip.core.program import Program
from smsc_mip.core.run import Run
from smsc_mip.errors import InputError, SolverError, unknown_name

_ONE_AT_A_TIME = threading.Lock()  # Pyomo's solver calls share global state
_NO_LIMIT = 1e6  # seconds; some solvers refuse much more
_AT_A_LIMIT = {
    TerminationCondition.maxTimeLimit,
    TerminationCondition.maxIterations,
    TerminationCondition.maxEvaluations,
    TerminationCondition.intermediateNonInteger,
    TerminationCondition.feasible,
}


def named_solver(name: str, executable: str | None = None) -> Any:
    """The solver object that `SolverFactory` makes, for a name that it knows."""
    if name not in SolverFactory:
        names = (known for known in SolverFactory if not known.startswith("_"))
        raise unknown_name("solver", name, {"highs", "gurobi", "scip", *names})
    with LoggingIntercept(module="pyomo", level=logging.CRITICAL):
        solver = SolverFactory(name)
    if executable is not None:
        if hasattr(type(solver), "set_executable"):
            solver.set_executable(executable, validate=False)
        elif "executable" in getattr(solver, "config", ()):
            solver.config.executable = executable
        else:
            raise InputError(f"{name} is called as a library, so it takes no executable")
    return solver


class PyomoSolver(Backend):
    """Takes the solver's own bound where it states one, and else its optimum."""

    def __init__(self, solver: str | SolverObject, options: Mapping[str, Any]) -> None:
        self.name = solver if isinstance(solver, str) else solver.name
        if isinstance(solver, str):
            solver = read_solver(named_solver(solver), through_pyomo=True)
        assert solver.build is not None
        self._kind, self._names = solver.name, OPTION_NAMES.get(solver.name, OptionNames())
        self._own, self._solver = sound(solver.options | dict(options)), solver.build()
        self._own_limit = math.inf
        for name in list(self._own):
            if self._names.time_limit and folded(name).startswith(folded(self._names.time_limit)):
                self._own_limit = _seconds(name, self._own.pop(name))
        self._solver.options = type(self._solver.options)()  # they are given with each call
        if not self._solver.available(exception_flag=False):
            raise SolverError(f'{self.name} is not installed; HiGHS (oracle="highs") always is')

    def solve(self, program: Program, request: Request) -> SolverOutput:
        model, z = pyomo_model(program)
        with _turn(run := request.run):
            seconds, started = min(run.remaining, self._own_limit), time.monotonic()
            try:
                results = run.call(self._call, model, run, seconds)
            except subprocess.TimeoutExpired:
                return SolverOutput(failure="time limit", limited=True)
            except Exception as error:
                if not _is_a_solvers(error):
                    raise
                suspects = f"; check the options {sorted(self._own)}" if self._own else ""
                return SolverOutput(failure=" ".join(str(error).split()) + suspects)
            ending = self._ending(results, timed_out=time.monotonic() - started >= seconds)
            limited = ending in _AT_A_LIMIT
            if ending == TerminationCondition.infeasible:
                return SolverOutput(-math.inf)
            if ending != TerminationCondition.optimal and not (limited and len(results.solution)):
                return SolverOutput(failure=str(ending), limited=limited)
            model.solutions.load_from(results)
        point = np.clip([variable.value or 0.0 for variable in z], program.lower, program.upper)
        if limited:  # Pyomo may then give the incumbent's value as the bound
            return SolverOutput(points=[point], failure=str(ending), limited=True)
        stated = (results.problem.lower_bound, results.problem.upper_bound)
        bounds = [bound for bound in stated if isinstance(bound, float) and math.isfinite(bound)]
        # Solution files hold as few as eight digits.
        bound = max([*bounds, float(program.cost @ point)]) + 1e-4
        nodes = results.solver.statistics.branch_and_bound.number_of_created_subproblems
        return SolverOutput(bound, [point], nodes=int(nodes) if str(nodes).isdecimal() else 0)

    def _call(self, model: Any, run: Run, seconds: float) -> Any:
        options: dict[str, Any] = {}
        arguments: dict[str, Any] = {"load_solutions": False, "tee": run.tee}
        # HiGHS refuses to change the threads of a scheduler that an earlier solve has started.
        if (
            self._names.threads
            and self._kind != "highs"
            and (run.threads > 1 or self._kind != "cbc")
        ):
            options[self._names.threads] = run.threads
        if seconds < _NO_LIMIT:
            arguments["timelimit"] = whole = max(1, math.ceil(seconds))
            if self._kind == "gurobi":  # its legacy interfaces pass `timelimit` over
                options["TimeLimit"] = whole
        options |= self._own | dict(self._names.exact)
        if isinstance(self._solver, PersistentSolver):
            self._solver.set_instance(model)
        return self._solver.solve(model, options=options, **arguments)

    def _ending(self, results: Any, timed_out: bool) -> Any:
        """How the solve ended, corrected where Pyomo misreads the solver's log."""
        ending, log = results.solver.termination_condition, getattr(self._solver, "_log", "") or ""
        if self._kind == "cbc" and (wrong := re.search(r"No match for (\S+)", log)):
            raise InputError(f"unknown CBC option {wrong[1]!r}; `cbc -?` lists them")
        if timed_out and ending != TerminationCondition.optimal:
            return TerminationCondition.maxTimeLimit  # CBC may call an unfinished model infeasible
        if self._kind == "cbc" and "problem is unbounded" in log:
            return TerminationCondition.infeasibleOrUnbounded
        if self._kind == "cbc" and "Result - Stopped on" in log:
            return TerminationCondition.maxIterations
        if self._kind == "glpk" and "HAS NO PRIMAL FEASIBLE" in log:
            return TerminationCondition.infeasible
        return ending


def _seconds(name: str, limit: Any) -> float:
    try:
        return float(limit)
    except (TypeError, ValueError):
        raise InputError(f"the option {name!r} cannot be {limit!r}") from None


def _is_a_solvers(error: Exception) -> bool:
    """Did the solver fail? Each library has an error class of its own for that."""
    theirs = type(error).__module__.partition(".")[0] not in ("builtins", "smsc_mip")
    return theirs or isinstance(error, ApplicationError | RuntimeError | OSError)


@contextmanager
def _turn(run: Run) -> Iterator[None]:
    """Wait for other threads, and keep Pyomo from printing."""
    while not _ONE_AT_A_TIME.acquire(timeout=0.05):
        run.check()
    try:
        with LoggingIntercept(module="pyomo", level=logging.CRITICAL):
            yield
    finally:
        _ONE_AT_A_TIME.release()
