"""The cut loop on a user's own model."""

import math
from collections.abc import Hashable
from contextlib import ExitStack
from dataclasses import replace
from itertools import compress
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
from smsc_mip.formulations.embedding import Embedding, bound_for_now, embeddings_in, users_rows
from smsc_mip.formulations.master import OBJECTIVE_SIZE
from smsc_mip.formulations.scaled_model import ScaledModel
from smsc_mip.formulations.separation import Separation
from smsc_mip.objectives.base import labels_of, structure_of
from smsc_mip.oracles.mip.cut_loop import CLEAR_VIOLATION, CutLoop
from smsc_mip.oracles.mip.oracle import MipOracle
from smsc_mip.oracles.mip.repair import holds, repaired
from smsc_mip.oracles.mip.true_values import SOUND, fill, load_true_values
from smsc_mip.oracles.mip.unbounded import improving_ray
from smsc_mip.structures import canonicalize
from smsc_mip.tolerances import MIP_SLACK, OPTIMAL

_FEASIBLE = 3e-7  # for a constraint on an embedded value, as a share of that value's range


class Embedded:
    """Values and bounds are those of maximising `sign` times the model's objective."""

    def __init__(self, model: Any, oracle: MipOracle, eps: float, run: Run) -> None:
        self.model, self.cuts, self.eps, self.run = model, oracle.cuts, eps, run
        self.embeddings, self.objective = _inspect(model)
        self._rows = users_rows(model, self.embeddings)
        #: A formulation that the user has built on is solved as it stands. Any other gives way to
        #: the oracle's own, and its value is worked out from each solution's set.
        self._altered = [e.is_altered([*self._rows, self.objective]) for e in self.embeddings]
        self.backend = backend_for(oracle.solver, oracle.options)
        objectives = [embedding.objective for embedding in self.embeddings]
        self.items = list(map(labels_of, objectives))
        declared = (audited(structure_of(f), run) for f in objectives)
        self.functions = [Counted(canonicalize(f), run) for f in declared]
        self.sign = -1.0 if self.objective.is_minimizing() else 1.0
        self.value, self.bound, self._size = -math.inf, math.inf, 0.0
        self._best: Floats | None = None

    def solve(self) -> None:
        separations = self._compile()
        self._as_written = list(compress(separations, self._altered))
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
        terms = self._size if self._cost[self._values].any() or not self._terms else 0.0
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
        sets = self._sets(self._best)
        pairs = list(zip(self.embeddings, sets, strict=True))
        for (embedding, chosen), altered in zip(pairs, self._altered, strict=True):
            if not altered:
                fill(embedding, chosen)
        load_true_values(self.model, list(compress(pairs, self._altered)))
        selected = (items.at(own.tolist()) for items, own in zip(self.items, sets, strict=True))
        return tuple(selected), tuple(e.block.value.value for e in self.embeddings)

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
            costs[self._values].max() or np.quantile(costs[costs > 0], 0.25, method="lower")
        )
        spans = np.minimum(program.upper - program.lower, 1e30)
        least = costs.min(where=costs * spans > 1e-10 * size, initial=math.inf)
        unit = min(size / OBJECTIVE_SIZE, float(least) * 1e5)
        if costs.max() > 1e14 * unit:
            raise InputError("the objective's coefficients are too far apart in size for a solver")
        return size, unit

    def _compile(self) -> list[Separation]:
        """Read the model with the oracle's formulations in it, and then take those out again."""
        kept, ours, unused, terms = list(self._rows), list[Any](), list[Any](), []
        with ExitStack() as undo:
            for f, embedding, altered in zip(
                self.functions, self.embeddings, self._altered, strict=True
            ):
                block, worth = embedding.block, embedding.block.value
                bound_for_now(worth, 2 * embedding.ceiling, undo)
                if altered:
                    kept += [row for row in (*embedding.rows, *block.cuts.values()) if row.active]
                    terms.append(embedding.parts)
                    continue
                block.add_component("smsc_oracle", own := Block())
                undo.callback(block.del_component, own)
                terms.append(compile_objective(f, own, embedding.x, self.cuts, worth=worth))
                ours += own.component_data_objects(Constraint, active=True)
                unused += embedding.variables
            blocks, rows = [embedding.block for embedding in self.embeddings], [*kept, *ours]
            self._matrix = matrix = ScaledModel(self.model, [], blocks, self.run, rows, unused)
        self._theirs = np.arange(len(rows)) < len(kept)
        self._values = matrix.columns(block.value for block in blocks)
        self._worth = self._values[np.logical_not(self._altered)]
        self._x = [matrix.columns(embedding.x) for embedding in self.embeddings]
        return [Separation(made, matrix, x) for made, x in zip(terms, self._x, strict=True)]

    def _require_sound(self) -> None:
        """The model only keeps each value from being too high, so nothing may want it low."""
        rows = self._matrix.unscaled
        uses = rows.matrix[:, self._values].toarray()[: len(self._rows)]
        limited = (uses > 0) & (rows.upper < math.inf)[: len(uses), None]
        limited |= (uses < 0) & (rows.lower > -math.inf)[: len(uses), None]
        for row in np.flatnonzero(limited.any(axis=1)):
            raise InputError(f"{self._matrix.constraints[row]} sets an upper limit, but {SOUND}")
        if (self._cost[self._values] < 0).any():
            raise InputError(f"the objective gains from a lower value, but {SOUND}")
        scaled = self._matrix.program.rows
        covers = self._theirs & (abs(rows.matrix[:, self._worth]).sum(axis=1) > 0)
        self._covers, self._others = scaled[covers], scaled[self._theirs & ~covers]
        seen = (abs(scaled.matrix) >= 2e-9).sum(axis=1)
        for row in np.flatnonzero((seen < (rows.matrix != 0).sum(axis=1))[: len(uses)]):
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
        z[self._worth] = np.array(values)[np.logical_not(self._altered)] / scales[self._worth]
        z = repaired(self._users, z, indicator(self._worth, len(z)) > 0, self.run)
        activity = self._covers.matrix @ z
        sizes = abs(self._covers.matrix[:, self._worth]).sum(axis=1)
        shortfalls = np.maximum(self._covers.lower - activity, activity - self._covers.upper)
        missed = np.append(shortfalls / sizes, (program.lower - z)[self._worth])
        if missed.max(initial=0.0) > _FEASIBLE or not holds(self._others, z):
            return None
        return None if any(own.violated(z, CLEAR_VIOLATION) for own in self._as_written) else z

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


def _inspect(model: Any) -> tuple[list[Embedding], Any]:
    """The functions and the objective of a model that has nothing we would overlook."""
    embeddings = embeddings_in(model)
    for part in model.component_objects(active=True):
        known = part.ctype in (Block, Constraint, Objective, Suffix)
        if isinstance(part, ActiveComponent) and not known:
            raise InputError(f"{part} is a {part.ctype.__name__}: turn it into linear constraints")
    if any(e.block.value.fixed or e.block.value.ub not in (None, e.top) for e in embeddings):
        raise InputError("an embedded value cannot be fixed, or bounded from above")
    for variable in (v for e in embeddings for v in e.x if not (v.is_binary() or v.fixed)):
        raise InputError(f"{variable} must be binary; for a relaxation, use a solver and add_cuts")
    objectives = list(model.component_data_objects(Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"the model needs one active objective, but has {len(objectives)}")
    return embeddings, objectives[0]
