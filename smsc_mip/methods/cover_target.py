"""What `min_cover` is asked to reach: its arguments, and the floor that they put on f."""

import math
from typing import Any

import numpy as np

from smsc_mip.arguments import number
from smsc_mip.arrays import Floats, Indices, indices
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.data.vectors import vector_for
from smsc_mip.errors import InfeasibleError, InputError
from smsc_mip.labels import Labels
from smsc_mip.methods.context import SolveContext
from smsc_mip.methods.reporting import StoppedEmptyError, sfm_result
from smsc_mip.oracles import OracleOption
from smsc_mip.results import Status
from smsc_mip.tolerances import ROUNDING, cover_floor, usable_step

_SUMMING = 1e-13  # how far two sums of the same terms may differ, relative to their size
_SAVING_ULPS = 4  # the same for a huge saving, in units of its last place


class _Default(float):
    """A default that can be told from the same number given."""


ALL: float = _Default(1.0)


def checked_share(share: object, target: object) -> tuple[float, None] | tuple[None, float]:
    """`share` and `target`, of which just one is not None."""
    if target is None:
        return 1.0 if share is None else number(share, "share", high=1), None
    if share is not None and share is not ALL:
        raise InputError("give share or target, not both: each says what f must reach")
    return None, number(target, "target")


def checked_prices(costs: Any, items: Labels) -> Floats:
    """Each item's price: its cost, or 1 where there are no costs."""
    prices = np.ones(len(items)) if costs is None else vector_for(costs, items, "costs", "item")
    if not math.isfinite(4 * sum(prices.tolist())):
        raise InputError("costs are too large to be added up; state them in a larger unit")
    return prices


class CoverTarget:
    """`target` is in the user's terms, and `floor` in those of the function that oracles see.

    Where f is made of costs, they are truncated so that the floor tells one cost from the next.
    """

    def __init__(
        self, problem: CanonicalProblem, share: float | None, target: float | None
    ) -> None:
        self.problem, self.share = problem, share
        feasible, declared, costs = problem.feasible, problem.declared[0], problem.costs[0]
        self.everything = np.sort(np.append(feasible.include, feasible.free))
        if target is None:
            target = share * declared.value(self.everything) if share else 0.0
        self.target = target
        if costs is None:
            self.floor = self._floor(target)
            met = declared.value(feasible.include) >= self.floor
        else:
            loss = self._most_loss()
            met = costs.loss(feasible.include) <= loss * (1 + ROUNDING)
            if loss >= 0 and (limit := costs.limit_at(loss)) < math.inf:
                problem.truncate(0, limit)
            self.floor = self._floor(costs.top - loss)
            if loss < costs.loss(self.everything) * (1 - ROUNDING):
                self.floor = math.inf
        #: Do the included items, which may be none, already do?
        self.met_by_include = met and not (feasible.slack(feasible.include) < 0).any()

    def in_reach(self) -> bool:
        """Do all the allowed items together reach the floor?"""
        return self.problem.functions[0].value(self.everything) >= self.floor

    def out_of_reach(self, oracle: OracleOption) -> InfeasibleError:
        """The error for a target that no allowed set reaches, with the most that one does."""
        problem, feasible = self.problem, self.problem.feasible
        chosen, most = self.everything, ""
        if feasible.constrained and not feasible.allows(chosen):
            chosen, most = self._best(oracle)
        most = most or _figure(problem.declared[0].value(chosen), self.target)
        rules = " that meets the side constraints" if feasible.constrained else ""
        return InfeasibleError(
            f"no selection{rules} reaches the target of {_figure(self.target, math.nan)}; "
            f"the most that can be reached is {most}"
        )

    def _best(self, oracle: OracleOption) -> tuple[Indices, str]:
        """The best allowed set and, if time ran out before its proof, what is known instead."""
        problem, feasible = self.problem, self.problem.feasible
        try:
            problem.restrict(feasible.of_size(None))
            context = SolveContext(problem, oracle, 0.0)
            with problem.run.until_stopped():
                context.best_in_costs(0, 0.0)
        except InfeasibleError:
            if len(feasible.include) or (feasible.limits < 0).any():
                raise
            return indices(), ""
        try:
            best = sfm_result(context)
        except StoppedEmptyError:
            return indices(), "not known, as the run was stopped"
        known = (
            "" if best.status is Status.OPTIMAL else f"from {best.value:.10g} to {best.bound:.10g}"
        )
        return problem.items.locate(best.selected, "the best set"), known

    def _floor(self, needed: float) -> float:
        if step := usable_step(self.problem.functions[0].step, needed):
            needed -= min(_SUMMING * needed, step / 4)
        return cover_floor(1.0, needed, step) if needed > 0 else 0.0

    def _most_loss(self) -> float:
        costs = self.problem.costs[0]
        assert costs is not None
        if self.share is not None:
            least = costs.loss(self.everything)
            return least + (1 - self.share) * (costs.full_top - least)
        step = usable_step(self.problem.functions[0].step, costs.full_top)
        slack = min(_SAVING_ULPS * math.ulp(costs.full_top), step / 4 or math.inf)
        return costs.full_top - self.target / costs.unit + slack


def _figure(value: float, other: float) -> str:
    """A number, with all its digits if ten would not tell it from the other."""
    return repr(value) if f"{value:.10g}" == f"{other:.10g}" else f"{value:.10g}"
