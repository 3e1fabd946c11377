"""SCIP through PySCIPOpt, with lazy constraints from a constraint handler."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.backends.base import Backend, Relay, Request, SolverOutput, optional_module
from smsc_mip.backends.options import sound
from smsc_mip.core.program import Program, Rows
from smsc_mip.core.run import Run
from smsc_mip.errors import InputError, unknown_name

scip = optional_module("pyscipopt")
_RESULT = scip.SCIP_RESULT
_SETTINGS = {"numerics/feastol": 1e-7, "misc/catchctrlc": False}
# Beside a coefficient or a limit near SCIP's tolerances, its dual reductions cut off the optimum.
_NO_DUAL_REDUCTIONS = {"misc/allowstrongdualreds": False, "misc/allowweakdualreds": False}
_MOST_THREADS = 64  # SCIP refuses more
# For a second try, after numerical trouble in an LP.
_CAUTIOUS = {"numerics/feastol": 1e-6, "presolving/maxrounds": 0, "separating/maxrounds": 0}
# These reductions assume that the rows at hand are all that there are.
_FOR_LAZY = {
    "misc/usesymmetry": 0,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
    "presolving/maxrestarts": 0,
}


class Scip(Backend):
    name = "scip"

    def __init__(self, options: Mapping[str, Any]) -> None:
        self.options = sound(options)
        if options:
            known = scip.Model().getParams()
            for name in options:
                if name not in known:
                    raise unknown_name("SCIP option", name, known)
            _new_model(options)

    def solve(self, program: Program, request: Request) -> SolverOutput:
        outcome = self._solve(program, request, self.options)
        if "LP solver" in outcome.failure:
            return self._solve(program, request, _CAUTIOUS | self.options)
        return outcome

    def _solve(self, program: Program, request: Request, options: dict[str, Any]) -> SolverOutput:
        run = request.run
        gaps = {"limits/gap": request.relative_gap, "limits/absgap": request.absolute_gap}
        settings: dict[str, Any] = {**_SETTINGS, "limits/time": min(run.remaining, 1e20)}
        settings["randomization/randomseedshift"] = run.seed % 2**30
        settings["lp/threads"] = min(run.threads, _MOST_THREADS)  # its tree search has only one
        required = gaps | _NO_DUAL_REDUCTIONS | (_FOR_LAZY if request.lazy else {})
        model = _new_model(settings | options | required)
        if run.tee:
            model.redirectOutput()  # to sys.stdout
            model.hideOutput(False)
            run.log.write(f"SCIP {model.version()}\n")
        columns = zip(program.integer, program.lower, program.upper, program.cost, strict=True)
        z = [
            model.addVar(vtype="I" if whole else "C", lb=_side(low), ub=_side(high), obj=cost)
            for whole, low, high, cost in columns
        ]
        model.setMaximize()
        _add_rows(model, z, program.rows, run)
        relay = Relay(model.interruptSolve)
        model.includeEventhdlr(_Watch(request, relay), "watch", "stops when asked to")
        if request.lazy:
            handler = _LazyRows(z, request, relay)
            last = {"chckpriority": -9_000_000, "enfopriority": -9_000_000, "needscons": False}
            model.includeConshdlr(handler, "cuts", "the objective's cuts", **last)
        try:
            model.optimize()
        except Exception as error:  # PySCIPOpt has no error class of its own
            relay.reraise()
            return SolverOutput(failure=str(error))
        relay.reraise()

        status = model.getStatus()
        if status == "infeasible":
            return SolverOutput(-math.inf)
        limited = status.endswith("limit") and status != "gaplimit"
        if status not in ("optimal", "gaplimit", "userinterrupt") and not limited:
            return SolverOutput(failure=status)
        points = [_point(model, z, model.getBestSol())] if model.getNSols() else []
        failure = status if limited else ""
        return SolverOutput(_bound(model), points, failure, model.getNTotalNodes(), limited)


class _Watch(scip.Eventhdlr):  # type: ignore[misc, name-defined]
    def __init__(self, request: Request, relay: Relay) -> None:
        self.request, self.relay = request, relay

    def eventinit(self) -> None:
        kinds = scip.SCIP_EVENTTYPE
        for kind in (kinds.PRESOLVEROUND, kinds.LPEVENT, kinds.NODESOLVED, kinds.ROWADDEDSEPA):
            self.model.catchEvent(kind, self)

    def eventexec(self, event: Any) -> None:
        with self.relay.catching():
            solving = self.model.getStage() == scip.SCIP_STAGE.SOLVING and not self.relay.error
            if self.request.run.over or (solving and self.request.halt([], _bound(self.model))):
                self.model.interruptSolve()


class _LazyRows(scip.Conshdlr):  # type: ignore[misc, name-defined]
    def __init__(self, z: list[Any], request: Request, relay: Relay) -> None:
        self.z, self.request, self.relay = z, request, relay

    def conscheck(self, constraints: Any, solution: Any, *flags: Any) -> dict[str, Any]:
        return {"result": _RESULT.INFEASIBLE if self._broken(solution) else _RESULT.FEASIBLE}

    def consenfolp(self, *details: Any) -> dict[str, Any]:
        if rows := self._broken(None):
            with self.relay.catching():
                _add_rows(self.model, self.z, rows, self.request.run)
        return {"result": _RESULT.CONSADDED if rows else _RESULT.FEASIBLE}

    def consenfops(self, *details: Any) -> dict[str, Any]:
        return {"result": _RESULT.SOLVELP if self._broken(None) else _RESULT.FEASIBLE}

    def conslock(self, constraint: Any, kind: Any, up: int, down: int) -> None:
        for variable in self.z:
            self.model.addVarLocksType(variable, kind, up + down, up + down)

    def _broken(self, solution: Any) -> Rows | None:
        with self.relay.catching():
            if self.request.lazy and not self.relay.error:
                return self.request.lazy(_point(self.model, self.z, solution))
        return None


def _new_model(options: Mapping[str, Any]) -> Any:
    model = scip.Model()
    model.hideOutput()
    for name, value in options.items():
        try:
            model.setParam(name, value)
        except (TypeError, ValueError) as error:
            raise InputError(f"the SCIP option {name!r} cannot be {value!r}") from error
    return model


def _add_rows(model: Any, z: list[Any], rows: Rows, run: Run) -> None:
    for row, (low, high) in enumerate(zip(rows.lower, rows.upper, strict=True)):
        run.check()
        body = scip.quicksum(factor * z[column] for column, factor in rows.entries(row))
        model.addCons(scip.ExprCons(body, _side(low), _side(high)))


def _side(bound: float) -> float | None:
    return float(bound) if math.isfinite(bound) else None


def _point(model: Any, z: list[Any], solution: Any) -> Floats:
    return np.array([model.getSolVal(solution, variable) for variable in z])


def _bound(model: Any) -> float:
    bound = float(model.getDualbound())
    return math.inf if model.isInfinity(abs(bound)) else bound
