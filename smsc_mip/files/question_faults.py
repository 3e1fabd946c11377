"""What `smsc check --result` looks for in the results of the four further questions."""

import math
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations

from smsc_mip.files.faults import bound_faults, differences, exceeds
from smsc_mip.files.problem import Problem
from smsc_mip.objectives.facility_location import CostSaving
from smsc_mip.results import Alternatives, ByK, MaximinResult, MinCoverResult, Status
from smsc_mip.tolerances import OPTIMAL


def min_cover_faults(
    result: MinCoverResult, chosen: Sequence[Hashable], problem: Problem
) -> Iterator[str]:
    f, costs = problem.f, problem.costs
    price = math.fsum(1.0 if costs is None else costs[label] for label in chosen)
    yield from differences("price", result.price, price)
    if result.share:
        barred = set(problem.exclude)
        everything = [label for label in f.items if label not in barred]
        yield from differences("target", result.target, result.share * f(everything))
        if result.share == 1 and isinstance(f, CostSaving):  # a huge saving would hide a miss
            yield from differences("the cost of a full cover", f.cost(chosen), f.cost(everything))
    if exceeds(result.target, result.value):
        yield f"value is {result.value:.12g}, which is under the target of {result.target:.12g}"
    if exceeds(result.price_bound, result.price):
        yield f"price_bound is {result.price_bound:.12g}, which is over its own price"
    if result.status is Status.OPTIMAL and result.gap > OPTIMAL:
        yield f"status is optimal, but the gap is {result.gap:.3g}"
    promised = result.price_bound * (1 + result.eps + OPTIMAL)
    if result.status is Status.WITHIN_GAP and result.price > promised:
        yield f"status is within_gap, but the price is not within eps = {result.eps:g} of its bound"
    if result.guarantee is not None and result.guarantee < 1:
        yield f"guarantee is {result.guarantee:.4g}, but no price is under the least"


def maximin_faults(
    result: MaximinResult, chosen: Sequence[Hashable], problem: Problem
) -> Iterator[str]:
    functions = problem.named_functions()
    if len(result.values) != len(functions):
        yield f"it has {len(result.values)} values, but the problem has {len(functions)} of [[f]]"
        return
    values = {name: f(chosen) for name, f in functions.items()}
    for claimed, (name, value) in zip(result.values, values.items(), strict=True):
        yield from differences(f"the value of {name}", claimed, value)
    yield from differences("value", result.value, min(values.values()))
    costs = [f.cost(chosen) for f in functions.values() if isinstance(f, CostSaving)]
    if result.cost is not None and len(costs) == len(functions):
        yield from differences("cost", result.cost, max(costs))
    yield from bound_faults(result)


def alternatives_faults(saved: Alternatives) -> Iterator[str]:
    if len(saved) > saved.asked:
        yield f"it holds {len(saved)} sets, but {saved.asked} were asked for"
    for (first, earlier), (second, later) in combinations(enumerate(saved, 1), 2):
        if (new := len({*later.selected} - {*earlier.selected})) < saved.differ:
            yield f"set {second} has {new} items that set {first} lacks, not {saved.differ} or more"
        if second == first + 1 and exceeds(later.value, earlier.value):
            yield f"sets {first} and {second} are not in the order of falling value"
    yield from (f"set {n} has k = {s.k}" for n, s in enumerate(saved, 1) if s.k != saved.k)
    yield from _status_faults(saved)


def by_k_faults(saved: ByK, problem: Problem) -> Iterator[str]:
    if not len(saved) == len(saved.greedy) == len(saved.greedy_costs):
        yield "it does not have one value of greedy's for each k"
        return
    for result, greedy in zip(saved, saved.greedy, strict=True):
        if exceeds(greedy or 0.0, result.bound):
            yield f"k = {result.k}: greedy's value of {greedy:.12g} is over the bound"
    # Without a budget or a quota, every set can grow to any larger size.
    rising = () if problem.constraints else sorted(saved, key=lambda result: result.k or 0)
    for smaller, larger in combinations(rising, 2):
        if exceeds(smaller.value, larger.bound):
            yield f"the bound for k = {larger.k} is under the value for k = {smaller.k}"
    yield from _status_faults(saved)


def _status_faults(saved: Alternatives | ByK) -> Iterator[str]:
    promises = [Status.OPTIMAL, Status.WITHIN_GAP]
    if saved.status in promises:
        kept = promises[: promises.index(saved.status) + 1]
        for status in dict.fromkeys(own.status for own in saved if own.status not in kept):
            yield f"status is {saved.status}, but it holds a result whose status is {status}"
