"""One function maximised over one feasible set after another, by one oracle."""

from dataclasses import replace
from typing import Any

from smsc_mip.core.feasible_set import FeasibleSet
from smsc_mip.errors import InputError
from smsc_mip.methods.context import SolveContext
from smsc_mip.methods.reporting import sfm_result
from smsc_mip.results import Result, Status

_COUNTERS = ("solver_runs", "evaluations", "nodes", "seconds")


class SolveSeries:
    """The function stays in canonical form throughout, and a user's own is not asked twice."""

    def __init__(self, context: SolveContext) -> None:
        self.context, self.problem, self.run = context, context.problem, context.run
        self._counted = dict.fromkeys(_COUNTERS, 0)

    def pose(self, feasible: FeasibleSet, narrower: bool = False) -> None:
        self.problem.restrict(feasible, narrower)
        self.context.engine.forget()
        self.context.solved.clear()
        self.context.latest = None
        self.problem.prepare()

    def solve(self) -> Result:
        self.context.best_in_costs(0, self.context.eps)
        return self.result()

    def result(self) -> Result:
        """What is known of the present feasible set, with the work since the last result."""
        with self.run.patiently():
            result = sfm_result(self.context)
        before, self._counted = self._counted, {name: getattr(result, name) for name in _COUNTERS}
        work: dict[str, Any] = {name: self._counted[name] - before[name] for name in _COUNTERS}
        return replace(result, **work)

    def fields(self, results: list[Result]) -> dict[str, Any]:
        """What a sequence of results says of the whole run."""
        statuses = {result.status for result in results}
        weakest = [own for own in (Status.HEURISTIC, Status.WITHIN_GAP) if own in statuses]
        return {
            "results": tuple(results),
            "status": self.run.stopped or next(iter(weakest), Status.OPTIMAL),
            "oracle": self.context.engine.name,
            "eps": self.context.eps,
            "solver_runs": self.run.solver_runs,
            "evaluations": self.run.evaluations,
            "seconds": self.run.seconds,
        }


def require_own_oracle(context: SolveContext, user: str, has_eps: bool = True) -> None:
    """A user's oracle only maximises one function over all sets of k items.

    Without `has_eps`, greedy's usual ratio does not apply either, and no result is to state it.
    """
    if context.engine.fixed_eps is not None and not has_eps:
        context.eps = 0.0
    if context.engine.fixed_eps is not None and context.oracle != "greedy":
        raise InputError(
            f"{user} cannot use the oracle {context.engine.name}, which only picks the best k "
            'items; use oracle="auto" or "greedy"'
        )
