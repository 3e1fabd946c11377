"""Search for a λ at which maximising f + λ·g just meets the constraint.

This does not solve SMSC (the paper's Observation 3): it only reaches sets on the convex hull of
the trade-off. It is here to show that.
"""

import math
from typing import Any

import pandas as pd

from smsc_mip.arrays import Floats, Indices
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.methods.context import SolveContext
from smsc_mip.methods.reporting import MethodOutput
from smsc_mip.structures import Sum

_STEPS = 30
_COLUMNS = ["step", "weight", "value", "cover_value", "feasible", "seconds"]


def lagrangian(context: SolveContext) -> MethodOutput:
    output, rows = MethodOutput(), list[tuple[Any, ...]]()

    def record(weight: float, chosen: Indices) -> Floats:
        values = context.problem.evaluate(chosen)
        assert values is not None
        feasible = bool(values[1] >= floor)
        rows.append((len(rows) + 1, weight, *values.tolist(), feasible, context.run.seconds))
        if feasible and values[0] >= max(row[2] for row in rows if row[4]):
            output.chosen = chosen
        return values

    with context.run.until_stopped():
        best_g = context.best(1, context.eps)
        floor = context.floor(1, context.betas[0], best_g.value)
        above = record(math.inf, best_g.chosen)
        below = record(0.0, context.best(0, context.eps).chosen)
        while below[1] < floor and below[0] > above[0] and len(rows) < _STEPS:
            # The λ at which the two sets that bracket the constraint are worth the same.
            weight = float((below[0] - above[0]) / (above[1] - below[1]))
            chosen, bound = _best_blend(context, weight)
            output.bound = min(output.bound, bound * (1 + 1e-12) - weight * floor)
            values = record(weight, chosen)
            if values @ (1, weight) <= above @ (1, weight) * (1 + 1e-9):
                break
            above, below = (values, below) if values[1] >= floor else (above, values)
    output.trace = pd.DataFrame(rows, columns=_COLUMNS)
    return output


def _best_blend(context: SolveContext, weight: float) -> tuple[Indices, float]:
    """The oracle's set for f + λ·g, and its bound."""
    problem = context.problem
    blend = Sum(list(zip((1.0, weight), problem.functions, strict=True)))
    blended = CanonicalProblem(problem.items, [blend], problem.feasible, problem.run)
    own = SolveContext(blended, context.oracle, 0.0)
    state = own.best(0, context.eps)
    own.engine.review()
    context.calls += 1
    return state.chosen, state.bound
