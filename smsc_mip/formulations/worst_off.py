"""The max-min model: one more variable, which no function's value may fall below."""

import math
from dataclasses import replace

import numpy as np
from pyomo.core import ConcreteModel, ConstraintList, Var

from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.core.subproblem import Subproblem
from smsc_mip.core.worst_off import WorstOff
from smsc_mip.formulations.master import OBJECTIVE_SIZE, Encoding, Master
from smsc_mip.tolerances import ROUNDING


class WorstOffMaster(Master):
    """The functions are compared with one another, so each is modelled whole, not by its core."""

    def __init__(self, problem: CanonicalProblem, cuts: str, subproblem: WorstOff) -> None:
        self._subproblem = subproblem
        super().__init__(problem, cuts)

    def _extend(self, model: ConcreteModel) -> None:
        top = float(self._subproblem.score(self.problem.ceilings))
        model.worst, model.no_better = Var(bounds=(0.0, 2 * top)), ConstraintList()
        for index, shift in enumerate(self._subproblem.shifts.tolist()):
            if shift < 2 * top:
                model.no_better.add(model.worst <= model.function[index].worth + shift)

    def encode(self, subproblem: Subproblem, margin: float = ROUNDING / 4) -> Encoding:
        encoding, [worst] = (
            super().encode(subproblem, margin),
            self.matrix.columns([self.model.worst]),
        )
        if not isinstance(subproblem, WorstOff):  # an audit of one function, which nothing may bar
            encoding.program.lower[worst] = -math.inf
            return encoding
        cost = np.zeros(len(encoding.program.cost))
        cost[worst] = OBJECTIVE_SIZE
        unit = float(self.matrix.scales[worst]) / OBJECTIVE_SIZE
        return Encoding(replace(encoding.program, cost=cost), 0.0, unit)
