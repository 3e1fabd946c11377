"""Any other MIP solver that Pyomo can call, re-solving from scratch each round."""

import logging
import math
import re
import subprocess
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from pyomo.common.errors import ApplicationError
from pyomo.common.log import LoggingIntercept
from pyomo.environ import SolverFactory, TerminationCondition

from smsc_mip.backends.base import Backend, Request, SolverOutput
from smsc_mip.backends.pyomo_model import pyomo_model
from smsc_mip.core.program import Program
from smsc_mip.core.run import Run
from smsc_mip.errors import InputError, SolverError, unknown_name

_ONE_AT_A_TIME = threading.Lock()  # Pyomo's solver calls share global state
_EXACT: dict[str, dict[str, float]] = {
    "cbc": {"ratio": 0, "allow": 0, "increment": 1e-7, "integerT": 1e-9, "primalT": 1e-9},
    "glpk": {"mipgap": 0},
}


class PyomoSolver(Backend):
    """Takes the solver's own bound where it states one, and else its optimum."""

    def __init__(self, name: str, options: Mapping[str, Any]) -> None:
        self.name, self.options = name, dict(options) | _EXACT.get(name, {})
        self._own = list(options)
        if name not in SolverFactory:
            names = (known for known in SolverFactory if not known.startswith("_"))
            raise unknown_name("solver", name, {"highs", "gurobi", "scip", *names})
        self._solver = SolverFactory(name)
        if not self._solver.available(exception_flag=False):
            raise SolverError(f'{name} is not installed; HiGHS (oracle="highs") always is')

    def solve(self, program: Program, request: Request) -> SolverOutput:
        model, z = pyomo_model(program)
        with _turn(request.run):
            try:
                results = request.run.call(self._call, model, request.run)
            except (ApplicationError, RuntimeError, subprocess.TimeoutExpired) as error:
                suspects = f"; check the options {sorted(self._own)}" if self._own else ""
                return SolverOutput(failure=" ".join(str(error).split()) + suspects)
            if self.name == "cbc" and (
                wrong := re.search(r"No match for (\S+)", self._solver._log)
            ):
                raise InputError(f"unknown CBC option {wrong[1]!r}; `cbc -?` lists them")
            ending = results.solver.termination_condition
            # Pyomo misses it when GLPK's presolver finds an LP infeasible.
            said_so = self.name == "glpk" and "HAS NO PRIMAL FEASIBLE" in self._solver._log
            if ending == TerminationCondition.infeasible or said_so:
                if self.name == "cbc" and "problem is unbounded" in self._solver._log:
                    return SolverOutput(failure="the model is unbounded or infeasible")
                return SolverOutput(-math.inf)
            if ending != TerminationCondition.optimal:
                return SolverOutput(failure=str(ending))
            model.solutions.load_from(results)
        point = np.clip([variable.value or 0.0 for variable in z], program.lower, program.upper)
        stated = (results.problem.lower_bound, results.problem.upper_bound)
        bounds = [bound for bound in stated if isinstance(bound, float) and math.isfinite(bound)]
        # Solution files hold as few as eight digits.
        return SolverOutput(max([*bounds, float(program.cost @ point)]) + 1e-4, [point])

    def _call(self, model: Any, run: Run) -> Any:
        limit = {"timelimit": math.ceil(run.remaining)} if run.remaining < 1e6 else {}
        threads = {"threads": run.threads} if self.name == "cbc" and run.threads > 1 else {}
        options = threads | self.options
        return self._solver.solve(
            model, options=options, load_solutions=False, tee=run.tee, **limit
        )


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
