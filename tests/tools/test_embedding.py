import json

import numpy as np
import pyomo.environ as pyo
import pytest

import smsc_mip as sm
from tests.truth import KINDS, draw, subsets

N = 6


def selection():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(N), domain=pyo.Binary)
    return model


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("oracle", ["highs", "gurobi", "scip"])
def test_in_the_objective_and_in_a_lower_bound(kind, oracle):
    rng, model = np.random.default_rng(KINDS.index(kind)), selection()
    f, value = draw(rng, N, kind)
    top = value(tuple(range(N)))
    prices = rng.random(N) * top / 3
    worth, spent = sm.embed(model, f, model.x), sum(prices[j] * model.x[j] for j in range(N))
    model.goal = pyo.Objective(expr=worth - spent, sense=pyo.maximize)
    result = sm.solve_embedded(model, oracle=oracle)
    best = max(value(s) - prices[list(s)].sum() for s in subsets(N))
    assert (result.status, result.objective) == ("optimal", pytest.approx(best, abs=1e-6 * top))
    assert result.bound >= best - 1e-11 * top

    model.goal.expr, model.goal.sense = spent, pyo.minimize
    model.enough = pyo.Constraint(expr=worth >= 0.77 * top)
    result = sm.solve_embedded(model, oracle=oracle)
    least = min(prices[list(s)].sum() for s in subsets(N) if value(s) >= 0.77 * top)
    assert result.bound <= least + 1e-11 * top
    assert result.objective == pytest.approx(least) == pyo.value(spent)
    assert worth.value == pytest.approx(value(result.selected[0]))


@pytest.mark.parametrize(
    "misuse",
    [
        lambda m, worth: m.rows.add(worth <= 3),
        lambda m, worth: m.rows.add(worth == 3),
        lambda m, worth: m.rows.add(m.x[0] - worth >= -3),
        lambda m, worth: m.rows.add(worth * m.x[0] >= 1),
        lambda m, worth: m.goal.set_sense(pyo.minimize),
        lambda m, worth: worth.fix(2),
    ],
)
def test_unsound_uses_are_refused(misuse):
    model = selection()
    worth = sm.embed(model, sm.Modular(np.arange(N)), model.x)
    model.goal, model.rows = pyo.Objective(expr=worth, sense=pyo.maximize), pyo.ConstraintList()
    misuse(model, worth)
    with pytest.raises(sm.InputError, match=r"sound only|not linear|cannot be fixed"):
        sm.solve_embedded(model)


def test_an_impossible_model_and_a_continuous_variable():
    model, f = selection(), sm.Modular(np.arange(N))
    model.enough = pyo.Constraint(expr=sm.embed(model, f, model.x) >= 16)
    model.goal = pyo.Objective(expr=model.x[0])
    with pytest.raises(sm.InfeasibleError):
        sm.solve_embedded(model)
    model.x[2].domain = pyo.UnitInterval
    with pytest.raises(sm.InputError, match=r"x\[2\] must be a binary"):
        sm.embed(model, f, model.x)


@pytest.mark.parametrize("oracle", ["highs", "gurobi", "scip"])
@pytest.mark.parametrize("size", [1e7, 1e9, 1e12])
def test_large_penalties_and_prices(oracle, size):
    f = sm.FacilityLocation(np.random.default_rng(1).integers(0, 100, (30, N)))
    model, best = selection(), max(map(f, subsets(N, [2])))
    worth, model.extra = sm.embed(model, f, model.x), pyo.Var(domain=pyo.NonNegativeReals)
    model.row = pyo.Constraint(expr=sum(model.x.values()) <= 2 + model.extra)
    model.goal = pyo.Objective(expr=worth - size * model.extra, sense=pyo.maximize)
    result = sm.solve_embedded(model, oracle=oracle)
    assert (result.status, result.objective) == ("optimal", best)
    assert json.loads(result.to_json())["bound"] == pytest.approx(best)

    model.row.set_value(sum(model.x.values()) <= 2)
    model.income = pyo.Constraint(expr=model.extra <= size**0.5 * worth)
    model.goal.expr = model.extra
    assert sm.solve_embedded(model, oracle=oracle).objective == pytest.approx(size**0.5 * best)


def test_a_tiny_cost_on_a_wide_variable_counts():
    model = selection()
    worth, model.stock = (
        sm.embed(model, sm.Modular(np.arange(N)), model.x),
        pyo.Var(bounds=(0, 1e9)),
    )
    model.row = pyo.Constraint(expr=sum(model.x.values()) <= 1)
    model.link = pyo.Constraint(expr=model.stock <= 1e9 * model.x[0])
    model.goal = pyo.Objective(expr=worth + 7e-9 * model.stock, sense=pyo.maximize)
    assert sm.solve_embedded(model).objective == pytest.approx(7)


def test_a_domain_with_holes_is_refused():
    model = selection()
    model.y = pyo.Var(domain=pyo.RangeSet(0, 10, 5))
    model.goal = pyo.Objective(expr=model.y - sm.embed(model, sm.Modular(np.arange(N)), model.x))
    with pytest.raises(sm.InputError, match="y must be continuous, integer"):
        sm.solve_embedded(model)


def test_a_gap_that_the_solver_cannot_resolve_is_not_called_optimal():
    f, model = sm.FacilityLocation(np.random.default_rng(1).random((30, N))), selection()
    model.y, best = pyo.Var(), 1e-8 * max(map(f, subsets(N, [2])))
    model.size = pyo.Constraint(expr=sum(model.x.values()) <= 2)
    model.link = pyo.Constraint(expr=model.y <= 1e-8 * sm.embed(model, f, model.x))
    model.goal = pyo.Objective(expr=model.y, sense=pyo.maximize)
    result = sm.solve_embedded(model)
    assert result.bound >= best
    assert result.status == "heuristic" or result.objective == pytest.approx(best, abs=0, rel=1e-6)
