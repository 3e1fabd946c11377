"""Gurobi, with real lazy constraints."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from smsc_mip.backends.base import Backend, Relay, Request, SolverOutput, optional_module
from smsc_mip.backends.options import folded, sound
from smsc_mip.core.program import Program
from smsc_mip.core.run import Run
from smsc_mip.errors import InputError, SolverError, unknown_name

_TOLERANCES = {"FeasibilityTol": 1e-8, "IntFeasTol": 1e-8, "OptimalityTol": 1e-8}
_LIMITS = ("TIME", "ITERATION", "NODE", "SOLUTION", "WORK", "MEM")
_UNLISTED = "guropar"  # begins the parameters that Gurobi does not list, such as a vendor's key
_SECRET = re.compile("secret|password|token|key|accessid")


class Gurobi(Backend):
    """The options go to the environment, where alone a licence's parameters can be set.

    The environment holds the licence, from the first solve to the end of that solve's run.
    """

    name = "gurobi"

    def __init__(self, options: Mapping[str, Any]) -> None:
        self._api, self.options = optional_module("gurobipy"), sound(options)
        known = {name.lower(): name for name in dir(self._api.GRB.Param) if name[0] != "_"}
        for name in options:
            if folded(name) not in known and not folded(name).startswith(_UNLISTED):
                raise unknown_name("Gurobi option", name, known.values())
        self._environment: Any = None
        with self._errors(), self._api.Env(empty=True) as unstarted:  # this takes no licence
            self._configure(unstarted, {"OutputFlag": 0} | dict(options))

    def solve(self, program: Program, request: Request) -> SolverOutput:
        codes, run = self._api.GRB, request.run
        with self._errors(), self._api.Model(env=self._started(run)) as model:
            gaps = {"MIPGap": request.relative_gap, "MIPGapAbs": request.absolute_gap}
            settings = {**_TOLERANCES, "Seed": run.seed % 2**30, "TimeLimit": run.remaining}
            settings["Threads"] = run.threads
            given = set(map(folded, self.options))
            defaults = {name: v for name, v in settings.items() if folded(name) not in given}
            self._configure(model, defaults | gaps)
            model.Params.LazyConstraints = int(request.lazy is not None)
            z = self._load(model, program)
            if request.start is not None:
                z[: len(request.start)].Start = request.start
            if run.tee or "logfile" in given:  # the callback passes the log on
                self._configure(model, {"LogToConsole": 0, "OutputFlag": 1})
            watch = _Watch(self._api, model, z.tolist(), request)
            model.optimize(watch)
            watch.relay.reraise()

            if model.Status == codes.INFEASIBLE:
                return SolverOutput(-math.inf)
            if model.Status == codes.INTERRUPTED and not watch.halted:
                run.interrupt()  # Gurobi takes Ctrl-C for itself
            limits = {getattr(codes, f"{kind}_LIMIT"): f"{kind.lower()} limit" for kind in _LIMITS}
            if model.Status not in (codes.OPTIMAL, codes.INTERRUPTED, *limits):
                return SolverOutput(failure=f"status {model.Status}")
            if program.integer.any():
                bound = model.ObjBound
            else:
                bound = model.ObjVal if model.Status == codes.OPTIMAL else math.inf
            points, failure = [z.X] if model.SolCount else [], limits.get(model.Status, "")
            return SolverOutput(bound, points, failure, int(model.NodeCount), bool(failure))

    def _started(self, run: Run) -> Any:
        if self._environment is None:
            environment = self._api.Env(empty=True)
            run.on_exit(lambda: self._release(environment))
            self._configure(environment, {"OutputFlag": 0} | self.options)
            environment.start()
            self._environment = environment
        return self._environment

    def _release(self, environment: Any) -> None:
        self._environment = None
        environment.dispose()

    def _load(self, model: Any, program: Program) -> Any:
        kinds, rows = np.where(program.integer, "I", "C"), program.rows
        z = model.addMVar(len(kinds), program.lower, program.upper, program.cost, kinds)
        model.ModelSense = self._api.GRB.MAXIMIZE
        equal = rows.lower == rows.upper
        for sense, sides, which in (
            ("=", rows.upper, equal),
            ("<", rows.upper, ~equal & np.isfinite(rows.upper)),
            (">", rows.lower, ~equal & np.isfinite(rows.lower)),
        ):
            if which.any():
                model.addMConstr(rows.matrix[which], z, sense, sides[which])
        return z

    def _configure(self, owner: Any, options: Mapping[str, Any]) -> None:
        for name, value in options.items():
            try:
                try:
                    owner.setParam(name, value)
                except TypeError:  # Pyomo's options may hold a number as text
                    owner.setParam(name, float(value))
            except (self._api.GurobiError, AttributeError, TypeError, ValueError) as error:
                if _SECRET.search(folded(name)):
                    raise InputError(f"the Gurobi option {name!r} cannot have that value") from None
                raise InputError(f"the Gurobi option {name!r} cannot be {value!r}") from error

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except self._api.GurobiError as error:
            cause = f"Gurobi failed: {' '.join(str(error).split())}"
            if error.errno == self._api.GRB.Error.SIZE_LIMIT_EXCEEDED:
                cause = "the model is too large for Gurobi's size-limited licence"
            raise SolverError(f'{cause}; HiGHS (oracle="highs") needs no licence') from None


class _Watch:
    """The callback: cuts off solutions, and stops when asked to."""

    def __init__(self, api: Any, model: Any, z: list[Any], request: Request) -> None:
        self._api, self._z, self._request = api, z, request
        self.relay, self.halted = Relay(model.terminate), False

    def __call__(self, model: Any, where: int) -> None:
        codes, request, bound = self._api.GRB.Callback, self._request, math.inf
        with self.relay.catching():
            if self.relay.error:
                return
            if where == codes.MESSAGE and request.run.tee:
                request.run.log.write(model.cbGet(codes.MSG_STRING))
            elif where == codes.MIP:
                bound = model.cbGet(codes.MIP_OBJBND)
            elif where == codes.MIPSOL and request.lazy:
                rows = request.lazy(np.array(model.cbGetSolution(self._z)))
                for row, limit in enumerate(rows.upper.tolist()):
                    terms = [(factor, self._z[column]) for column, factor in rows.entries(row)]
                    model.cbLazy(self._api.LinExpr(terms) <= limit)
            if request.run.over or (where == codes.MIP and request.halt([], bound)):
                self.halted = True
                model.terminate()
