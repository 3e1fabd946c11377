"""What must hold although a solver works only to its tolerances, or fails on an LP."""

import math
from itertools import combinations

import numpy as np
import pytest

import smsc_mip as sm
from smsc_mip.backends import backend_for
from smsc_mip.backends.base import Request, SolverOutput
from smsc_mip.core.run import Run
from smsc_mip.core.subproblem import Subproblem
from smsc_mip.formulations.master import Master
from smsc_mip.methods.context import SolveContext, canonical_problem

ORACLES = ["highs", "scip", "gurobi", *(sm.MipOracle(cuts=cuts) for cuts in ("icg", "textbook"))]


@pytest.fixture(autouse=True)
def _no_swaps(monkeypatch):
    monkeypatch.setattr("smsc_mip.oracles.heuristics._MAX_SWAPS", 0)


def nearly_tied():
    """Greedy takes "wide" first, and then ends 1e-7 short of the best pair, "left" and "right"."""
    clients = {"wide": [0, 1, 2], "left": [0, 1, 3], "right": [2, 4]}
    return sm.Coverage(clients | {"far": [5]}, [0.04, 0.04, 0.04, 2e-8 / math.pi, 0.04, 1e-3])


@pytest.mark.parametrize("oracle", ORACLES)
def test_no_point_of_a_frontier_is_dominated(oracle):
    """Two sets tie in f, and their g differs by less than these solvers resolve."""
    f = sm.Modular({"wide": 1, "left": 1, "right": 1, "far": 3})
    for g in (nearly_tied(), sm.SetFunction(nearly_tied(), f.items)):
        values = [point.value for point in sm.frontier(f, g, 2, oracle=oracle)]
        assert values == [4, 2]


def test_a_point_that_a_later_one_beats_is_dropped(monkeypatch):
    """Here the oracle overlooks the better of two tied sets, as its tolerance allows."""
    real = SolveContext.best_in_costs

    def overlooking(self, index, eps, floors=None):
        state = real(self, index, eps, floors)
        if floors and not floors[1]:
            state.best = np.array([0])
        return state

    monkeypatch.setattr(SolveContext, "best_in_costs", overlooking)
    front = sm.frontier(sm.Modular([5, 5, 1]), sm.Modular([0.16000055, 0.16000057, 1]), 1)
    assert [point.selected for point in front] == [(1,), (2,)]


@pytest.mark.parametrize("oracle", ORACLES)
def test_the_direct_method_follows_a_slightly_better_g(oracle):
    """The best set for f beats the OPT_g that was proven, within the solver's tolerance."""
    f = sm.Modular({"wide": 1, "left": 5, "right": 2, "far": 0})
    result = sm.solve(f, nearly_tied(), 2, 1.0, 0, "direct", oracle)
    assert (result.selected, result.cover_met) == (("left", "right"), True)


def test_glpk_reports_an_infeasible_lp(needs_solver):
    needs_solver("glpk")
    master = Master(canonical_problem(sm.Modular([1, 2, 3]), [], 1, Run()), "decomposed")
    program = master.encode(Subproblem.best("f", 0, [5.5], 0.0)).program.relaxed()
    assert backend_for("glpk", {}).solve(program, Request(Run())).bound == -math.inf


def test_a_failed_lp_round_leaves_the_proof_to_the_mip(monkeypatch):
    kind = type(backend_for("scip", {}))
    real = kind.solve

    def failing(self, program, request):
        return real(self, program, request) if program.integer.any() else SolverOutput(failure="LP")

    monkeypatch.setattr(kind, "solve", failing)
    f = sm.FacilityLocation(np.random.default_rng(0).random((12, 9)))
    result = sm.maximize(f, 3, oracle="scip")
    assert (result.status, result.value) == ("optimal", max(map(f, combinations(range(9), 3))))


def test_the_last_point_serves_for_a_g_too_near_its_own_to_tell_apart():
    front = sm.frontier(sm.Modular([2, 1]), sm.Modular([1e10 + 0.123456, 1e10 + 0.6543217]), 1)
    assert front.at(1) == front[-1]


def test_values_near_the_largest_float():
    table = np.random.default_rng(21).random((20, 10))
    best = max(combinations(range(10), 3), key=lambda s: table[:, s].max(axis=1).sum())
    assert sm.maximize(sm.FacilityLocation(table * 1e295), 3, oracle="search").selected == best
