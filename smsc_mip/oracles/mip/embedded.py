"""The cut loop on a user's own model."""

import math
from collections.abc import Hashable
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import numpy as np
from pyomo.core import Block, Constraint, Objective, Suffix
from pyomo.core.base.component import ActiveComponent

from smsc_mip.arrays import Floats, Indices, indicator
from smsc_mip.backends import backend_for
from smsc_mip.backends.base import Request
from smsc_mip.core.audited import audited, review
from smsc_mip.core.counted import Counted
from smsc_mip.core.program import Rows
from smsc_mip.core.run import Run
from smsc_mip.errors import InfeasibleError, InputError, SolverError
from smsc_mip.formulations.compiler import compile_objective
from smsc_mip.formulations.master import OBJECTIVE_SIZE
from smsc_mip.formulations.scaled_model import ScaledModel
from smsc_mip.formulations.separation import Separation
from smsc_mip.objectives.base import labels_of, structure_of
from smsc_mip.oracles.mip.cut_loop import CutLoop
from smsc_mip.oracles.mip.oracle import MipOracle
from smsc_mip.oracles.mip.repair import holds, repaired
from smsc_mip.oracles.mip.unbounded import improving_ray
from smsc_mip.structures import canonicalize
from smsc_mip.tolerances import MIP_SLACK, OPTIMAL

_FEASIBLE = 3e-7  # for a constraint on an embedded value, as a share of that value's range


class Embedded:
    """Values and bounds are those of maximising `sign` times the model's objective."""

    def __init__(self, model: Any, oracle: MipOracle, eps: float, run: Run) -> None:
        self.model, self.cuts, self.eps, self.run = model, oracle.cuts, eps, run
        self.blocks, self.objective = _inspect(model)
        self.backend = backend_for(oracle.solver, oracle.options)
        objectives = [block.smsc_embedding[0] for block in self.blocks]
        self.items = list(map(labels_of, objectives))
        declared = (audited(structure_of(f), run) for f in objectives)
        self.functions = [Counted(canonicalize(f), run) for f in declared]
        self.sign = -1.0 if self.objective.is_minimizing() else 1.0
        self.value, self.bound, self._size = -math.inf, math.inf, 0.0
        self._best: Floats | None = None

    def solve(self) -> None:
        separations = self._compile()
        matrix, program = self._matrix, self._matrix.program
        columns, coefficients, self._offset = matrix.linear(self.objective.expr, "the objective")
        self._cost = np.zeros(len(program.cost))
        self._cost[columns] = self.sign * np.array(coefficients) * matrix.scales[columns]
        self._require_sound()
        self._size, self._unit = self._objective_scale()

        def violated(z: Floats, tolerance: float) -> Rows:
            return Rows.stack([own.violated(z, tolerance) for own in separations], len(z))

        program = replace(program, cost=self._cost / self._unit)
        self._users = replace(program, rows=program.rows[self._theirs])
        if (ray := improving_ray(self._users, self.run)) is not None:
            self._refuse(ray, CutLoop(replace(program, cost=np.zeros_like(ray)), violated))
        loop = CutLoop(program, violated)
        request = Request(self.run, relative_gap=0.0 if self._offset else self.eps / 2)
        for outcome in loop.solves(self.backend, request):
            for z in outcome.points:
                self._offer(z)
            bound = outcome.bound * self._unit + self.sign * self._offset
            if not bound >= self.value - 50 * self._slack - OPTIMAL * abs(self.value):
                self._fail(SolverError(f"{self.backend.name} gave a bound that a solution beats"))
            self.bound = max(self.value, min(self.bound, bound + self._slack))
            self.run.report("model", self.sign * self.value, self.sign * self.bound)
            if self.closed(self.eps):
                return
        if self._best is None:
            self._fail_without_solution(self.bound)

    def closed(self, eps: float) -> bool:
        if self._best is None or self.bound == math.inf:
            return False
        size = max(abs(self.value), abs(self.bound))
        # Where an objective's terms cancel, or all vanish, a gap is measured against their size.
        terms = self._size if self._cost[self._worth].any() or not self._terms else 0.0
        allowed = max(max(eps, OPTIMAL) * size, 10 * MIP_SLACK * max(terms, self._terms))
        return self.bound - self.value <= allowed

    def load(self) -> tuple[tuple[tuple[Hashable, ...], ...], tuple[float, ...]]:
        """Put the best solution into the model, and give each function's set and value."""
        self._review()
        if self._best is None:
            return (), ()
        numbers = self._best * self._matrix.scales
        for variable, number in zip(self._matrix.variables, numbers.tolist(), strict=True):
            variable.set_value(number, skip_validation=True)
        sets = zip(self.items, self._sets(self._best), strict=True)
        selected = tuple(items.at(chosen.tolist()) for items, chosen in sets)
        return selected, tuple(numbers[self._worth].tolist())

    @property
    def _slack(self) -> float:
        """What the solver's tolerances may hide, in the objective's units."""
        return MIP_SLACK * max(self._size, self._terms)

    @property
    def _terms(self) -> float:
        return 0.0 if self._best is None else float(np.abs(self._cost * self._best).sum())

    def _refuse(self, ray: Floats, feasibility: CutLoop) -> None:
        """A model with an improving ray is unbounded, if it has any solution."""
        self._users = replace(self._users, cost=feasibility.program.cost)
        for outcome in feasibility.solves(self.backend, Request(self.run)):
            if any(self._solution(z) is not None for z in outcome.points):
                column = int(np.argmax(self._cost * ray))
                variable, way = (
                    self._matrix.variables[column],
                    "rises" if ray[column] > 0 else "falls",
                )
                cause = f"its objective improves without limit as {variable} {way}"
                self._fail(SolverError(f"the model is unbounded: {cause}"))
        self._fail_without_solution(outcome.bound)

    def _objective_scale(self) -> tuple[float, float]:
        """The objective's natural size, and a unit in which the solver sees every cost.

        The size ignores large costs, which are often penalties that no good solution pays.
        """
        program, costs = self._matrix.program, np.abs(self._cost)
        if not costs.any():
            return 1.0, 1.0
        size = float(
            costs[self._worth].max() or np.quantile(costs[costs > 0], 0.25, method="lower")
        )
        spans = np.minimum(program.upper - program.lower, 1e30)
        least = costs.min(where=costs * spans > 1e-10 * size, initial=math.inf)
        unit = min(size / OBJECTIVE_SIZE, float(least) * 1e5)
        if costs.max() > 1e14 * unit:
            raise InputError("the objective's coefficients are too far apart in size for a solver")
        return size, unit

    def _compile(self) -> list[Separation]:
        """Read the model with the formulations in it, and then take them out again."""
        with ExitStack() as undo:
            terms = []
            for f, block in zip(self.functions, self.blocks, strict=True):
                undo.callback(_strip, block)
                terms.append(compile_objective(f, block, block.smsc_embedding[1], self.cuts))
            self._matrix = matrix = ScaledModel(self.model, [], self.blocks, self.run)
            own = {id(c) for block in self.blocks for c in block.component_data_objects(Constraint)}
        self._theirs = np.array([id(row) not in own for row in matrix.constraints])
        self._worth = matrix.columns(block.worth for block in self.blocks)
        self._x = [matrix.columns(block.smsc_embedding[1]) for block in self.blocks]
        return [Separation(made, matrix, x) for made, x in zip(terms, self._x, strict=True)]

    def _require_sound(self) -> None:
        """The model only keeps each value from being too high, so nothing may want it low."""
        rows = self._matrix.unscaled
        uses = rows.matrix[:, self._worth].toarray() * self._theirs[:, None]
        limited = (uses > 0) & (rows.upper < math.inf)[:, None]
        limited |= (uses < 0) & (rows.lower > -math.inf)[:, None]
        why = "an embedded value is sound only where more of it is better"
        for row in np.flatnonzero(limited.any(axis=1)):
            raise InputError(f"{self._matrix.constraints[row]} sets an upper limit, but {why}")
        if (self._cost[self._worth] < 0).any():
            raise InputError(f"the objective gains from a lower value, but {why}")
        scaled = self._matrix.program.rows
        self._covers = scaled[uses.any(axis=1)]
        self._others = scaled[self._theirs & ~uses.any(axis=1)]
        seen = (abs(scaled.matrix) >= 2e-9).sum(axis=1)
        for row in np.flatnonzero(self._theirs & (seen < (rows.matrix != 0).sum(axis=1))):
            name = self._matrix.constraints[row]
            raise InputError(f"the coefficients of {name} are too far apart in size for a solver")

    def _offer(self, point: Floats) -> None:
        if (z := self._solution(point)) is not None:
            value = float(self._cost @ z) + self.sign * self._offset
            if value > self.value:
                self._best, self.value = z, value

    def _solution(self, point: Floats) -> Floats | None:
        """A solver's point with true values for its estimates, if it can meet every constraint."""
        program, scales = self._matrix.program, self._matrix.scales
        z = np.where(program.integer, np.rint(point) + 0.0, point)
        z = np.clip(z, program.lower, program.upper)
        self.run.evaluations += len(self.functions)
        values = [f.value(s) for f, s in zip(self.functions, self._sets(z), strict=True)]
        z[self._worth] = values / scales[self._worth]
        z = repaired(self._users, z, indicator(self._worth, len(z)) > 0, self.run)
        activity = self._covers.matrix @ z
        sizes = abs(self._covers.matrix[:, self._worth]).sum(axis=1)
        shortfalls = np.maximum(self._covers.lower - activity, activity - self._covers.upper)
        missed = np.append(shortfalls / sizes, (program.lower - z)[self._worth]).max()
        return z if missed <= _FEASIBLE and holds(self._others, z) else None

    def _sets(self, z: Floats) -> list[Indices]:
        return [np.flatnonzero(z[x] > 0.5) for x in self._x]

    def _review(self) -> None:
        for f in self.functions:
            review(f)

    def _fail_without_solution(self, bound: float) -> None:
        if bound == -math.inf:
            self._fail(InfeasibleError("the model has no solution"))
        self._fail(SolverError(f"{self.backend.name} found no solution within our tolerances"))

    def _fail(self, error: Exception) -> None:
        self._review()
        raise error


def _inspect(model: Any) -> tuple[list[Any], Any]:
    """The embedded blocks and the objective of a model that has nothing we would overlook."""
    if not hasattr(model, "block_data_objects"):
        raise InputError(f"model must be a concrete Pyomo model, not {type(model).__name__}")
    blocks = [b for b in model.block_data_objects(active=True) if hasattr(b, "smsc_embedding")]
    if not blocks:
        raise InputError("the model has no embedded objective: call embed first")
    for part in model.component_objects(active=True):
        known = part.ctype in (Block, Constraint, Objective, Suffix)
        if isinstance(part, ActiveComponent) and not known:
            raise InputError(f"{part} is a {part.ctype.__name__}: turn it into linear constraints")
    if any(block.worth.fixed or block.worth.has_ub() for block in blocks):
        raise InputError("an embedded value cannot be fixed, or bounded from above")
    objectives = list(model.component_data_objects(Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"the model needs one active objective, but has {len(objectives)}")
    return blocks, objectives[0]


def _strip(block: Any) -> None:
    block.del_component("part")
    block.del_component("link")
    block.worth.setub(None)
