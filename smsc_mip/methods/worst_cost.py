"""Max-min in terms of costs, where some of the functions are made of them.

No set is worth more than `ideal`, the least saving of any function whose clients pay nothing. A
set's loss is what it lacks of that, and where all the functions charge the same for serving nobody,
this is the largest of their costs. As in `maximize`, eps and `optimal` hold for the loss as well.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from smsc_mip.arrays import Indices
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.core.worst_off import WorstOff, WorstOffState
from smsc_mip.methods.certificate import Certificate
from smsc_mip.structures import Sum

_SAME = 1e-15  # two sums this near, relative to their size, are one sum rounded differently
_RESOLVED = 1000  # up to this ratio of score to loss, a score's rounding is nothing beside the loss


class WorstCost:
    """Without costs, every loss is 0 and the subproblem is the plain one."""

    def __init__(self, problem: CanonicalProblem) -> None:
        self.unit = max((costs.unit for costs in problem.costs if costs), default=1.0)
        if self.unit > 1:  # savings near overflow: all the functions must shrink alike
            shrunk, start = [Sum([(0.5 / self.unit, f)]) for f in problem.declared], problem.start
            problem = CanonicalProblem(problem.items, shrunk, problem.feasible, problem.run)
            problem.start, self.unit = start, 2 * self.unit
        self.problem = problem
        self.models = {index: costs for index, costs in enumerate(problem.costs) if costs}
        self.ideal = min((costs.full_top for costs in self.models.values()), default=math.inf)
        leads = {index: costs.full_top - self.ideal for index, costs in self.models.items()}
        #: By how much each function's best possible saving is above the ideal.
        self.leads = {index: lead * (lead > _SAME * self.ideal) for index, lead in leads.items()}

    def loss(self, chosen: Indices) -> float:
        if not self.models:
            return 0.0
        return max(
            costs.loss(chosen) - self.leads[index] if costs else self.ideal - f.value(chosen)
            for index, (f, costs) in enumerate(
                zip(self.problem.declared, self.problem.costs, strict=True)
            )
        )

    def merit(self, chosen: Indices) -> tuple[float, float]:
        return -self.loss(chosen), min(f.value(chosen) for f in self.problem.declared)

    def is_ideal(self, chosen: Indices | None) -> bool:
        return bool(self.models) and chosen is not None and not self.loss(chosen)

    def resolve(self, chosen: Indices | None) -> bool:
        """Truncate costs to tell sets as good as this one apart. Says whether any changed."""
        if chosen is None:
            return False
        loss, changed = self.loss(chosen), False
        for index, costs in self.models.items():
            if (limit := costs.limit_at(loss + self.leads[index])) != costs.limit:
                self.problem.truncate(index, limit)
                changed = True
        return changed

    def posed(self, plain: WorstOff, chosen: Indices | None) -> WorstOff:
        """The subproblem at the present truncation, in which a set scores top − loss."""
        if not self.models:
            return plain
        top, shifts = self.ideal, np.zeros(len(plain.shifts))
        if chosen is not None and any(costs.limit < math.inf for costs in self.models.values()):
            tops = [costs.top for index, costs in self.models.items() if not self.leads[index]]
            top = max(2 * self.loss(chosen), *tops)
            shifts += top - self.ideal
            for index, costs in self.models.items():
                shifts[index] = top + (self.leads[index] - costs.top)
        coarse = top * (1 - 0.25 / max(costs.ratio for costs in self.models.values()))
        base = self.ideal - top
        return replace(plain, top=top, accept=coarse, shifts=shifts, base=base, unit=self.unit)

    def certificate(self, state: WorstOffState, chosen: Indices, value: float) -> Certificate:
        """What a subproblem proved of a set as good as its best, in the user's own terms."""
        room = state.bound - state.value
        room *= room > _SAME * state.value
        if not self.models:
            return Certificate(value, max(value, state.bound * (room > 0)))
        loss, top = self.loss(chosen), state.subproblem.top
        least = min(loss, self.loss(state.chosen) - room) if room < top - state.value else 0.0
        if top > _RESOLVED * least:
            room, least = room + 2 * _SAME * top, least - 2 * _SAME * top
        if least < loss and all(costs and not costs.rest for costs in self.problem.costs):
            least = max(least, self.loss(np.arange(self.problem.feasible.n)))
            room *= least < loss
        return Certificate(value, value + room * bool(loss) * self.unit, loss, max(0.0, least))

    def cost_fields(self, proof: Certificate) -> dict[str, Any]:
        """What a result says of costs: the largest, if that is what the loss is."""
        if any(self.leads.values()) or not all(own and not own.rest for own in self.problem.costs):
            return {}
        return {
            "cost": proof.loss * self.unit,
            "cost_bound": proof.loss_bound * self.unit,
            "clients": sum(part.rows for own in self.models.values() for _, part in own.parts),
        }
