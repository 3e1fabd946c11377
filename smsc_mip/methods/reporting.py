"""From what a run found to a result that claims no more than that."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arrays import Floats, Indices, indices
from smsc_mip.core.state import TRACE_COLUMNS, SolveState
from smsc_mip.errors import SolverError
from smsc_mip.methods.certificate import Certificate, certificate, cost_fields
from smsc_mip.methods.context import SolveContext
from smsc_mip.oracles.greedy import Greedy
from smsc_mip.results import CoverResult, Result, Status
from smsc_mip.tolerances import closes


class StoppedEmptyError(SolverError):
    """A run was stopped before it had seen any allowed set."""


@dataclass
class MethodOutput:
    """A method's answer. It has no set if the run was stopped before one was settled on."""

    chosen: Indices | None = None
    bound: float = math.inf  # on f(S*)
    guarantee: tuple[float, float] | None = None
    proven: bool = False  # optimal by the oracle's own test
    trace: pd.DataFrame = field(default_factory=pd.DataFrame)


def trace_of(state: SolveState | None) -> pd.DataFrame:
    columns = zip(*state.trace, strict=True) if state and state.trace else [()] * len(TRACE_COLUMNS)
    return pd.DataFrame(dict(zip(TRACE_COLUMNS, map(np.array, columns), strict=True)), copy=False)


def sfm_result(context: SolveContext) -> Result:
    problem, state = context.problem, context.latest
    chosen = best_seen(context) if state is None or state.best is None else state.best
    chosen = _no_worse_than_start(context, chosen)
    value = float(problem.values_of(chosen)[0])
    context.review()
    proved = context.bound_of(state) if state else math.inf
    bound = max(value, min(proved, float(problem.ceilings[0])))
    proof = certificate(problem, 0, chosen, bound)
    optimal = closes(value, bound, state.step if state else 0.0) and proof.loss_within(0.0)
    status = status_of(context, optimal, proof.loss_within(context.eps))
    return Result(**_fields(context, chosen, proof), status=status, trace=trace_of(state))


def cover_result(
    context: SolveContext, output: MethodOutput, method: str, several: bool
) -> CoverResult:
    chosen = best_seen(context) if output.chosen is None else output.chosen
    output = replace(output, chosen=_no_worse_than_start(context, chosen))
    context.review()
    return describe(context, output, method, several)


def describe(
    context: SolveContext, output: MethodOutput, method: str, several: bool
) -> CoverResult:
    problem, covers = context.problem, range(1, len(context.problem.functions))
    chosen = best_seen(context) if output.chosen is None else output.chosen
    values = problem.evaluate(chosen)
    assert values is not None
    value, met = float(values[0]), _cover_met(context, values)
    bound = max(min(output.bound, float(problem.ceilings[0])), value if met else 0.0)
    closed = output.proven or closes(value, bound, problem.functions[0].step)
    proof = certificate(problem, 0, chosen, bound)
    optimal = bool(met) and closed and proof.loss_within(0.0) and method != "lagrangian"
    # The bisection's guarantee is on the saving alone.
    kept = method == "bisection" or proof.loss_within(context.eps)
    keys, seen = problem.seen()
    optima = [
        certificate(problem, i, indices(keys[seen[:, i].argmax()]), context.optimum_range(i)[1])
        for i in covers
    ]

    def each(numbers: Any) -> Any:
        return tuple(map(float, numbers)) if several else float(numbers[0])

    return CoverResult(
        **_fields(context, chosen, proof),
        status=status_of(context, optimal, output.guarantee is not None and kept),
        trace=output.trace,
        method=method,
        beta=each(context.betas),
        cover_value=each([problem.declared[index].value(chosen) for index in covers]),
        cover_best=each([optimum.value for optimum in optima]),
        cover_bound=each([optimum.bound for optimum in optima]),
        cover_met=met,
        guarantee=output.guarantee,
        oracle_calls=context.calls,
    )


def _no_worse_than_start(context: SolveContext, chosen: Indices) -> Indices:
    """The caller's start instead, if it is better in f and is not known to miss a cover."""
    problem, costs = context.problem, context.problem.costs[0]
    if (start := problem.start) is None or (values := problem.evaluate(start)) is None:
        return chosen
    if any(values[index] < context.floor_range(index)[0] for index in range(1, len(values))):
        return chosen
    if costs and costs.loss(start) != costs.loss(chosen):
        return min(chosen, start, key=costs.loss)
    return max(chosen, start, key=problem.declared[0].value)


def _cover_met(context: SolveContext, values: Floats) -> bool | None:
    misses, meets = np.array([context.floor_range(index) for index in range(1, len(values))]).T
    if (values[1:] < misses).any():
        return False
    return True if (values[1:] >= meets).all() else None


def status_of(context: SolveContext, optimal: bool, promised: bool) -> Status:
    stopped = context.run.stopped
    if optimal and stopped is not Status.INTERRUPTED:
        return Status.OPTIMAL
    promised = promised and context.engine.name != "greedy"
    return stopped or (Status.WITHIN_GAP if promised else Status.HEURISTIC)


def _fields(context: SolveContext, chosen: Indices, proof: Certificate) -> dict[str, Any]:
    claims = {"value": proof.value, "bound": proof.bound, "k": context.problem.feasible.k}
    return claims | cost_fields(context.problem, chosen, proof) | work_fields(context, chosen)


def work_fields(context: SolveContext, chosen: Indices) -> dict[str, Any]:
    """What every kind of result says of its set and of the run."""
    run = context.run
    return {
        "selected": context.problem.items.at(sorted(chosen.tolist())),
        "oracle": context.engine.name,
        "eps": context.eps,
        "solver_runs": run.solver_runs,
        "evaluations": run.evaluations,
        "nodes": run.nodes,
        "seconds": run.seconds,
    }


def best_seen(context: SolveContext) -> Indices:
    """After an early stop: the set nearest to meeting the covers, and then of the highest f."""
    problem = context.problem
    unstarted = Greedy(problem.functions[0], problem.feasible)
    for chosen in list(problem.greedy.values()) or [unstarted.completed()]:
        problem.evaluate(chosen)
    keys, values = problem.seen()
    if not keys:
        problem.review()
        raise StoppedEmptyError(
            f"the run was stopped ({context.run.stopped}) before it found a set that meets the "
            "side constraints"
        )
    missed = np.zeros(len(keys))
    for index in range(1, 1 + len(context.betas)):
        if floor := context.floor_range(index)[0]:
            missed += np.maximum(0.0, 1 - values[:, index] / floor)
    return indices(keys[np.lexsort((-values[:, 0], missed))[0]])
