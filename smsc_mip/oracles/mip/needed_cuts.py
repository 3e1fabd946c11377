"""Find the cuts that a named model needs, so that they can be handed over with it.

A model that leaves our hands gets no more cuts. So, unlike the oracle's branch-and-cut, this one
prunes by the LP alone, and keeps every cut on which a node's bound rests.
"""

import math
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pyomo.core import Var
from scipy import sparse

from smsc_mip.arrays import Floats, Indices, indicator
from smsc_mip.backends.base import Request
from smsc_mip.backends.highs import Highs
from smsc_mip.backends.highs_lp import Relaxed, WarmLp
from smsc_mip.core.program import Program, Rows
from smsc_mip.core.run import Run
from smsc_mip.formulations.embedding import bound_for_now, embeddings_in
from smsc_mip.formulations.master import OBJECTIVE_SIZE
from smsc_mip.formulations.scaled_model import ScaledModel
from smsc_mip.formulations.separation import Separation
from smsc_mip.oracles.mip.cut_loop import CLEAR_VIOLATION
from smsc_mip.tolerances import OPTIMAL

_VIOLATION = 5e-9  # just above the LP's own feasibility tolerance
_TIGHT = 1e-7
_INTEGRAL = 1e-6
_IDLE_SOLVES = 12  # a cut that is slack for so long leaves the LP
_STALL = 0.1  # after a round of cuts that closes less of the gap, a node is split
_ROOT_ROUNDS = 50
_TIED_WORK = 0.2  # work units for ruling out false ties in the tree
_FLAT_HASTE = 4  # they go so much sooner where the root is tied itself, and a solver takes over
_TILT = 1e-5  # of the items' costs: enough for the LP to see, too little to leave its optimum
_CLEAN_VERTICES = 12
_TIED_ROUNDS = 30  # for that solver


@dataclass
class _Node:
    bound: float
    lower: Floats
    upper: Floats


class NeededCuts:
    """Gathers `cuts` for a model from `pyomo_model`, and leaves the model as it is."""

    def __init__(self, model: Any, run: Run) -> None:
        self.run, self.embeddings = run, embeddings_in(model)
        with ExitStack() as undo:  # a bound from the duals needs every variable bounded
            ceilings = {id(e.block.value): e.ceiling for e in self.embeddings}
            for variable in model.component_data_objects(Var):
                if variable.ub is None:
                    top = ceilings.get(id(variable), min(ceilings.values()))
                    bound_for_now(variable, 2 * top, undo)
            self.matrix = matrix = ScaledModel(model, list(model.x.values()), [model], run)
        self.n = len(model.x)
        self._separations = [
            Separation(e.parts, matrix, matrix.columns(e.x)) for e in self.embeddings
        ]
        columns, coefficients, _ = matrix.linear(model.objective.expr, "the objective")
        cost = np.zeros(len(matrix.variables))
        cost[columns] = np.array(coefficients) * matrix.scales[columns]
        size = float(np.abs(cost).max()) / OBJECTIVE_SIZE or 1.0
        self._unit = -size if model.objective.is_minimizing() else size
        self.program = replace(matrix.program, cost=cost / self._unit)
        self._kept: list[Rows] = []
        self._known: set[float] = set()
        self._fingerprint = np.random.default_rng(0).random(len(cost))
        self._stack = [_Node(math.inf, self.program.lower.copy(), self.program.upper.copy())]
        self._closed = -math.inf  # the highest bound of a finished node

    @property
    def cuts(self) -> Rows:
        """Those found so far, on the program's columns."""
        return Rows.stack(self._kept, len(self.program.cost))

    @property
    def bound(self) -> float:
        """On the optimum of the model with those cuts, in the sense of its objective."""
        return self._unit * max([self._closed, *(node.bound for node in self._stack)])

    def unscaled_cuts(self) -> tuple[Indices, Rows]:
        """Each cut's estimate, and the cuts on the model's variables, with 1 for that estimate."""
        cuts = self.cuts
        matrix = cuts.matrix @ sparse.diags_array(1 / self.matrix.scales)
        own = sparse.csr_array(matrix[:, self.n :])
        matrix = sparse.csr_array(sparse.diags_array(1 / own.data) @ matrix)
        matrix.sort_indices()
        return own.indices + self.n, Rows.at_most(matrix, cuts.upper / own.data)

    def at_set(self, chosen: Indices) -> None:
        """Keep the cuts that make the model exact at a set."""
        z = self.program.upper.copy()
        z[: self.n] = indicator(chosen, self.n)
        self._keep(self._violated(z, 0.0))

    def rating(self, chosen: Indices) -> float:
        """The objective that the model with its cuts gives a set."""
        lower, upper = self.program.lower.copy(), self.program.upper.copy()
        lower[: self.n] = upper[: self.n] = indicator(chosen, self.n)
        fixed = replace(self._with_cuts(), lower=lower, upper=upper)
        return self._unit * Highs({}).solve(fixed, Request(Run())).bound

    def at_root(self) -> None:
        """Keep the cuts that bound the LP relaxation, and those at the set nearest its optimum."""
        cost = self.program.cost.copy()
        # Eq. 2 is flat above its targets, where the LP would have no reason to look for good sets.
        cost[self.matrix.columns(e.block.value for e in self.embeddings)] += OBJECTIVE_SIZE / 1000
        lp, z = WarmLp(replace(self.program, cost=cost), {}, self.run), None
        for _ in range(_ROOT_ROUNDS):
            if (z := lp.solve().z) is None or not len(cuts := self._violated(z)):
                break
            lp.purge(idle=3)
            lp.add(cuts)
        if z is not None:
            self._keep_tight(lp, z)
            self.at_set(np.argsort(-z[: self.n], kind="stable")[: round(z[: self.n].sum())])

    def prove(self, value: float) -> None:
        """Keep cuts until the model rates no set above the optimum, given some set's value.

        A worse set should not be rated at the optimum either. But there may be any number of
        ties to look through, so that gets a limited effort.
        """
        best, root, effort = value / self._unit, self._stack[0], _TIED_WORK
        lp = WarmLp(self.program, {}, self.run)
        lp.add(self.cuts)
        while self._stack:
            node, before, margin = self._stack[-1], lp.work, abs(best) * OPTIMAL / 2 + 1e-9
            cutoff = best - 4 * margin if effort > 0 else best + margin
            relaxed = self._relax(lp, node, cutoff) if node.bound >= cutoff else None
            children = self._children(node, relaxed, cutoff) if relaxed else []
            if relaxed and relaxed.z is not None and not self._fractional(relaxed.z).any():
                best = max(best, node.bound)
            if node is root and children:
                lp.hide(node.upper == 0)
            if node is not root and abs(node.bound - best) <= 4 * margin:
                effort -= (lp.work - before) * (_FLAT_HASTE if root.bound <= best + margin else 1)
            self._closed = max(self._closed, best, -math.inf if children else node.bound)
            self._stack[-1:] = children
            self.run.report("cuts", self._unit * best, self.bound)
        if effort <= 0 and root.bound <= best + margin:
            self._cut_random_optima(lp)
            self._cut_solvers_choice()

    def _cut_random_optima(self, lp: WarmLp) -> None:
        """Tilt the LP towards one optimal vertex after another, until several in a row are true."""
        lp.set_bounds(self.program.lower, self.program.upper)
        clean, limit = 0, lp.work + _TIED_WORK
        while clean < _CLEAN_VERTICES and lp.work < limit:
            cost = self.program.cost.copy()
            cost[: self.n] += _TILT * self.run.rng.standard_normal(self.n)
            lp.set_cost(cost)
            clean += 1
            while (z := lp.solve().z) is not None and lp.work < limit:
                if not len(cuts := self._violated(z, CLEAR_VIOLATION)):
                    break
                clean = 0
                lp.add(cuts)
                self._keep(cuts)

    def _cut_solvers_choice(self) -> None:
        """Where the LP's own optimum is the true one, a MIP solver is quick to show false ties."""
        for _ in range(_TIED_ROUNDS):
            self.run.check()
            points = Highs({}).solve(self._with_cuts(), Request(self.run, OPTIMAL)).points
            if not points or not len(cuts := self._violated(points[-1], CLEAR_VIOLATION)):
                return
            self._keep(cuts)
            self.run.report("cuts", self.bound, self.bound)

    def _relax(self, lp: WarmLp, node: _Node, cutoff: float) -> Relaxed:
        """Solve a node's LP and add cuts, until it is cut off or more cuts no longer pay."""
        lp.set_bounds(node.lower, node.upper)
        lp.purge(idle=_IDLE_SOLVES, least=20 + len(lp.program.rows) // 10)
        patience, last = 5 if node.bound == math.inf else 1, np.zeros(0)
        while True:
            relaxed = lp.solve()
            if (z := relaxed.z) is None:
                self._keep(lp.cuts)
                break
            patience -= node.bound - relaxed.bound < _STALL * (relaxed.bound - cutoff)
            going = patience > 0 or not self._fractional(z).any()
            going &= relaxed.bound >= cutoff and not np.array_equal(z, last)
            cuts = self._violated(z) if going else None
            if not cuts or self.run.over:
                self._keep_tight(lp, z)
                break
            lp.add(cuts)
            node.bound, last = min(node.bound, relaxed.bound), z
        node.bound = min(node.bound, relaxed.bound)
        return relaxed

    def _children(self, node: _Node, relaxed: Relaxed, cutoff: float) -> list[_Node]:
        if node.bound < cutoff:
            return []
        z = (node.lower + node.upper) / 2 if relaxed.z is None else relaxed.z
        if relaxed.reduced is not None:
            settled = self.program.integer & (relaxed.bound - np.abs(relaxed.reduced) < cutoff)
            np.copyto(node.lower, node.upper, where=settled & (relaxed.reduced > 0))
            np.copyto(node.upper, node.lower, where=settled)
        free = self.program.integer & (node.lower < node.upper)
        if not free.any():
            return []
        part = z - np.floor(z + _INTEGRAL)
        merit = np.where(self._fractional(z), 2 + part * part * (1 - part), z > node.lower + 0.5)
        column = np.argmax(np.where(free, merit, -1.0))
        split = min(math.floor(z[column] + _INTEGRAL), node.upper[column] - 1)
        down, up = (_Node(node.bound, node.lower.copy(), node.upper.copy()) for _ in range(2))
        down.upper[column], up.lower[column] = split, split + 1
        return [down, up]

    def _fractional(self, z: Floats) -> Any:
        return self.program.integer & (np.abs(z - np.rint(z)) > _INTEGRAL)

    def _violated(self, z: Floats, tolerance: float = _VIOLATION) -> Rows:
        return Rows.stack([own.violated(z, tolerance) for own in self._separations], len(z))

    def _with_cuts(self) -> Program:
        return replace(self.program, rows=self.program.rows + self.cuts)

    def _keep_tight(self, lp: WarmLp, z: Floats) -> None:
        cuts = lp.cuts
        self._keep(cuts, cuts.matrix @ z > cuts.upper - _TIGHT)

    def _keep(self, cuts: Rows, which: Any = True) -> None:
        keys, fresh = (cuts.matrix @ self._fingerprint + cuts.upper).tolist(), []
        for row in np.flatnonzero(np.broadcast_to(which, len(cuts))).tolist():
            if keys[row] not in self._known:
                self._known.add(keys[row])
                fresh.append(row)
        if fresh:
            self._kept.append(cuts[np.array(fresh)])
