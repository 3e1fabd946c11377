"""What a run found and claims, as the columns of its row."""

import json
import math

import numpy as np

from smsc_mip.bench.journal import Row
from smsc_mip.core.feasible_set import any_size, feasible_set
from smsc_mip.core.progress import Progress
from smsc_mip.files import Problem
from smsc_mip.objectives.base import labels_of
from smsc_mip.results import CoverResult, MinCoverResult, Result, Status
from smsc_mip.tolerances import OPTIMAL

_COPIED = ("status", "oracle", "gap", "solver_runs", "evaluations", "nodes")


def findings(result: Result | MinCoverResult, problem: Problem, reports: list[Progress]) -> Row:
    """The result's claims, beside what the problem itself says of its selection."""
    f, constraints = problem.f, problem.side_constraints()
    chosen = labels_of(f).locate(result.selected, "selected")
    row: Row = {name: getattr(result, name) for name in _COPIED}
    row |= {"value": f(result.selected), "reported": result.value}
    row["selected"] = json.dumps(result.to_dict()["selected"], ensure_ascii=False)
    row["incumbents"] = json.dumps(_incumbents(result, reports))
    if isinstance(result, MinCoverResult):  # its price is the cost that it minimises
        rules = any_size(labels_of(f), **constraints).of_size(None)
        allowed = (not len(chosen) or bool(rules.allows(chosen))) and row[
            "value"
        ] >= result.target * (1 - OPTIMAL)
        row |= {"cost": result.price, "cost_bound": result.price_bound, "promise": 0.0}
        return {**row, "allowed": allowed, "feasible": allowed}
    allowed = bool(feasible_set(labels_of(f), problem.k, **constraints).allows(chosen))
    row |= {"bound": result.bound, "cost": result.cost, "cost_bound": result.cost_bound}
    row["allowed"] = allowed
    promise = {Status.OPTIMAL: 1.0, Status.WITHIN_GAP: 1 - result.eps}.get(result.status, 0.0)
    if not isinstance(result, CoverResult):
        return {**row, "feasible": allowed, "promise": promise}
    if result.status != Status.OPTIMAL:
        promise = result.guarantee[0] if result.guarantee else 0.0
    row |= {"method": result.method, "cover_met": result.cover_met}
    if len(problem.covers) == 1:
        row["cover_value"] = problem.covers[0](result.selected)
        row["cover_needed"] = np.multiply(result.beta, result.cover_best).item()
    return {**row, "feasible": allowed and result.cover_met is True, "promise": promise}


def _incumbents(result: Result | MinCoverResult, reports: list[Progress]) -> list[list[float]]:
    """The seconds at which each better answer came, with its value or, if it has one, its cost."""
    if isinstance(result, MinCoverResult):
        last, sign = result.price, -1
        steps = [(report.seconds, report.value) for report in reports]
    else:
        # The other methods maximise f without the cover, and have an answer only at their end.
        answers = getattr(result, "method", "direct") == "direct"
        steps = [(own.seconds, own.value) for own in reports if answers and own.phase == "f"]
        last, sign = (result.value, 1) if result.cost is None else (result.cost, -1)
        if result.cost is not None:  # a saving rises by as much as its cost falls
            steps = [(seconds, last + (result.value - value)) for seconds, value in steps]
    kept: list[list[float]] = []
    for seconds, value in [*steps, (result.seconds, last)]:
        if sign * (value - last) > OPTIMAL * abs(last):
            continue  # it met only an early threshold on g
        if math.isfinite(value) and (not kept or sign * value > sign * kept[-1][1]):
            kept.append([round(seconds, 6), value])
    return kept
