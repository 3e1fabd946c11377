"""The model of a minimum-cost cover."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from pyomo.core import ConcreteModel, Var
from scipy import sparse

from smsc_mip.arrays import Floats, Indices, others
from smsc_mip.core.cheapest import Cheapest
from smsc_mip.core.program import Program, Rows
from smsc_mip.core.subproblem import Subproblem
from smsc_mip.formulations.master import OBJECTIVE_SIZE, Encoding, Master
from smsc_mip.tolerances import ROUNDING, VIOLATION

_WHOLE = 1e-6  # how near to 0 or 1 an item's variable is at a point that stands for a set
_LEAST_ENTRY = 1e-4  # in a cut of Wolsey's: smaller ones are raised, to stay clear of tolerances


class CheapestMaster(Master):
    """Maximises what is left of the subproblem's `scale`, which a column fixed at 1 carries."""

    _floor = 0.0

    def _extend(self, model: ConcreteModel) -> None:
        model.one = Var(bounds=(1.0, 1.0))

    def encode(self, subproblem: Subproblem, margin: float = ROUNDING / 4) -> Encoding:
        if not isinstance(subproblem, Cheapest):
            return super().encode(subproblem, margin)
        self._floor, scale = float(subproblem.floors[0]), subproblem.scale or 1.0
        program, unit = super().encode(subproblem, margin).program, scale / OBJECTIVE_SIZE
        cost, upper = np.zeros(len(program.cost)), program.upper.copy()
        too_dear = subproblem.prices > scale
        cost[: self.n] = -np.where(too_dear, 0.0, subproblem.prices) / unit
        cost[self.matrix.columns([self.model.one])] = OBJECTIVE_SIZE
        upper[: self.n][too_dear] = 0.0
        program = replace(program, cost=cost, upper=upper)
        return Encoding(replace(program, lower=self._needed(program)), -scale, unit)

    def violated(self, z: Floats, involved: Sequence[int], tolerance: float) -> Rows:
        cuts, x = super().violated(z, involved, tolerance), z[: self.n]
        if len(cuts) or not tolerance or (np.abs(x - np.rint(x)) > _WHOLE).any():
            return cuts
        return self._wolsey_cut(np.flatnonzero(x > 0.5), len(z))

    def _needed(self, program: Program) -> Floats:
        """Lower bounds that fix each binary without which the floor is out of reach.

        For a full cover these are all the clients' variables, which leaves the set-covering rows.
        """
        link = self.model.function[0].link
        row = program.rows[np.array([own is link for own in self.matrix.constraints])]
        columns, entries = row.matrix.indices, row.matrix.data
        least = entries * np.where(entries > 0, program.lower[columns], program.upper[columns])
        slack = row.upper[0] - least.sum() + ROUNDING * np.abs(least).sum()
        fixed, lower = columns[program.integer[columns] & (-entries > slack)], program.lower.copy()
        if slack >= 0:
            lower[fixed] = program.upper[fixed]
        return lower

    def _wolsey_cut(self, chosen: Indices, width: int) -> Rows:
        """Rule out a set that misses the floor by less than a solver can see, and its subsets.

        The other items' gains must make up what it lacks, and none counts for more than that.
        """
        f, outside = self.problem.functions[0], others(chosen, self.n)
        state = f.state(chosen)
        if (lacking := self._floor - f.evaluate(state)) <= 0 or not len(outside):
            return Rows.stack([], width)
        row, lacking = np.zeros((1, width)), lacking - VIOLATION * self._floor
        row[0, outside] = -1.0
        if lacking > 0:
            gains = f.gains(state, outside)
            row[0, outside] = (
                -np.clip(gains, _LEAST_ENTRY * lacking, lacking) / lacking * (gains > 0)
            )
        return Rows.at_most(sparse.csr_array(row), np.full(1, -1.0))
