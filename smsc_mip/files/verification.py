"""A saved result, re-evaluated against a problem. Values are recomputed; bounds are not."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from smsc_mip.arguments import some
from smsc_mip.files import question_faults
from smsc_mip.files.faults import bound_faults, differences, exceeds, rule_faults
from smsc_mip.files.problem import Problem
from smsc_mip.files.sources import matched
from smsc_mip.objectives.facility_location import CostSaving
from smsc_mip.results import (
    Alternatives,
    ByK,
    CoverResult,
    Frontier,
    MaximinResult,
    MinCoverResult,
    Result,
)
from smsc_mip.results.comparison import Answer, Comparison
from smsc_mip.results.loading import Saved
from smsc_mip.tolerances import OPTIMAL

Entry = Result | MinCoverResult | Answer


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
    entries, faults, notes = _entries(saved), [], []
    if isinstance(saved, MinCoverResult | MaximinResult | Alternatives | ByK) and problem.covers:
        problem = replace(problem, g=None, beta=None)
        notes.append(f"{saved.kind} takes no account of [g].")
    for name, entry in entries.items():
        k = entry.k if isinstance(entry, Result) else getattr(saved, "k", None)
        faults += [name + fault for fault in _faults(entry, k, problem)]
        if problem.k not in (None, k) and not isinstance(saved, MinCoverResult | ByK):
            notes.append(f"it was run with k = {k}, where the file has {problem.k}.")
    for key in ("beta", "share", "target", "differ"):
        stated = getattr(problem, key)
        if stated not in (None, used := getattr(saved, key, stated)):
            notes.append(f"it was run with {key} = {used}, where the file has {stated}.")
    if isinstance(saved, Alternatives) and not faults:
        faults += question_faults.alternatives_faults(saved)
    if isinstance(saved, ByK) and not faults:
        faults += question_faults.by_k_faults(saved, problem)
    if isinstance(saved, Frontier) and not faults:
        faults += _order_faults(saved.points)
    if isinstance(saved, Frontier | Comparison) and not faults:
        faults += _optimum_faults(saved)
    return Verification(len(entries), tuple(faults), tuple(dict.fromkeys(notes)))


def _entries(saved: Saved) -> dict[str, Entry]:
    """Each selection, under the words that begin a fault of its own."""
    if isinstance(saved, Frontier):
        kinds = {"point": saved.points, "unproven point": saved.unproven}
        return {f"{kind} {n}: ": own for kind in kinds for n, own in enumerate(kinds[kind], 1)}
    if isinstance(saved, Alternatives | ByK):
        return {f"set {n}: ": result for n, result in enumerate(saved, 1)}
    if isinstance(saved, Comparison):
        return {f"{answer.method}: ": answer for answer in saved}
    return {"": saved}


def _faults(entry: Entry, k: int | None, problem: Problem) -> Iterator[str]:
    f = problem.f
    chosen = matched(entry.selected, f.items)
    known = {label for label in chosen if not isinstance(label, bool)}.intersection(f.items)
    if strangers := [label for label in chosen if label not in known]:
        yield f"it selects {some(strangers)}, which the problem does not have"
        return
    yield from rule_faults(chosen, k, problem)
    if isinstance(entry, MaximinResult):
        yield from question_faults.maximin_faults(entry, chosen, problem)
        return
    if len(problem.functions) > 1:
        yield "the problem has several [[f]], but this is not a result of maximin"
        return
    yield from differences("value", entry.value, f(chosen))
    if not isinstance(entry, Answer) and entry.cost is not None and isinstance(f, CostSaving):
        yield from differences("cost", entry.cost, f.cost(chosen))

    claimed = _each(getattr(entry, "cover_value", None))
    if len(claimed) != len(problem.covers):
        yield f"it has values for {len(claimed)} covers, but the problem has {len(problem.covers)}"
        return
    for value, (name, g) in zip(claimed, problem.named_covers().items(), strict=True):
        yield from differences(f"the value of {name}", value, g(chosen))
    if isinstance(entry, MinCoverResult):
        yield from question_faults.min_cover_faults(entry, chosen, problem)
    if isinstance(entry, CoverResult):
        yield from _cover_faults(entry)
    if isinstance(entry, Result):
        yield from bound_faults(entry)


def _cover_faults(result: CoverResult) -> Iterator[str]:
    columns = (result.beta, result.cover_value, result.cover_best, result.cover_bound)
    met = []
    for beta, value, best, bound in zip(*map(_each, columns), strict=True):
        if exceeds(max(value, best), bound):
            yield f"cover_bound is {bound:.12g}, but g reaches {max(value, best):.12g}"
        needed = beta and beta * bound
        if result.cover_met and exceeds(needed, value):
            yield f"cover_met is true, but g = {value:.12g} is under β·cover_bound = {needed:.12g}"
        if result.guarantee and exceeds(result.guarantee[1] * beta * best * (1 - OPTIMAL), value):
            yield f"g = {value:.12g} is under the share of β·OPT_g that the guarantee promises"
        met.append(value >= needed)
    if result.cover_met is False and all(met):
        yield "cover_met is false, but g meets the constraint"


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
            if entry.cover_met and exceeds(share * optimum, value):
                yield f"cover_met is true for g = {value:.12g}, which is under β·cover_optimum"


def _each(value: float | tuple[float, ...] | None) -> tuple[float, ...]:
    return value if isinstance(value, tuple) else () if value is None else (value,)
