"""Give a function's variables the values that they stand for at a set.

A formulation only keeps them from being too high. Where nothing in the model rewards more, as in a
constraint that is already met, a solver leaves them too low.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from pyomo.core import Objective, value
from pyomo.core.expr import identify_variables

from smsc_mip.arguments import some
from smsc_mip.arrays import Indices, indicator
from smsc_mip.backends.base import Request
from smsc_mip.backends.highs import Highs
from smsc_mip.core.run import Run
from smsc_mip.errors import InputError, warn
from smsc_mip.formulations.embedding import Embedding, embeddings_in, users_rows
from smsc_mip.formulations.master import OBJECTIVE_SIZE
from smsc_mip.formulations.scaled_model import ScaledModel
from smsc_mip.formulations.separation import cuts_of
from smsc_mip.objectives.base import labels_of
from smsc_mip.tolerances import OPTIMAL

_SAME = 1e-7  # relative: the error of a solution that is stated to eight digits
_HARMLESS = 2e-5  # relative: what a solver's integrality tolerance can make of a value
SOUND = "an embedded value is sound only where more of it is better"


def load_true_values(model: Any, sets: Sequence[tuple[Embedding, Indices]]) -> None:
    """Load each function's true values at its set, unless the user's own model forbids them."""
    theirs = None
    for embedding, chosen in sets:
        worth, true = embedding.block.value, embedding.function.value(chosen)
        if abs(worth.value - true) <= _SAME * true:
            worth.set_value(true)
            continue
        if theirs is None:
            goals = model.component_data_objects(Objective, active=True)
            theirs = [*users_rows(model, embeddings_in(model)), *goals]
        variables, claimed = [worth, *embedding.variables], worth.value
        loaded, before = [v.value for v in variables], list(map(_slack, theirs))
        altered = embedding.is_altered(theirs)
        complete = fill(embedding, chosen)
        harmed = [row for row, slack in zip(theirs, before, strict=True) if _worse(row, slack)]
        if abs(claimed - true) <= _HARMLESS * embedding.ceiling or (complete and not harmed):
            continue
        for variable, number in zip(variables, loaded, strict=True):
            variable.set_value(number, skip_validation=True)
        if altered:  # such as by capacities, under which the value is the user's to define
            continue
        found = f"{worth} is {claimed:.10g} where the function is {true:.10g}"
        if not harmed:
            labels = some(labels_of(embedding.objective).at(chosen.tolist()))
            raise InputError(
                f"a registered formulation cuts off a true value: at {labels}, {found}"
            )
        if harmed[0].ctype is Objective or not _has_other_amounts(harmed[0], worth):
            raise InputError(f"{found}, which {harmed[0]} does not allow for; {SOUND}")
        warn(f"{found}, and {harmed[0]} keeps it from being raised; {SOUND}")


def fill(embedding: Embedding, chosen: Indices) -> bool:
    """Load the function's value, and the most that its formulation allows each variable at a set.

    Says whether that adds up to the value.
    """
    block, point = embedding.block, indicator(chosen, len(embedding.x))
    rows = (row for row in embedding.rows if row is not block.link and row.active)
    matrix = ScaledModel(block, embedding.x, [block], Run(), rows)
    lower, upper = matrix.program.lower.copy(), matrix.program.upper.copy()
    lower[: len(point)] = upper[: len(point)] = point
    cost = np.zeros(len(upper))
    for part in embedding.parts:
        if part.formulation.separate:
            columns = matrix.columns(part.formulation.estimates)
            scales = matrix.scales[columns]
            cuts = cuts_of(part, point[part.items], upper[columns] * scales)
            heights = (cuts.constants + cuts.slopes @ point[part.items]) / scales[cuts.terms]
            np.minimum.at(upper, columns[cuts.terms], heights)
    # Each term has a cost of its own, since a cap above it may leave it no reason to rise.
    for expression in (embedding.expression, *(part.formulation.value for part in embedding.parts)):
        columns, coefficients, _ = matrix.linear(expression, block)
        own = np.array(coefficients, dtype=float) * matrix.scales[columns]
        cost[columns] += own * OBJECTIVE_SIZE / (np.abs(own).max(initial=0.0) or 1.0)
    program = replace(matrix.program, cost=cost, lower=lower, upper=np.maximum(lower, upper))
    block.value.set_value(true := embedding.function.value(chosen))
    for z in Highs({}).solve(program, Request(Run())).points[-1:]:
        numbers = np.clip(z, program.lower, program.upper) * matrix.scales
        own = numbers[matrix.columns(embedding.variables)]
        for variable, number in zip(embedding.variables, own.tolist(), strict=True):
            variable.set_value(number, skip_validation=True)
        columns, coefficients, constant = matrix.linear(embedding.expression, block)
        return bool(
            constant + numbers[columns] @ coefficients >= true - OPTIMAL * embedding.ceiling
        )
    return False


def _slack(row: Any) -> tuple[float, float]:
    """How well a constraint is met, up to 0, or how good an objective is; and the size of that."""
    if row.ctype is Objective:
        height = value(row, exception=False) or 0.0
        return -height if row.is_minimizing() else height, abs(height)
    if (height := value(row.body, exception=False)) is None:
        return 0.0, 0.0
    low, high = row.lb, row.ub
    gaps = (0.0 if low is None else height - low, 0.0 if high is None else high - height)
    return min(0.0, *gaps), abs(height)


def _worse(row: Any, before: tuple[float, float]) -> bool:
    slack, size = _slack(row)
    return slack < before[0] - OPTIMAL * max(size, before[1])


def _has_other_amounts(row: Any, worth: Any) -> bool:
    """Has it other continuous variables, which might make way for the true value?"""
    variables = identify_variables(row.expr, include_fixed=False)
    return any(v is not worth and v.is_continuous() for v in variables)
