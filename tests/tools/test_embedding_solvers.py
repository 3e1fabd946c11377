"""Embedded models whose numbers, or lack of a bound, a solver reports badly."""

import numpy as np
import pyomo.environ as pyo
import pytest

import smsc_mip as sm
from smsc_mip.backends.highs import Highs
from tests.truth import subsets

BENEFIT = np.random.default_rng(1).random((12, 6))
BEST = max(BENEFIT[:, list(chosen)].max(axis=1).sum() for chosen in subsets(6, [2]))


@pytest.fixture(params=["highs", "gurobi", "scip", "cbc", "glpk"])
def oracle(request, needs_solver):
    needs_solver(request.param)
    return request.param


def two_of_six():
    model = pyo.ConcreteModel()
    model.x, model.rows = pyo.Var(range(6), domain=pyo.Binary), pyo.ConstraintList()
    model.rows.add(sum(model.x.values()) == 2)
    return model, sm.embed(model, sm.FacilityLocation(BENEFIT), model.x)


def worst_violation(model):
    return max(-min(row.lslack(), row.uslack()) for row in model.rows.values())


def test_large_coefficients_leave_every_constraint_met(oracle):
    model, worth = two_of_six()
    model.y, model.z, model.income = pyo.Var(), pyo.Var(), pyo.Var()
    model.rows.add(3e6 * model.y == 2e6 * sum(model.x.values()))
    model.rows.add(7 * model.z <= 1e7 * model.y)
    model.rows.add(model.income <= 1e6 * worth)
    model.goal = pyo.Objective(expr=model.income + model.z, sense=pyo.maximize)
    result = sm.solve_embedded(model, oracle=oracle)
    optimum = 1e6 * BEST + 4e7 / 21
    assert worst_violation(model) <= 1e-6
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))
    assert result.objective == pytest.approx(pyo.value(model.goal), rel=1e-12)
    assert result.bound >= optimum


def test_an_integer_of_more_than_eight_digits(oracle):
    model, worth = two_of_six()
    model.count = pyo.Var(domain=pyo.NonNegativeIntegers)
    model.rows.add(model.count == 1_234_567_891 + sum(model.x.values()))
    model.goal = pyo.Objective(expr=worth, sense=pyo.maximize)
    assert sm.solve_embedded(model, oracle=oracle).objective == pytest.approx(BEST)
    assert model.count.value == 1_234_567_893


def test_a_point_that_cannot_be_mended_is_refused(monkeypatch):
    solve = Highs.solve

    def choosing_everything(self, program, request):
        outcome = solve(self, program, request)
        for point in outcome.points:
            point[program.integer] = 1.0
        return outcome

    monkeypatch.setattr(Highs, "solve", choosing_everything)
    model, worth = two_of_six()
    model.goal = pyo.Objective(expr=worth, sense=pyo.maximize)
    with pytest.raises(sm.SolverError, match="no solution within our tolerances"):
        sm.solve_embedded(model)
    assert model.x[0].value is None


@pytest.mark.parametrize("domain", [pyo.Reals, pyo.Integers])
@pytest.mark.parametrize("price", [1, 1e-9, -1e6])
@pytest.mark.parametrize("linked", [False, True])
def test_an_unbounded_model_is_called_so(oracle, domain, price, linked):
    model, worth = two_of_six()
    model.y, model.z = pyo.Var(domain=domain), pyo.Var()
    if linked:
        model.rows.add(model.y == 1e-3 * model.z + model.x[0])
    model.goal = pyo.Objective(expr=-worth - price * model.y)
    with pytest.raises(
        sm.SolverError, match=f"unbounded: .* y {'rises' if price > 0 else 'falls'}"
    ):
        sm.solve_embedded(model, oracle=oracle)


def test_a_free_variable_does_not_make_an_impossible_model_unbounded(oracle):
    model, worth = two_of_six()
    model.y = pyo.Var()
    model.rows.add(worth >= 1.001 * BEST)
    model.goal = pyo.Objective(expr=model.y)
    with pytest.raises(sm.InfeasibleError):
        sm.solve_embedded(model, oracle=oracle)


def test_a_variable_limited_only_by_a_small_coefficient_is_bounded(oracle):
    model, worth = two_of_six()
    model.y, model.z = pyo.Var(), pyo.Var(bounds=(0, None))
    model.rows.add(1e-6 * model.y + model.z <= worth)
    model.goal = pyo.Objective(expr=model.y, sense=pyo.maximize)
    assert sm.solve_embedded(model, oracle=oracle).objective == pytest.approx(1e6 * BEST)
