"""Failing solvers, lying solvers, time limits, Ctrl-C and threads."""

import logging
import math
import os
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations, count

import highspy
import numpy as np
import pytest

import smsc_mip as sm
from smsc_mip.backends.base import SolverOutput
from smsc_mip.backends.highs import Highs

EXACT = ["auto", "search", "highs", "gurobi", "scip"]
BENEFIT = np.random.default_rng(7).random((20, 9))
SMALL = sm.FacilityLocation(BENEFIT)
OPTIMUM = max(BENEFIT[:, s].max(axis=1).sum() for s in combinations(range(9), 3))
HARD = sm.FacilityLocation(np.random.default_rng(0).random((250, 150)))

FAULTS = {
    "fails": lambda real: SolverOutput(failure="solve error"),
    "times out": lambda real: SolverOutput(math.inf, real.points, "time limit"),
    "says infeasible": lambda real: SolverOutput(-math.inf),
    "halves its bound": lambda real: replace(real, bound=real.bound / 2),
    "gives NaN": lambda real: replace(real, bound=math.nan),
    "loses its solution": lambda real: replace(real, points=[]),
    "gives a wrong solution": lambda real: replace(real, points=[0 * real.points[-1]]),
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("nth", [1, 2, 4])
def test_a_faulty_backend_never_yields_a_false_optimum(monkeypatch, fault, nth):
    calls, solve = count(1), Highs.solve

    def faulty(self, program, request):
        real = solve(self, program, request)
        return FAULTS[fault](real) if next(calls) == nth else real

    monkeypatch.setattr(Highs, "solve", faulty)
    try:
        result = sm.maximize(SMALL, 3, oracle=sm.MipOracle(cuts="textbook"))
    except sm.SolverError:
        result = None
    assert next(calls) > nth
    assert result is None or result.value == pytest.approx(OPTIMUM)


@pytest.mark.parametrize("lie", ["kInfeasible", "kObjectiveBound", "kSolveError"])
def test_the_lp_is_not_taken_at_its_word(monkeypatch, lie):
    monkeypatch.setattr("smsc_mip.oracles.heuristics._MAX_SWAPS", 0)
    assert sm.maximize(SMALL, 3, oracle="greedy").value < OPTIMUM - 1e-6
    status = getattr(highspy.HighsModelStatus, lie)
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda self: status)
    try:
        assert sm.maximize(SMALL, 3, oracle="highs").value == pytest.approx(OPTIMUM)
    except sm.SolverError as error:
        assert "keeps failing" in str(error)  # noqa: PT017 - either ending is right


@pytest.mark.parametrize("oracle", ["greedy", *EXACT, sm.MipOracle(cuts="textbook"), "cbc"])
@pytest.mark.parametrize("stop", ["time_limit", "interrupted"])
def test_a_stopped_run_returns_its_set_and_bound(oracle, stop, needs_solver):
    needs_solver(oracle)

    def slow(chosen):
        time.sleep(0.002)
        return HARD(chosen)

    f = sm.SetFunction(slow, HARD.items) if oracle == "greedy" else HARD
    timer = threading.Timer(0.4, os.kill, (os.getpid(), signal.SIGINT))
    if stop == "interrupted":
        timer.start()
    try:
        result = sm.maximize(f, 12, oracle=oracle, time_limit=0.4 if stop == "time_limit" else 60)
    finally:
        timer.cancel()
    assert (result.status, len(set(result.selected))) == (stop, 12)
    assert result.value == pytest.approx(HARD(result.selected))
    assert result.bound >= sm.maximize(HARD, 12, oracle="greedy").value
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize("method", ["bisection", "direct", "lagrangian"])
def test_a_stopped_method_claims_no_guarantee(method):
    g = sm.Modular(np.arange(150))
    result = sm.solve(HARD, g, 12, 0.8, 0.0, method, "highs", time_limit=0.3)
    assert (result.status, result.guarantee) == ("time_limit", None)
    assert result.cover_value == g(result.selected)


@pytest.mark.parametrize("oracle", ["auto", "highs"])
def test_an_interrupted_frontier_keeps_its_proven_points(oracle):
    g = sm.Modular(np.arange(9))
    whole, phases = sm.frontier(SMALL, g, 3, oracle=oracle), []
    sm.frontier(SMALL, g, 3, oracle=oracle, progress=phases.append)
    reports = count()

    def interrupt(progress):
        if next(reports) == len(phases) * 3 // 4:
            raise KeyboardInterrupt

    part = sm.frontier(SMALL, g, 3, oracle=oracle, progress=interrupt)
    assert part.partial
    assert 0 < len(part) < len(whole)
    assert [p.selected for p in part] == [p.selected for p in whole][: len(part)]


def test_threads_neither_hang_nor_mix(needs_solver):
    needs_solver("glpk")
    oracles, stdout = [*EXACT, sm.MipOracle(cuts="compact"), "glpk"] * 2, sys.stdout
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(
            lambda oracle: sm.maximize(SMALL, 3, oracle=oracle), oracles, timeout=200
        )
        assert [result.value for result in results] == pytest.approx([OPTIMUM] * len(oracles))
    assert sys.stdout is stdout


@pytest.mark.parametrize("oracle", [*EXACT, "cbc", "glpk"])
def test_nothing_is_printed_but_progress_is_logged(oracle, capfd, caplog, needs_solver):
    needs_solver(oracle)
    with caplog.at_level(logging.DEBUG, "smsc_mip"):
        sm.maximize(SMALL, 3, oracle=oracle)
    assert capfd.readouterr() == ("", "")
    assert "bound" in caplog.text
