"""One random problem, solved by a random oracle and method, and judged by enumeration."""

import traceback
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from itertools import count
from shutil import which
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pytest

import smsc_mip as sm
from smsc_mip.oracles.convex.parameters import Parameters as ConvexParameters
from smsc_mip.oracles.scheduler import Parameters
from tests.differential.location import location_only
from tests.differential.penalties import judge_penalties
from tests.differential.questions import QUESTIONS
from tests.differential.reducible import EAGER, KINDS, MADE_OF_ROWS, draw_together
from tests.truth import SCALES, draw, log_determinant, nondominated, subsets

ROUNDING, OPTIMAL = 1e-11, 1e-6

CONVEX_ONLY = ConvexParameters(head_start=-1, least_odds=np.inf, most_odds=np.inf, shared_step=0)
EVERYTHING_CONVEX = {
    "smsc_mip.oracles.convex.turns.PARAMETERS": CONVEX_ONLY,
    "smsc_mip.oracles.convex.turns._holds_log_det": lambda state: True,
    "smsc_mip.oracles.convex.turns._SLICE": 1e-3,
    "smsc_mip.oracles.threads.CORES": 64,
}
#: The tree is split at once, and again at every chance.
EAGER_THREADS = {
    "smsc_mip.oracles.search.engine._FEW_SETS": 0,
    "smsc_mip.oracles.search.engine._ALONE": -1,
    "smsc_mip.oracles.search.engine._SLICE": 1e-6,
    "smsc_mip.oracles.threads.CORES": 64,
    "smsc_mip.oracles.swaps._LEAST_WORK": 0,
    "smsc_mip.oracles.search.parallel._BYTE_WORK": 0,
    "smsc_mip.oracles.search.parallel._BRIEF_SLICE": 0,
}
#: Small problems would never reach the compiled or convex search, or share turns, by themselves.
FORCED = {
    "compiled": ("search", {"smsc_mip.oracles.search.engine._FEW_SETS": 0}),
    "threaded": ("search", EAGER_THREADS),
    "convex": ("search", EVERYTHING_CONVEX),
    "location": ("search", {}),
    "scheduled": ("auto", {"smsc_mip.oracles.auto.PARAMETERS": Parameters(model=0, model_row=0)}),
}
NO_SWAPS = {"smsc_mip.oracles.heuristics._MAX_SWAPS": 0}  # swaps would hide a faulty proof
BASELINES = ("textbook", "icg", "compact")
INSTALLED = [name for name, program in (("cbc", "cbc"), ("glpk", "glpsol")) if which(program)]
ORACLES = ["auto", "greedy", "search", "highs", "gurobi", "scip", *FORCED, *BASELINES, *INSTALLED]
METHODS = ["maximize", "bisection", "direct", "lagrangian", "frontier", "covers", "penalties"]
METHODS += ["stopped"]
TICK = 100.0  # seconds at each look at a stopped run's clock: too many for any solver to use up


@dataclass
class Case:
    functions: list
    values: dict  # every allowed set, with each function's true value
    options: dict
    truths: list  # each function's definition
    rules: list  # the side constraints, as predicates

    def best(self, index):
        return max(row[index] for row in self.values.values())


def trial(seed, oracle=None, method=None, kind=None, sides=True, reducible=None):
    rng = np.random.default_rng(seed)
    presolved = reducible or rng.random() < 0.5
    reducible = reducible or (presolved and not kind and rng.random() < 0.6)
    oracle = oracle or str(rng.choice([*ORACLES, "highs", "highs", "compiled"]))
    method = method or str(rng.choice([*METHODS[: 2 if oracle == "greedy" else None], *QUESTIONS]))
    if oracle == "convex" and not kind and rng.random() < 0.6:
        kind = log_determinant
    slow = oracle in (*BASELINES, *INSTALLED)
    least = 9 if oracle == "threaded" else 4  # a smaller tree is seldom split
    n = int(rng.integers(2, 8) if slow else rng.integers(least, 12))
    kinds = MADE_OF_ROWS if oracle == "location" and not kind else KINDS if reducible else None
    case = new_case(rng, n, kind, sides, kinds)
    eps, beta = float(rng.choice([0, 0, 0.01, 0.2])), float(rng.choice([0, 0.3, 0.6, 0.8, 0.9, 1]))
    name, patches = FORCED.get(oracle, (oracle, {}))
    case.options |= {"oracle": sm.MipOracle(cuts=name) if name in BASELINES else name, "eps": eps}
    patches = patches | (EAGER if presolved else {})
    patches |= location_only(rng) if oracle == "location" else {}
    two_threads = oracle == "threaded" or (oracle in ("convex", "location") and beta > 0.7)
    case.options["threads"] = 2 if two_threads else 1
    with ExitStack() as stack:
        for target, value in (patches | (NO_SWAPS if rng.random() < 0.5 else {})).items():
            stack.enter_context(mock.patch(target, value))
        try:
            if method == "penalties":
                judge_penalties(rng, case, beta)
            elif method == "stopped":
                judge_stopped(rng, case, beta)
            elif method in QUESTIONS:
                QUESTIONS[method](rng, case)
            else:
                judge(case, method, beta)
        except sm.InputError as error:
            if not (oracle == "greedy" and "found no set" in str(error)):
                raise
        except BaseException as error:
            error.add_note(f"seed {seed}: {method}, beta={beta}, {case.functions}, {case.options}")
            raise


def failure_of(seed, oracle=None, method=None):
    try:
        trial(seed, oracle, method)
    except (Exception, pytest.fail.Exception):
        return traceback.format_exc(-3)
    return None


def new_case(rng, n, kind, sides, kinds=None):
    if kinds:
        drawn = draw_together(rng, n, 3, kinds)
    else:
        drawn = [draw(rng, n, None if i else kind, float(rng.choice(SCALES))) for i in range(3)]
    if rng.random() < 0.05:
        drawn[1] = drawn[0]
    k = int(rng.integers(1, min(n, 5) + 1))
    options, rules = side_constraints(rng, n, k) if sides and rng.random() < 0.4 else ({}, [])
    options.setdefault("k", k)
    sets = subsets(n, [k] if options["k"] else range(1, n + 1))
    allowed = [s for s in sets if all(rule(s) for rule in rules)]
    functions, truths = map(list, zip(*drawn, strict=True))
    return Case(functions, {s: [v(s) for v in truths] for s in allowed}, options, truths, rules)


def side_constraints(rng, n, k):
    """Arguments for the package, and the same rules as plain predicates."""
    a, b, c, d = rng.integers(n, size=4).tolist()
    prices, limit = rng.integers(1, 10, n), int(rng.integers(2, 6 * k + 1))
    group, least = {j for j in range(n) if rng.random() < 0.5}, int(rng.integers(2))
    menu = [
        ("include", a, lambda s: a in s),
        ("exclude", b, lambda s: b not in s),
        ("constraints", sm.Budget(prices / 10, limit / 10), lambda s: sum(prices[[*s]]) <= limit),
        ("constraints", sm.Quota(group, least, 2), lambda s: least <= len(group & {*s}) <= 2),
        ("constraints", lambda x: x[c] - x[d] <= 0, lambda s: c not in s or d in s),
    ]
    picked, options = rng.random(len(menu)) < 0.4, {}
    for key, argument, _ in (entry for entry, on in zip(menu, picked, strict=True) if on):
        options.setdefault(key, []).append(argument)
    if picked[2] and rng.random() < 0.6:
        options["k"] = None
    return options, [rule for (_, _, rule), on in zip(menu, picked, strict=True) if on]


def judge(case, method, beta):
    f, g, h = case.functions
    covers = {1: beta, 2: 0.7} if method == "covers" else {1: beta}
    call = {
        "maximize": lambda: sm.maximize(f, **case.options),
        "frontier": lambda: sm.frontier(f, g, **case.options),
        "covers": lambda: sm.solve(f, [g, h], beta=[beta, 0.7], method="direct", **case.options),
    }.get(method, lambda: sm.solve(f, g, beta=beta, method=method, **case.options))
    if not case.values or (method == "covers" and constrained_best(case, covers, 1e-12) is None):
        with pytest.raises(sm.InfeasibleError):
            call()
    elif method == "covers" and constrained_best(case, covers, 1e-13) is None:
        with suppress(sm.InfeasibleError):  # within rounding of a threshold, either answer is right
            row = true_values(case, call())
            assert all(row[i] >= share * case.best(i) * (1 - 1e-12) for i, share in covers.items())
    elif method == "maximize":
        judge_maximum(case, call())
    elif method == "frontier":
        judge_frontier(case, call())
    else:
        judge_cover(case, call(), covers)


def judge_stopped(rng, case, beta):
    """The time runs out at a random point, and whatever is claimed must hold all the same."""
    f, g, h = case.functions
    method = str(rng.choice(["maximize", "bisection", "direct", "covers", "frontier"]))
    covers = {1: beta, 2: 0.7} if method == "covers" else {1: beta}
    options = case.options | {"time_limit": TICK * 10 ** rng.uniform(0.5, 3)}
    if not case.values or constrained_best(case, covers, 1e-13) is None:
        return
    if method == "maximize":  # from one of the best sets, which only a finished run would match
        ranked = sorted(case.values, key=case.values.get)[-3:]
        options["start"] = start = ranked[rng.integers(len(ranked))]
    try:
        with mock.patch(
            "smsc_mip.core.run.time", SimpleNamespace(monotonic=count(0, TICK).__next__)
        ):
            if method == "maximize":
                result = sm.maximize(f, **options)
            elif method == "frontier":
                result = sm.frontier(f, g, betas=[0.5, beta] if beta > 0.7 else None, **options)
            elif method == "covers":
                result = sm.solve(f, [g, h], beta=[beta, 0.7], method="direct", **options)
            else:
                result = sm.solve(f, g, beta=beta, method=method, **options)
    except sm.SolverError as error:
        if "before it found a set" not in str(error):
            raise
        return
    if method == "maximize":
        assert true_values(case, result)[0] >= case.values[start][0] * (1 - ROUNDING)
        assert result.bound >= case.best(0) * (1 - ROUNDING)
        return
    if method != "frontier":
        judge_claims(case, result, covers)
        return
    for point in (*result.points, *result.unproven):
        least_g = true_values(case, point)[1] * (1 + ROUNDING)
        rivals = [row[0] for row in case.values.values() if row[1] >= least_g]
        assert point.bound >= max(rivals, default=0) * (1 - ROUNDING)
    for point in result.unproven:
        judge_claims(case, point, {1: point.beta})
    assert result.partial or not result.unproven


def constrained_best(case, covers, slack):
    floors = {index: beta * case.best(index) * (1 - slack) for index, beta in covers.items()}
    rows = [r for r in case.values.values() if all(r[i] >= floor for i, floor in floors.items())]
    return max((row[0] for row in rows), default=None)


def true_values(case, result):
    row = case.values[result.selected]  # a KeyError here is a set that the rules forbid
    assert result.value == pytest.approx(row[0], rel=ROUNDING, abs=1e-13 * case.best(0))
    return row


def judge_maximum(case, result):
    value, optimum = true_values(case, result)[0], case.best(0)
    assert result.bound >= optimum * (1 - ROUNDING)
    if result.status == "optimal":
        assert value >= optimum * (1 - OPTIMAL)
        if optimum < 1e12 and all(row[0].is_integer() for row in case.values.values()):
            assert value == optimum
    if case.options["oracle"] == "greedy":
        assert result.status in ("optimal", "heuristic")
        assert "constraints" in case.options or value >= (1 - 1 / np.e) * optimum
    else:
        assert result.status == "optimal" or (result.status == "within_gap" and result.eps)
        assert result.gap <= result.eps + OPTIMAL


def judge_claims(case, result, covers):
    row, optimum = true_values(case, result), constrained_best(case, covers, 1e-13)
    needed = np.array([beta * case.best(index) for index, beta in covers.items()])
    reached = np.array([row[index] for index in covers])
    assert np.ravel(result.cover_value) == pytest.approx(reached, rel=ROUNDING, abs=1e-30)
    assert (np.ravel(result.cover_bound) >= [case.best(i) * (1 - ROUNDING) for i in covers]).all()
    assert result.bound >= optimum * (1 - ROUNDING)
    if result.cover_met is not None:
        slack = OPTIMAL if result.cover_met else 0.0
        assert (reached >= needed * (1 - slack)).all() == result.cover_met
    if result.status == "optimal":
        assert result.cover_met
        assert row[0] >= optimum * (1 - OPTIMAL)
    if result.guarantee:
        sigma, rho = result.guarantee
        assert row[0] >= sigma * optimum * (1 - OPTIMAL)
        assert (reached >= rho * needed * (1 - OPTIMAL)).all()


def judge_cover(case, result, covers):
    judge_claims(case, result, covers)
    if result.method == "direct":
        assert result.cover_met
        assert result.guarantee == (1 - result.eps, 1)
        assert result.eps or result.status == "optimal"
    elif result.method == "lagrangian":
        assert result.guarantee is None
    elif case.options["oracle"] != "greedy":
        assert min(result.guarantee) >= 1 - 3 * result.eps - OPTIMAL


def judge_frontier(case, frontier):
    found = [tuple(true_values(case, point)[:2]) for point in frontier]
    true = nondominated(row[:2] for row in case.values.values())
    assert not frontier.partial
    assert len(nondominated(found, slack=0)) == len(found)
    assert [g for _, g in found] == sorted(g for _, g in found)
    for f, g in true:
        least_f, least_g = f * (1 - frontier.eps) * (1 - OPTIMAL), g * (1 - OPTIMAL)
        assert any(a >= least_f and b >= least_g for a, b in found), f"{f, g} is not covered"
    # Points that differ by more than rounding and less than a tolerance may be listed or merged.
    pairs = [row[:2] for row in case.values.values()]
    apart = len(nondominated(pairs, OPTIMAL)) == len(nondominated(pairs, 1e-13))
    if not frontier.eps and apart:
        assert frontier.status == "optimal"
        assert np.array(found) == pytest.approx(np.array(true), rel=OPTIMAL, abs=0)
