"""One small file per solver: the only code that knows one. Each is imported on first use."""

from collections.abc import Mapping
from typing import Any

from smsc_mip.backends.base import Backend
from smsc_mip.backends.solver_object import SolverObject


def backend_for(solver: str | SolverObject, options: Mapping[str, Any]) -> Backend:
    """A solver that is seen to be installed and to know the options."""
    if isinstance(solver, SolverObject) and solver.build is None:
        return backend_for(solver.name, solver.options | dict(options))
    match solver:
        case "highs":
            from smsc_mip.backends.highs import Highs

            return Highs(options)
        case "gurobi":
            from smsc_mip.backends.gurobi import Gurobi

            return Gurobi(options)
        case "scip":
            from smsc_mip.backends.scip import Scip

            return Scip(options)
    from smsc_mip.backends.generic import PyomoSolver

    return PyomoSolver(solver, options)
