"""A program, with its cuts, as a Pyomo model again: for Pyomo's own solvers."""

import math
from typing import Any

from pyomo.core import (
    ConcreteModel,
    ConstraintList,
    Integers,
    Objective,
    Reals,
    Var,
    maximize,
)
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from smsc_mip.core.program import Program


def pyomo_model(program: Program) -> tuple[Any, list[Any]]:
    """The model, and its variable for each column."""
    model = ConcreteModel("smsc")
    model.y = Var(range(len(program.cost)))
    z = list(model.y.values())
    columns = zip(z, program.integer, program.lower.tolist(), program.upper.tolist(), strict=True)
    for variable, whole, low, high in columns:
        variable.domain, variable.bounds = Integers if whole else Reals, (_side(low), _side(high))

    def linear(pairs: Any) -> Any:
        terms = [MonomialTermExpression((factor, z[at])) for at, factor in pairs if factor]
        return LinearExpression(terms or [MonomialTermExpression((0.0, z[0]))])

    model.total = Objective(expr=linear(enumerate(program.cost.tolist())), sense=maximize)
    model.row, rows = ConstraintList(), program.rows
    for row, (low, high) in enumerate(zip(rows.lower.tolist(), rows.upper.tolist(), strict=True)):
        body = linear(rows.entries(row))
        model.row.add(body == high if low == high else (_side(low), body, _side(high)))
    return model, z


def _side(bound: float) -> float | None:
    return bound if math.isfinite(bound) else None
