"""The arguments `threads`, `tee` and `start`."""

import io
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stdout

import numpy as np
import pytest

import smsc_mip as sm
from tests.truth import subsets

BENEFIT = np.random.default_rng(7).random((20, 9))
F, G = sm.FacilityLocation(BENEFIT), sm.Modular(np.arange(9))
BEST = max(subsets(9, [3]), key=F)
TEXTBOOK = sm.MipOracle(cuts="textbook")
ORACLES = ["greedy", "auto", "search", "highs", "gurobi", "scip", "cbc", "glpk", TEXTBOOK]
CALLS = {
    "maximize": lambda **options: sm.maximize(F, 3, **options),
    "solve": lambda **options: sm.solve(F, G, 3, 0.5, **options),
    "frontier": lambda **options: sm.frontier(F, G, 3, **options),
    "compare": lambda **options: sm.compare(F, G, 3, 0.5, **options),
    "sweep": lambda **options: sm.sweep(F, G, 3, [0.5], executor=ThreadPoolExecutor(1), **options),
}


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"threads": 0}, "threads must be a whole number of at least 1"),
        ({"threads": True}, "threads must be a whole number"),
        ({"threads": 10**6}, "threads must be at most"),
        ({"tee": "no"}, "tee must be True or False"),
        ({"start": "012"}, "start must be a collection"),
        ({"start": [0, 1, 99]}, "start names 99, which is not an item"),
        ({"start": [0, 1, 1]}, "start names 1 more than once"),
        ({"start": [0, 1]}, "start holds 2 items, but k = 3"),
        ({"start": [0, 1, 2], "include": [5]}, "start lacks 5, which is in include"),
        ({"start": [0, 1, 2], "exclude": [2]}, "start holds 2, which is in exclude"),
        (
            {"start": [0, 1, 8], "constraints": [sm.Budget(range(9), 7)]},
            r"start breaks the budget of 7 \(constraints\[0\]\), by 2",
        ),
    ],
)
def test_a_bad_argument_is_named(call, options, message):
    with pytest.raises(sm.InputError, match=message):
        CALLS[call](**options)


@pytest.mark.parametrize("oracle", ORACLES)
@pytest.mark.parametrize("time_limit", [1e-9, None])
def test_no_answer_is_worth_less_than_the_start(oracle, time_limit, needs_solver):
    needs_solver(oracle)
    assert sm.maximize(F, 3, oracle="greedy").value < F(BEST)
    result = sm.maximize(F, 3, 0.3, oracle, time_limit=time_limit, start=iter(BEST))
    assert result.selected == BEST
    assert result.bound >= result.value == F(BEST)


@pytest.mark.parametrize("time_limit", [1e-9, None])
@pytest.mark.parametrize(
    ("method", "oracle"),
    [("bisection", "greedy"), ("bisection", "auto"), ("direct", "highs"), ("lagrangian", "search")],
)
def test_nor_is_one_under_a_cover_that_the_start_meets(method, oracle, time_limit):
    best = max((s for s in subsets(9, [3]) if G(s) >= 0.8 * 21), key=F)
    result = sm.solve(F, G, 3, 0.8, 0.2, method, oracle, time_limit=time_limit, start=best)
    assert result.value >= F(best)


def test_a_start_that_misses_the_cover_is_passed_over():
    result = sm.solve(F, G, 3, 1.0, 0.0, "direct", start=sm.maximize(F, 3))
    assert (result.selected, result.status) == ((6, 7, 8), "optimal")


@pytest.mark.parametrize("oracle", ["greedy", "auto"])
def test_a_start_is_judged_by_its_cost_where_the_saving_cannot_tell(oracle):
    f = sm.FacilityLocation.from_costs(1 - BENEFIT, unserved=1e18)
    assert sm.maximize(f, 3, oracle=oracle, time_limit=1e-9, start=BEST).selected == BEST


def test_a_start_serves_where_greedy_finds_no_allowed_set():
    f, rules = sm.Modular(np.arange(12)), [lambda x: [x[0] == x[1], x[1] == x[2], x[2] == x[3]]]
    rules.append(sm.Quota(range(4), at_least=1))
    result = sm.maximize(f, 4, oracle="greedy", constraints=rules, start=range(4))
    assert result.selected == (0, 1, 2, 3)


@pytest.mark.parametrize(
    ("oracle", "mark"),
    [
        ("greedy", "end"), ("search", "search"), ("highs", "HiGHS"), (TEXTBOOK, "Solving report"),
        ("gurobi", "Gurobi Optimizer"), ("scip", "SCIP Status"), ("cbc", "CBC MILP"),
        ("glpk", "GLPSOL"),
    ],
)  # fmt: skip
def test_the_log_goes_to_sys_stdout_alone(oracle, mark, capfd, needs_solver):
    needs_solver(oracle)
    with redirect_stdout(io.StringIO()) as log:
        result = sm.maximize(F, 3, oracle=oracle, tee=True, threads=2)
    assert capfd.readouterr() == ("", "")
    assert mark in log.getvalue()
    assert f"{result.value:.10g}" in log.getvalue().splitlines()[-1]
    assert oracle == "greedy" or result.selected == BEST


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    ("oracle", "line"), [("gurobi", "using up to {} threads"), (TEXTBOOK, "across {} thread")]
)
def test_threads_reach_the_solver(oracle, line, threads, capsys):
    sm.maximize(F, 3, oracle=oracle, tee=True, threads=threads)
    assert line.format(threads) in capsys.readouterr().out
