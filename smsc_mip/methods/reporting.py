"""From what a run found to a result that claims no more than that."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arrays import Floats, Indices, indices
from smsc_mip.core.hunt import TRACE_COLUMNS, Hunt
from smsc_mip.errors import SolverError
from smsc_mip.methods.setting import Setting
from smsc_mip.objectives.facility_location import CostSaving
from smsc_mip.oracles.greedy import Greedy
from smsc_mip.results import CoverResult, Result, Status
from smsc_mip.tolerances import closes


@dataclass
class Finding:
    """A method's answer. It has no set if the run was stopped before one was settled on."""

    chosen: Indices | None = None
    bound: float = math.inf  # on f(S*)
    guarantee: tuple[float, float] | None = None
    proven: bool = False  # optimal by the oracle's own test
    trace: pd.DataFrame = field(default_factory=pd.DataFrame)


def trace_of(hunt: Hunt | None) -> pd.DataFrame:
    columns = zip(*hunt.trace, strict=True) if hunt and hunt.trace else [()] * len(TRACE_COLUMNS)
    return pd.DataFrame(dict(zip(TRACE_COLUMNS, map(np.array, columns), strict=True)), copy=False)


def sfm_result(setting: Setting, hunt: Hunt) -> Result:
    chosen = _best_seen(setting) if hunt.best is None else hunt.best
    value = float(setting.problem.values_of(chosen)[0])
    setting.review()
    bound = max(value, min(hunt.bound, float(setting.problem.ceilings[0])))
    promised = setting.engine.name != "greedy"
    status = _status(setting, closes(value, bound, hunt.step), promised)
    return Result(**_fields(setting, chosen, value, bound), status=status, trace=trace_of(hunt))


def cover_result(setting: Setting, finding: Finding, method: str, several: bool) -> CoverResult:
    setting.review()
    return describe(setting, finding, method, several)


def describe(setting: Setting, finding: Finding, method: str, several: bool) -> CoverResult:
    problem, covers = setting.problem, range(1, len(setting.problem.functions))
    chosen = _best_seen(setting) if finding.chosen is None else finding.chosen
    values = problem.evaluate(chosen)
    assert values is not None
    value, met = float(values[0]), _cover_met(setting, values)
    bound = max(min(finding.bound, float(problem.ceilings[0])), value if met else 0.0)
    closed = finding.proven or closes(value, bound, problem.functions[0].step)
    optimal = bool(met) and closed and method != "lagrangian"
    best, ceilings = zip(*map(setting.optimum_range, covers), strict=True)

    def each(numbers: Any) -> Any:
        return tuple(map(float, numbers)) if several else float(numbers[0])

    return CoverResult(
        **_fields(setting, chosen, value, bound),
        status=_status(
            setting, optimal, finding.guarantee is not None and setting.engine.name != "greedy"
        ),
        trace=finding.trace,
        method=method,
        beta=each(setting.betas),
        cover_value=each(values[1:]),
        cover_best=each(best),
        cover_bound=each(ceilings),
        cover_met=met,
        guarantee=finding.guarantee,
        oracle_calls=setting.calls,
    )


def _cover_met(setting: Setting, values: Floats) -> bool | None:
    misses, meets = np.array([setting.floor_range(index) for index in range(1, len(values))]).T
    if (values[1:] < misses).any():
        return False
    return True if (values[1:] >= meets).all() else None


def _status(setting: Setting, optimal: bool, promised: bool) -> Status:
    stopped = setting.run.stopped
    if optimal and stopped is not Status.INTERRUPTED:
        return Status.OPTIMAL
    return stopped or (Status.WITHIN_GAP if promised else Status.HEURISTIC)


def _fields(setting: Setting, chosen: Indices, value: float, bound: float) -> dict[str, Any]:
    f, run = setting.f, setting.run
    selected = f._labels(sorted(chosen.tolist()))
    cost = f.cost(selected) if isinstance(f, CostSaving) else None
    return {
        "selected": selected,
        "value": value,
        "bound": value if value <= bound <= value * (1 + 1e-15) else bound,
        "oracle": setting.engine.name,
        "eps": setting.eps,
        "k": setting.problem.rules.k,
        "cost": cost,
        "cost_bound": None if cost is None else max(0.0, cost - (bound - value)),
        "solver_runs": run.solver_runs,
        "evaluations": run.evaluations,
        "seconds": run.seconds,
    }


def _best_seen(setting: Setting) -> Indices:
    """After an early stop: the set nearest to meeting the covers, and then of the highest f."""
    problem = setting.problem
    unstarted = Greedy(problem.functions[0], problem.rules)
    for chosen in list(problem.greedy.values()) or [unstarted.completed()]:
        problem.evaluate(chosen)
    keys, values = problem.seen()
    if not keys:
        problem.review()
        raise SolverError(
            f"the run was stopped ({setting.run.stopped}) before it found a set that meets the "
            "side constraints"
        )
    missed = np.zeros(len(keys))
    for index in range(1, values.shape[1]):
        if floor := setting.floor_range(index)[0]:
            missed += np.maximum(0.0, 1 - values[:, index] / floor)
    return indices(keys[np.lexsort((-values[:, 0], missed))[0]])
