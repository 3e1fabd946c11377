"""A saved result, re-evaluated against a problem. Values are recomputed; bounds are not."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from smsc_mip.arguments import some
from smsc_mip.constraints import Budget
from smsc_mip.files.problem import Problem
from smsc_mip.files.sources import matched
from smsc_mip.objectives.facility_location import CostSaving
from smsc_mip.results import CoverResult, Frontier, Result, Status
from smsc_mip.results.comparison import Answer, Comparison
from smsc_mip.results.loading import Saved
from smsc_mip.tolerances import OPTIMAL, VIOLATION

_SAME = VIOLATION  # a value recomputed elsewhere may differ in its last digits


@dataclass(frozen=True)
class Verification:
    selections: int
    faults: tuple[str, ...]
    notes: tuple[str, ...]  # where the run's settings were not the file's, as flags allow

    def to_dict(self) -> dict[str, Any]:
        return {"agrees": not self.faults, **vars(self)}

    def summary(self) -> str:
        verdict = (
            f"Selections re-evaluated: {self.selections}. Values, sizes and side constraints agree "
            "with the problem. Bounds were checked for consistency, not proved again."
        )
        return "\n".join([*(self.faults or [verdict]), *(f"Note: {n}" for n in self.notes)])


def verify(saved: Saved, problem: Problem) -> Verification:
    """Everything in a saved result that the problem, or the result itself, contradicts."""
    entries: dict[str, Result | Answer]
    if isinstance(saved, Frontier):
        entries = {f"point {n}: ": point for n, point in enumerate(saved, 1)}
    elif isinstance(saved, Comparison):
        entries = {f"{answer.method}: ": answer for answer in saved}
    else:
        entries = {"": saved}
    faults, notes = [], []
    for name, entry in entries.items():
        k = entry.k if isinstance(entry, Result) else getattr(saved, "k", None)
        faults += [name + fault for fault in _faults(entry, k, problem)]
        if problem.k not in (None, k):
            notes.append(f"it was run with k = {k}, where the file has {problem.k}.")
    if (beta := getattr(saved, "beta", None)) is not None and problem.beta not in (None, beta):
        notes.append(f"it was run with beta = {beta}, where the file has {problem.beta}.")
    if isinstance(saved, Frontier) and not faults:
        faults += _order_faults(saved.points)
    if isinstance(saved, Frontier | Comparison) and not faults:
        faults += _optimum_faults(saved)
    return Verification(len(entries), tuple(faults), tuple(dict.fromkeys(notes)))


def _faults(entry: Result | Answer, k: int | None, problem: Problem) -> Iterator[str]:
    f = problem.f
    chosen = matched(entry.selected, f.items)
    known = {label for label in chosen if not isinstance(label, bool)}.intersection(f.items)
    if strangers := [label for label in chosen if label not in known]:
        yield f"it selects {some(strangers)}, which the problem does not have"
        return
    yield from _rule_faults(chosen, k, problem)
    yield from _differences("value", entry.value, f(chosen))
    if isinstance(entry, Result) and entry.cost is not None and isinstance(f, CostSaving):
        yield from _differences("cost", entry.cost, f.cost(chosen))

    claimed = _each(getattr(entry, "cover_value", None))
    if len(claimed) != len(problem.covers):
        yield f"it has values for {len(claimed)} covers, but the problem has {len(problem.covers)}"
        return
    for value, (name, g) in zip(claimed, problem.named_covers().items(), strict=True):
        yield from _differences(f"the value of {name}", value, g(chosen))
    if isinstance(entry, CoverResult):
        yield from _cover_faults(entry)
    if isinstance(entry, Result):
        yield from _bound_faults(entry)


def _rule_faults(chosen: list[Hashable], k: int | None, problem: Problem) -> Iterator[str]:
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
            if _exceeds(spent, rule.limit):
                yield f"it spends {spent:.12g} of a budget of {rule.limit:.12g}"
        else:
            count = len(members.intersection(rule.labels))
            if count < rule.at_least or (rule.at_most is not None and count > rule.at_most):
                yield f"it selects {count} of {some(rule.labels)}, which breaks their quota"


def _cover_faults(result: CoverResult) -> Iterator[str]:
    columns = (result.beta, result.cover_value, result.cover_best, result.cover_bound)
    met = []
    for beta, value, best, bound in zip(*map(_each, columns), strict=True):
        if _exceeds(max(value, best), bound):
            yield f"cover_bound is {bound:.12g}, but g reaches {max(value, best):.12g}"
        needed = beta and beta * bound
        if result.cover_met and _exceeds(needed, value):
            yield f"cover_met is true, but g = {value:.12g} is under β·cover_bound = {needed:.12g}"
        if result.guarantee and _exceeds(result.guarantee[1] * beta * best * (1 - OPTIMAL), value):
            yield f"g = {value:.12g} is under the share of β·OPT_g that the guarantee promises"
        met.append(value >= needed)
    if result.cover_met is False and all(met):
        yield "cover_met is false, but g meets the constraint"


def _bound_faults(result: Result) -> Iterator[str]:
    allowed = getattr(result, "cover_met", True)  # a set that misses the cover may pass the bound
    if allowed and _exceeds(result.value, result.bound):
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


def _order_faults(points: Sequence[CoverResult]) -> Iterator[str]:
    for n, (before, after) in enumerate(pairwise(points), 1):
        if _each(after.cover_value) < _each(before.cover_value) or after.value > before.value:
            yield f"points {n} and {n + 1} are not in the order of rising g and falling f"


def _optimum_faults(saved: Frontier | Comparison) -> Iterator[str]:
    if (optimum := saved.cover_optimum) is None:
        return
    for entry in saved:
        beta = entry.beta if isinstance(entry, CoverResult) else getattr(saved, "beta", None)
        for share, value in zip(_each(beta), _each(entry.cover_value), strict=False):
            if value > optimum * (1 + OPTIMAL):
                yield f"cover_optimum is {optimum:.12g}, but g reaches {value:.12g}"
            if entry.cover_met and _exceeds(share * optimum, value):
                yield f"cover_met is true for g = {value:.12g}, which is under β·cover_optimum"


def _differences(name: str, claimed: float, actual: float) -> Iterator[str]:
    if not math.isclose(claimed, actual, rel_tol=_SAME):
        yield f"{name} is saved as {claimed:.12g}, but the problem gives {actual:.12g}"


def _exceeds(value: float, limit: float) -> bool:
    return value > limit and not math.isclose(value, limit, rel_tol=_SAME)


def _each(value: float | tuple[float, ...] | None) -> tuple[float, ...]:
    return value if isinstance(value, tuple) else () if value is None else (value,)
