"""The one Pyomo model of a problem. A subproblem only sets its objective and a few bounds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from pyomo.core import Binary, Block, ConcreteModel, Constraint, ConstraintList, Var

from smsc_mip.arrays import Floats, Indices, indicator, others
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.core.program import Program, Rows
from smsc_mip.core.subproblem import Subproblem
from smsc_mip.formulations.compiler import compile_objective
from smsc_mip.formulations.expressions import dot, total
from smsc_mip.formulations.scaled_model import ScaledModel
from smsc_mip.formulations.separation import Separation
from smsc_mip.structures import Structure
from smsc_mip.tolerances import ROUNDING, usable_step

#: The size of the objective that solvers see: large beside their absolute tolerances.
OBJECTIVE_SIZE = 1024.0
_HEADROOM = 1 + 1e-4  # a bound within rounding of what the rows imply can mislead a presolver


@dataclass(frozen=True)
class Encoding:
    """A subproblem as a program without cuts.

    An objective value v is the score offset + unit·v or, where it stands for the core of a
    `function`, the score offset + weight·function.from_core(unit·v).
    """

    program: Program
    offset: float
    unit: float
    function: Structure | None = None
    weight: float = 1.0

    def score(self, objective: float) -> float:
        value = self.unit * objective
        return self.offset + self.weight * (
            self.function.from_core(value) if self.function else value
        )

    def objective(self, score: float) -> float:
        value = (score - self.offset) / self.weight
        return (self.function.to_core(value) if self.function else value) / self.unit


class Master:
    """Binary x for the items, the side constraints, and a block for each function.

    `on_cores` leaves out each function's outer caps and curves, which would only flatten the LP.
    Such a model takes no subproblem with caps of its own.
    """

    def __init__(self, problem: CanonicalProblem, cuts: str, on_cores: bool = False) -> None:
        self.functions = [f.core if on_cores else f for f in problem.functions]
        self.problem, self.n = problem, problem.feasible.n
        self.model = model = _selection_model(problem)
        x = list(model.x.values())
        model.function = Block(range(len(problem.functions)))
        blocks = list(model.function.values())
        for block in blocks:
            block.worth = Var(bounds=(0.0, None))
        tops = 2 * self._modelled(problem.ceilings)
        terms = [
            compile_objective(f, block, x, cuts, max(0.0, top))
            for f, block, top in zip(self.functions, blocks, tops.tolist(), strict=True)
        ]
        self._extend(model)
        self.matrix = ScaledModel(model, x, [model], problem.run)
        self._side = np.array([c.parent_component() is model.side for c in self.matrix.constraints])
        self.worth = self.matrix.columns(block.worth for block in blocks)
        self.separations = [Separation(own, self.matrix, np.arange(self.n)) for own in terms]

    def _extend(self, model: ConcreteModel) -> None:
        """Add what a subclass's own kind of subproblem needs."""

    def encode(self, subproblem: Subproblem, margin: float = ROUNDING / 4) -> Encoding:
        """The subproblem's program, with floors and side constraints eased by a relative margin."""
        base, scales = self.matrix.program, self.matrix.scales[self.worth]
        cost, lower, upper = base.cost.copy(), base.lower.copy(), base.upper.copy()
        steps = [function.step for function in self.functions]
        floors = np.array(list(map(_on_grid, self._modelled(subproblem.floors), steps))) / scales
        lower[self.worth] = np.maximum(0.0, floors - margin)
        upper[self.worth] = np.minimum(upper[self.worth] * _HEADROOM, subproblem.caps / scales)
        upper = np.maximum(lower, upper)
        unit = float((subproblem.weights * scales).max()) / OBJECTIVE_SIZE or 1.0
        cost[self.worth] = subproblem.weights * scales / unit
        rows = replace(base.rows, upper=base.rows.upper + 5 * margin * self._side)
        program = Program(cost, lower, upper, base.integer, rows)
        index = int(subproblem.weights.argmax())
        whole, weight = self.problem.functions[index], float(subproblem.weights[index])
        if whole is self.functions[index] or not weight:
            return Encoding(program, subproblem.constant, unit)
        return Encoding(program, subproblem.constant, unit / weight, whole, weight)

    def _modelled(self, values: Floats) -> Floats:
        """What the modelled functions must reach for the problem's to reach these values."""
        pairs = zip(self.problem.functions, self.functions, values.tolist(), strict=True)
        return np.array([v if f is own or v == math.inf else f.to_core(v) for f, own, v in pairs])

    def complete(self, involved: Sequence[int]) -> bool:
        return all(self.separations[index].complete for index in involved)

    def violated(self, z: Floats, involved: Sequence[int], tolerance: float) -> Rows:
        found = [self.separations[index].violated(z, tolerance) for index in involved]
        return Rows.stack(found, len(z))

    def cuts_at(self, chosen: Indices, involved: Sequence[int]) -> Rows:
        """The cuts that make the model exact at one set."""
        z = self.matrix.program.upper.copy()
        z[: self.n] = indicator(chosen, self.n)
        return self.violated(z, involved, 0.0)

    def rounded(self, z: Floats) -> Indices:
        """The set that a point stands for or, if it is fractional, its largest entries."""
        x, size = z[: self.n], self.problem.feasible.k
        return np.sort(np.argsort(-x, kind="stable")[: size or max(1, math.floor(x.sum() + 1e-3))])


def _selection_model(problem: CanonicalProblem) -> ConcreteModel:
    feasible, model = problem.feasible, ConcreteModel("smsc")
    model.x = Var(range(feasible.n), domain=Binary)
    for item in feasible.include.tolist():
        model.x[item].setlb(1)
    for item in others(np.append(feasible.include, feasible.free), feasible.n).tolist():
        model.x[item].setub(0)
    x = list(model.x.values())
    model.size = Constraint(expr=(feasible.least, total(x), feasible.most))
    model.side = ConstraintList()
    for costs, limit in zip(feasible.costs, feasible.limits.tolist(), strict=True):
        if feasible.k and np.ptp(costs) < 1e-3 * abs(common := costs.min()):
            costs, limit = (
                costs - common,
                limit - feasible.k * common,
            )  # else it all but repeats Σx = k
        if costs.any():
            model.side.add(dot(costs, x) <= limit)
    return model


def _on_grid(floor: float, step: float) -> float:
    """The least value of the grid that meets a floor."""
    if step := usable_step(step, floor):
        return max(floor, step * math.ceil(floor / step * (1 - 1e-15)))
    return floor
