"""The checks that every kind of saved result shares. Each yields a sentence for each fault."""

import math
from collections.abc import Hashable, Iterator

from smsc_mip.arguments import some
from smsc_mip.constraints import Budget
from smsc_mip.files.problem import Problem
from smsc_mip.results import Result, Status
from smsc_mip.tolerances import OPTIMAL, VIOLATION

_SAME = VIOLATION  # a value recomputed elsewhere may differ in its last digits


def rule_faults(chosen: list[Hashable], k: int | None, problem: Problem) -> Iterator[str]:
    members = set(chosen)
    if len(members) < len(chosen):
        yield f"it selects {max(chosen, key=chosen.count)!r} more than once"
    if k is not None and len(chosen) != k:
        yield f"it selects {len(chosen)} items, but its k is {k}"
    if absent := [label for label in problem.include if label not in members]:
        yield f"it lacks {some(absent)} of include"
    if barred := [label for label in problem.exclude if label in members]:
        yield f"it selects {some(barred)} of exclude"
    for rule in problem.constraints:
        if isinstance(rule, Budget):
            spent = math.fsum(rule.costs[label] for label in members)
            if exceeds(spent, rule.limit):
                yield f"it spends {spent:.12g} of a budget of {rule.limit:.12g}"
        else:
            count = len(members.intersection(rule.labels))
            if count < rule.at_least or (rule.at_most is not None and count > rule.at_most):
                yield f"it selects {count} of {some(rule.labels)}, which breaks their quota"


def bound_faults(result: Result) -> Iterator[str]:
    allowed = getattr(result, "cover_met", True)  # a set that misses the cover may pass the bound
    if allowed and exceeds(result.value, result.bound):
        yield f"bound is {result.bound:.12g}, which is under its own value"
    if result.status is Status.OPTIMAL and not allowed:
        yield "status is optimal, but the cover is not known to be met"
    elif result.status is Status.OPTIMAL and result.gap > OPTIMAL:
        yield f"status is optimal, but the gap is {result.gap:.3g}"
    direct = getattr(result, "method", "direct") == "direct"  # the bisection's eps is its oracle's
    if direct and result.status is Status.WITHIN_GAP and result.gap > result.eps + OPTIMAL:
        yield f"status is within_gap, but the gap is {result.gap:.3g}, over eps = {result.eps:g}"
    if result.cost is not None and result.cost_bound is not None and result.value < math.inf:
        proven = result.cost + result.value - result.bound
        if result.cost_bound > max(0.0, proven + _SAME * (result.cost + result.value)):
            yield f"cost_bound is {result.cost_bound:.12g}, but its bound gives only {proven:.12g}"


def differences(name: str, claimed: float, actual: float) -> Iterator[str]:
    if not math.isclose(claimed, actual, rel_tol=_SAME):
        yield f"{name} is saved as {claimed:.12g}, but the problem gives {actual:.12g}"


def exceeds(value: float, limit: float) -> bool:
    return value > limit and not math.isclose(value, limit, rel_tol=_SAME)
