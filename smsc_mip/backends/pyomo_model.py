"""A program, with its cuts, as a Pyomo model again: for Pyomo's own solvers and file writers."""

import math
from pathlib import Path
from typing import Any

from pyomo.core import (
    ConcreteModel,
    ConstraintList,
    Integers,
    Objective,
    Reals,
    Var,
    maximize,
    minimize,
)
from pyomo.core.expr import LinearExpression, MonomialTermExpression
from pyomo.opt import ProblemFormat

from smsc_mip.core.program import Program


def pyomo_model(program: Program, leading: int = 0, offset: float = 0.0) -> tuple[Any, list[Any]]:
    """The model and its variables: the `leading` columns are named x, and the rest y."""
    model = ConcreteModel("smsc")
    model.x, model.y = Var(range(leading)), Var(range(len(program.cost) - leading))
    z = [*model.x.values(), *model.y.values()]
    columns = zip(z, program.integer, program.lower.tolist(), program.upper.tolist(), strict=True)
    for variable, whole, low, high in columns:
        variable.domain, variable.bounds = Integers if whole else Reals, (_side(low), _side(high))

    def linear(pairs: Any) -> Any:
        terms = [MonomialTermExpression((factor, z[at])) for at, factor in pairs if factor]
        return LinearExpression(terms or [MonomialTermExpression((0.0, z[0]))])

    model.total = Objective(expr=linear(enumerate(program.cost.tolist())) + offset, sense=maximize)
    model.row, rows = ConstraintList(), program.rows
    for row, (low, high) in enumerate(zip(rows.lower.tolist(), rows.upper.tolist(), strict=True)):
        body = linear(rows.entries(row))
        model.row.add(body == high if low == high else (_side(low), body, _side(high)))
    return model, z


def _side(bound: float) -> float | None:
    return bound if math.isfinite(bound) else None


def is_mps(path: Path) -> bool:
    return path.suffix.lower() == ".mps"


def write_model(path: Path, program: Program, leading: int, offset: float) -> list[str]:
    """Write a .lp or .mps file, and give the names that the leading columns have in it.

    An LP file maximises the cost, and an MPS file minimises it: MPS has no way to ask for a
    maximum that CBC and GLPK understand.
    """
    import pyomo.repn.plugins  # the writers

    pyomo.repn.plugins.load()
    model, _ = pyomo_model(program, leading, offset)
    kind, options = ProblemFormat.cpxlp, {"symbolic_solver_labels": True}
    if is_mps(path):
        kind, model.total.sense = ProblemFormat.mps, minimize
        options["skip_objective_sense"] = True
    model.write(str(path), kind, io_options=options)
    return [f"x({column})" for column in range(leading)]
