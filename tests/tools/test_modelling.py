"""The user's own loop on `pyomo_model`, through plain `SolverFactory`, against enumeration."""

import io
import pickle

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest

import smsc_mip as sm
from tests.truth import KINDS, draw, location, opaque, subsets

N, K = 6, 3
SETS = subsets(N, [K])
SOLVERS = ["highs", "gurobi", "scip_direct", "cbc", "glpk"]
MODELS = ["sfm", "direct", "decision"]
BENEFIT = pd.DataFrame([[5, 1, 0], [2, 4, 3]], ["Old Town", "Süd"], ["a b", "Zürich", "c"])


@pytest.fixture
def solver(request):
    made = pyo.SolverFactory(name := getattr(request, "param", "highs"))
    if not made.available(exception_flag=False):
        pytest.skip(f"{name} is not installed")
    return made


def loop(model, solver):
    solver.solve(model)
    while sm.add_cuts(model):
        solver.solve(model)
    return tuple(label for label in model.x if model.x[label].value > 0.5)


def sized(rng, kind, size):
    """An objective that reaches `size`, and its definition."""
    f, value = draw(rng, N, kind)
    factor = size / (value(tuple(range(N))) or 1)
    return factor * f, lambda s: factor * value(s)


def share(value, target):
    return min(1, value / target) if target else 1


def printed(model):
    model.pprint(text := io.StringIO())
    return text.getvalue()


# Each kind meets each model, and each solver meets each model at each scale.
CASES = [
    (kind, model, SOLVERS[(place + shift) % 5], (1e-3, 1.0, 1e6)[place % 3])
    for place, kind in enumerate(KINDS)
    for shift, model in enumerate(MODELS)
]


@pytest.mark.parametrize(("kind", "name", "solver", "size"), CASES, indirect=["solver"])
def test_the_loop_reaches_the_optimum(kind, name, solver, size):
    rng = np.random.default_rng(KINDS.index(kind))
    (f, a), (g, b) = sized(rng, kind, size), sized(rng, location, size)
    top, needed = max(map(a, SETS)), 0.93 * max(map(b, SETS))
    score = {
        "sfm": a,
        "direct": lambda s: a(s) if b(s) >= needed else -1,
        "decision": lambda s: share(a(s), 0.99 * top) + share(b(s), needed),
    }[name]
    alpha = 0.99 if name == "decision" else None
    model = sm.pyomo_model(f, g, k=K, beta=0.93, model=name, alpha=alpha)
    chosen, best = loop(model, solver), pytest.approx(max(map(score, SETS)), rel=1e-4)
    assert score(chosen) == best == pyo.value(model.objective)
    assert model.f.value.value == pytest.approx(a(chosen))


@pytest.mark.parametrize("cuts", ["decomposed", "compact", "textbook", "icg"])
def test_each_style_with_side_constraints(cuts, solver):
    f, value = draw(np.random.default_rng(3), N, location)
    rules = {"include": [0], "exclude": [1], "constraints": [sm.Quota([2, 3], at_most=1)]}
    model = sm.pyomo_model(f, k=K, cuts=cuts, **rules)
    allowed = [s for s in SETS if 0 in s and 1 not in s and not {2, 3} <= set(s)]
    assert (chosen := loop(model, solver)) in allowed
    assert value(chosen) == pytest.approx(max(map(value, allowed)))
    assert (len(model.f.cuts) == 0) == (cuts == "compact")


@pytest.mark.parametrize("solver", SOLVERS, indirect=True)
@pytest.mark.parametrize("first", [0.0, 1.0])
def test_a_bisection_by_hand_meets_theorem_6(solver, first):
    rng, beta, eps = np.random.default_rng(7), 0.98, 0.05
    a, b = rng.random((2, 8, N)) ** 4
    f, g = sm.FacilityLocation(a), sm.SetFunction(lambda s: b[:, list(s)].sum() ** 0.9, range(N))
    model = sm.pyomo_model(f, g, k=K, beta=beta, model="decision", alpha=first)
    kept, low, high = loop(model, solver), 0.0, 1.0
    while (1 - eps**2) * high > low:
        model.alpha = (low + high) / 2
        chosen = loop(model, solver)
        if pyo.value(model.objective) >= 2 * (1 - eps**2):
            kept, low = chosen, model.alpha.value
        else:
            high = model.alpha.value
    needed = beta * max(map(g, SETS))
    best = max(f(s) for s in SETS if g(s) >= needed)
    assert best < 0.99 * max(map(f, SETS))
    assert f(kept) >= (1 - 3 * eps**2) * best
    assert g(kept) >= (1 - 2 * eps**2) * needed


@pytest.mark.parametrize("kind", [location, opaque, KINDS[-1]])
@pytest.mark.parametrize("copy", [lambda m: m, lambda m: m.clone()], ids=["itself", "clone"])
def test_a_constraint_and_fixed_costs_of_the_users(kind, copy, solver):
    rng = np.random.default_rng(5)
    f, value = sized(rng, kind, 10.0)
    first = loop(original := sm.pyomo_model(f, k=K), solver)
    model, prices = copy(original), 2 * rng.random(N)
    model.apart = pyo.Constraint(expr=model.x[first[0]] + model.x[first[1]] <= 1)
    model.spent = pyo.Var()
    model.bill = pyo.Constraint(expr=model.spent == sum(prices[j] * model.x[j] for j in range(N)))
    model.objective.expr -= model.spent
    model.size.deactivate()
    profit = {s: value(s) - prices[list(s)].sum() for s in subsets(N) if not {*first[:2]} <= {*s}}
    best = pytest.approx(max(profit.values()))
    assert profit[loop(model, solver)] == best == pyo.value(model.objective)
    assert profit[sm.solve_embedded(model).selected[0]] == best
    assert model is original or loop(original, solver) == first


@pytest.mark.parametrize("kind", [location, opaque])
def test_the_cover_and_max_min_models(kind, solver):
    rng = np.random.default_rng(11)
    (f, a), (g, b), costs = sized(rng, kind, 9.0), sized(rng, location, 8.0), 1 + rng.random(N)
    least = min(costs[list(s)].sum() for s in subsets(N) if a(s) >= 0.95 * 9)
    for asked in ({"share": 0.95}, {"target": 0.95 * 9}):
        cover = sm.pyomo_model(f, costs=costs, **asked)
        assert costs[list(loop(cover, solver))].sum() == pytest.approx(least)
    assert sm.solve_embedded(cover).objective == pytest.approx(least)
    assert loop(sm.pyomo_model(f, model="min_cover", share=0), solver) == ()
    fair, best = sm.pyomo_model([f, g], k=2), max(min(a(s), b(s)) for s in subsets(N, [2]))
    chosen = loop(fair, solver)
    assert min(a(chosen), b(chosen)) == pytest.approx(best) == fair.worst.value
    assert [own.value.value for own in fair.f.values()] == pytest.approx([a(chosen), b(chosen)])
    assert sm.solve_embedded(fair).objective == pytest.approx(best)


def test_cuts_on_the_relaxation_reach_the_assignment_models_bound(solver):
    f, bounds = sm.FacilityLocation(np.random.default_rng(4).integers(0, 2, (30, 8)) * 9 + 1), []
    for cuts in ("decomposed", "compact"):
        model = sm.pyomo_model(f, k=2, cuts=cuts)
        model.x.domain = pyo.UnitInterval
        loop(model, solver)
        bounds.append(pyo.value(model.objective))
    assert bounds[0] == pytest.approx(bounds[1], rel=1e-5)
    assert bounds[0] > max(map(f, subsets(8, [2]))) + 0.1


def test_a_large_model_starts_with_cuts_that_every_set_meets(solver):
    benefit = np.random.default_rng(0).random((500, 20))
    f = sm.FacilityLocation(benefit) + 2 * sm.FacilityLocation(benefit[::-1, ::-1][:9])
    model = sm.pyomo_model(f, k=1)
    assert len(model.f.cuts) > 0
    assert f(loop(model, solver)) == pytest.approx(max(f([j]) for j in range(20)))
    model.x[0].fix(1)
    assert loop(model, solver) == (0,)
    assert pyo.value(model.objective) == pytest.approx(f([0]))


def test_it_prints_in_the_users_labels_and_units(solver):
    f, g = sm.FacilityLocation(BENEFIT), sm.Modular({"a b": 3, "Zürich": 0, "c": 4.5})
    model = sm.pyomo_model(f, g, k=2, beta=0.5, model="decision", alpha=0.9)
    loop(model, solver)
    for line in (
        "x[a b] + x[Zürich] + x[c]",
        "f.value - (f.benefit[Old Town] + f.benefit[Süd])",
        "g.value - (3.0*x[a b] + 4.5*x[c])",
        "alpha*opt_f*f_share - f.value",
        "f_share + g_share",
    ):
        assert line in printed(model)


@pytest.mark.parametrize("solver", ["highs", "glpk"], indirect=True)
@pytest.mark.parametrize(
    "labels", [[(1, 2), (3, 4), (5, 6)], [1, "1", (1, "a")], [((1, 2), 3), ("a",), "東 京"]]
)
def test_awkward_labels(labels, solver):
    f = sm.FacilityLocation(BENEFIT.to_numpy(), items=labels)
    for cuts in ("decomposed", "compact"):
        model = sm.pyomo_model(f, k=2, cuts=cuts, include=labels[2:]).clone()
        loop(model, solver)
        assert [label for label in f.items if model.x[label].value > 0.5] == labels[::2]
        assert "f.value" in printed(model)


def test_a_pickled_model_still_separates(solver):
    model = pickle.loads(pickle.dumps(sm.pyomo_model(sm.FacilityLocation(BENEFIT), k=1)))
    assert (loop(model, solver), model.f.value.value) == (("a b",), 7)


def test_an_exact_embedding_needs_no_loop(solver):
    model = pyo.ConcreteModel()
    model.open = pyo.Var(list(BENEFIT), domain=pyo.Binary)
    worth = sm.embed(model, sm.FacilityLocation(BENEFIT), model.open, cuts="compact", name="sales")
    model.profit = pyo.Objective(expr=worth - 1.5 * sum(model.open.values()), sense=pyo.maximize)
    solver.solve(model)
    assert (pyo.value(model.profit), sm.add_cuts(model)) == (pytest.approx(6), 0)
    assert model.sales.serves["Süd", "Zürich"].value == pytest.approx(1)


def test_cuts_need_a_fresh_solution(solver):
    model = sm.pyomo_model(sm.FacilityLocation(BENEFIT), k=1)
    with pytest.raises(sm.InputError, match="no solution is loaded"):
        sm.add_cuts(model)
    solver.solve(model)
    assert sm.add_cuts(model) == len(model.f.cuts) > 0
    with pytest.raises(sm.InputError, match="solve again"):
        sm.add_cuts(model)
    with pytest.raises(sm.InputError, match="no embedded objective"):
        sm.add_cuts(pyo.ConcreteModel())


@pytest.mark.parametrize("size", [1e-8, 1e13])
def test_an_extreme_scale_warns(size):
    with pytest.warns(UserWarning, match="scale"):
        model = sm.pyomo_model(sm.FacilityLocation(size * BENEFIT), k=1)
    assert sm.solve_embedded(model).selected == (("a b",),)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "k is missing"),
        ({"k": 1, "model": "decison"}, "did you mean 'decision'"),
        ({"k": 1, "model": "direct"}, "needs g and beta"),
        ({"k": 1, "alpha": 0.5}, "alpha belongs"),
        ({"k": 1, "model": "sfm", "share": 0.5}, "share belongs"),
        ({"k": 1, "share": 0.5}, "takes no k"),
        ({"share": 0.5, "target": 1}, "not both"),
        ({"target": 10}, "the most that can be reached is 9"),
        ({"k": 1, "model": "maximin"}, "must be a list"),
        ({"k": 1, "cuts": "lazy"}, "lazy"),
    ],
)
def test_a_wrong_argument_is_named(arguments, message):
    with pytest.raises(sm.SmscError, match=message):
        sm.pyomo_model(sm.FacilityLocation(BENEFIT), **arguments)


def test_an_embedded_result_prints_in_lines_and_names_a_shared_set_once():
    f, g = sm.Modular({"a": 3, "b": 5}), sm.Modular({"a": 4, "b": 1})
    model = sm.pyomo_model(f, g, k=1, beta=0.5, model="direct")
    lines = dict(line.split(maxsplit=1) for line in str(sm.solve_embedded(model)).splitlines())
    assert (lines["status"], lines["objective"], lines["values"]) == ("optimal", "3", "3, 4")
    assert lines["selected"] == "'a'"
    assert str(sm.solve_embedded(model)).count("selected") == 1


def test_a_function_that_fails_on_the_empty_set_is_told_so():
    with pytest.raises(ValueError, match="given the empty set"):
        sm.maximize(sm.SetFunction(max, [1, 2, 3]), k=1)
