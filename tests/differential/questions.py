"""min_cover, maximin, alternatives and by_k, each judged by enumeration."""

import math
import re
from fractions import Fraction
from functools import partial
from itertools import count as counting
from itertools import pairwise
from unittest import mock

import numpy as np
import pytest

import smsc_mip as sm
from smsc_mip.core.run import Run
from tests.differential import penalties
from tests.truth import SCALES, draw, entries, subsets

ROUNDING, OPTIMAL = 1e-11, 1e-6


def allowed(case, sizes):
    n = len(case.functions[0].items)
    return [s for s in subsets(n, sizes) if all(rule(s) for rule in case.rules)]


def without_k(case):
    return {name: value for name, value in case.options.items() if name != "k"}


def is_greedy(case):
    return case.options["oracle"] == "greedy"


def objective(rng, case):
    """f, its definition, and for one made of costs with huge penalties, the exact cost."""
    if rng.random() > 0.15:
        return case.functions[0], case.truths[0], None
    f, cost = penalties.draw(rng, len(case.functions[0].items))
    return f, f, cost


def judge_status(case, result):
    if case.options.get("time_limit") and result.status == "time_limit":
        return
    if is_greedy(case):
        assert result.status in ("optimal", "heuristic")
    else:
        assert result.status == "optimal" or (result.status == "within_gap" and result.eps)
        assert result.gap <= result.eps + OPTIMAL


def judge_best(case, result, sets, value, cost=None):
    """The result is an allowed set, and claims nothing false about the best of them."""
    assert result.selected in sets
    values = list(map(value, sets))
    own, best = value(result.selected), max(values)
    assert result.value == pytest.approx(own, rel=ROUNDING, abs=1e-13 * best)
    assert result.bound >= best * (1 - ROUNDING)
    judge_status(case, result)
    if result.status == "optimal":
        assert own >= best * (1 - OPTIMAL)
        if best < 1e12 and all(float(v).is_integer() for v in values):
            assert own == best
    if cost:
        least = min(map(cost, sets))
        assert result.cost == pytest.approx(float(cost(result.selected)), rel=1e-12, abs=0)
        assert result.cost_bound <= least * (1 + penalties.ROUNDING)
        if result.status in ("optimal", "within_gap"):
            eps = result.eps if result.status == "within_gap" else 0
            assert result.cost <= result.cost_bound * (1 + max(eps, OPTIMAL))


def judge_min_cover(rng, case):
    (f, value, cost), n = objective(rng, case), len(case.functions[0].items)
    costs = None if rng.random() < 0.4 else entries(rng, n) * rng.choice(SCALES)
    everything = tuple(j for j in range(n) if j not in case.options.get("exclude", ()))
    some = tuple(np.flatnonzero(rng.random(n) < 0.5).tolist())
    if cost or rng.random() < 0.6:
        goal = {"share": float(rng.choice([1] if cost else [0, 0.3, 0.6, 0.8, 0.95, 1, 1]))}
        target = goal["share"] * value(everything)
    else:
        goal = {"target": (target := value(some) * float(rng.choice([1, 1, 0.9, 1.2])))}

    def price(s):
        return len(s) if costs is None else math.fsum(costs[list(s)])

    def reaches(s, slack):
        if cost:
            return bool(s) and cost(s) <= cost(everything) * (1 + Fraction(slack))
        return value(s) >= target * (1 - slack)

    sets = allowed(case, None)
    sure, near = ([s for s in sets if reaches(s, slack)] for slack in (1e-14, ROUNDING))
    try:
        result = sm.min_cover(f, costs=costs, **goal, **without_k(case))
    except sm.InfeasibleError as error:
        assert not sure
        if span := re.search(r"can be reached is (from (\S+) to (\S+)$|not known)", str(error)):
            assert "time_limit" in case.options or span[2]
            if span[2]:
                most = max(map(value, sets))
                assert float(span[2]) * (1 - OPTIMAL) <= most <= float(span[3]) * (1 + OPTIMAL)
        elif sets:
            most = float(re.search(r"can be reached is (\S+)$", str(error))[1])
            assert most == pytest.approx(max(map(value, sets)), rel=OPTIMAL)
        return
    if cost and not result.selected:  # the empty set has no finite cost in `cost`
        assert f.cost(()) <= f.cost(everything)
        return
    least = min(map(price, sure), default=math.inf)
    assert result.selected in near
    assert result.value == pytest.approx(value(result.selected), rel=ROUNDING, abs=1e-13 * target)
    assert result.price == price(result.selected)
    assert result.price_bound <= least * (1 + ROUNDING)
    judge_status(case, result)
    if result.status == "optimal":
        assert result.price <= least * (1 + (OPTIMAL if costs is not None else 0))
    if is_greedy(case) and case.options.keys().isdisjoint({"constraints", "time_limit"}):
        assert result.price <= result.guarantee * least * (1 + OPTIMAL)


def judge_maximin(rng, case):
    n, count, style = len(case.functions[0].items), int(rng.integers(1, 5)), rng.random()
    cost = None
    if style < 0.15:
        functions, cost = groups_with_penalties(rng, n, count)
        drawn = [(f, f) for f in functions]
    elif style < 0.3:  # of very different sizes
        drawn = list(zip(case.functions, case.truths, strict=True))
    else:  # of one size, so that each matters
        scale = float(rng.choice(SCALES))
        drawn = [as_share(*draw(rng, n), n, scale) for _ in range(count)]
    functions = [f for f, _ in drawn]
    if not case.values:
        with pytest.raises(sm.InfeasibleError):
            sm.maximin(functions, **case.options)
        return
    result = sm.maximin(functions, **case.options)
    judge_best(case, result, list(case.values), lambda s: min(v(s) for _, v in drawn), cost)
    for own, (_, value) in zip(result.values, drawn, strict=True):
        size = value(tuple(range(n)))
        assert own == pytest.approx(value(result.selected), rel=ROUNDING, abs=1e-13 * size)


def as_share(f, value, n, scale):
    factor = scale / (value(tuple(range(n))) or 1)
    return factor * f, lambda s: factor * value(s)


def groups_with_penalties(rng, n, count):
    """Groups of one size with one penalty, and the largest of their costs."""
    shape, penalty = (count, 4, n), float(rng.choice(penalties.PENALTIES))
    tables = [rng.uniform(1, 100, shape), rng.integers(0, 9, shape) * 1.0][rng.integers(2)]
    tables[rng.random(shape) < rng.choice([0.05, 0.3, 0.6])] = math.inf
    return [sm.FacilityLocation.from_costs(own, unserved=penalty) for own in tables], lambda s: max(
        sum(Fraction(min(penalty, *row[list(s)])) for row in own) for own in tables
    )


def judge_alternatives(rng, case):
    (f, value, cost), left = objective(rng, case), list(case.values)
    count, differ = int(rng.integers(1, 8)), int(rng.integers(1, (case.options["k"] or 2) + 1))
    differ = differ if rng.random() < 0.6 else 1
    if not left:
        with pytest.raises(sm.InfeasibleError):
            sm.alternatives(f, count=count, differ=differ, **case.options)
        return
    found = sm.alternatives(f, count=count, differ=differ, **case.options)
    for result in found:
        judge_best(case, result, left, value, cost)
        left = [s for s in left if len(set(s) - set(result.selected)) >= differ]
    assert len(found) == count or not left or found.status in ("heuristic", "time_limit")
    assert all(a.value >= b.value * (1 - 1e-15) for a, b in pairwise(found))


def judge_by_k(rng, case):
    (f, value, cost), n = objective(rng, case), len(case.functions[0].items)
    ks = rng.integers(1, n + 1, int(rng.integers(1, 5))).tolist()
    possible = [k for k in ks if allowed(case, [k])]
    if possible != ks and "time_limit" not in case.options:
        with pytest.raises(sm.InfeasibleError):
            sm.by_k(f, ks, **without_k(case))
    if possible:
        curve = sm.by_k(f, possible, **without_k(case))
        if not (curve.partial and "constraints" in case.options):
            assert [result.k for result in curve] == possible
        for result, greedy in zip(curve, curve.greedy, strict=True):
            judge_best(case, result, allowed(case, [result.k]), value, cost)
            assert (greedy or 0) <= result.bound * (1 + ROUNDING)
            if "constraints" not in case.options and not curve.partial:
                assert greedy >= (1 - 1 / math.e) * result.value


def sometimes_stopped(judge, rng, case):
    """In a quarter of the trials, time runs out at one of the run's looks at the clock."""
    if rng.random() < 0.75:
        judge(rng, case)
        return
    looks, moment, check = counting(), int(2 ** rng.uniform(0, 8)) - 1, Run.check

    def expiring(run, within=0.0):
        if next(looks) >= moment:
            run._limit = 0.0
        check(run, within)

    case.options["time_limit"] = 1000
    with mock.patch.object(Run, "check", expiring):
        try:
            judge(rng, case)
        except sm.SolverError as error:
            if "constraints" not in case.options or "was stopped" not in str(error):
                raise


QUESTIONS = {
    judge.__name__.removeprefix("judge_"): partial(sometimes_stopped, judge)
    for judge in (judge_min_cover, judge_maximin, judge_alternatives, judge_by_k)
}
