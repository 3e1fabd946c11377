"""Small inputs that trip tools of this kind."""

import json
import sys
import time
from itertools import count

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import smsc_mip as sm

EXACT = ["auto", "search", "highs", "gurobi", "scip"]
every_oracle = pytest.mark.parametrize("oracle", ["greedy", *EXACT])
exact_oracle = pytest.mark.parametrize("oracle", EXACT)
BENEFIT, OTHER = np.random.default_rng(7).random((2, 20, 9))
F, G = sm.FacilityLocation(BENEFIT), sm.FacilityLocation(OTHER)


@every_oracle
def test_ties_give_different_items(oracle):
    result = sm.maximize(sm.FacilityLocation(np.ones((4, 4))), 3, oracle=oracle)
    assert (len(set(result.selected)), result.value) == (3, 4)


@every_oracle
def test_extreme_sizes(oracle):
    assert sm.maximize(F, 9, oracle=oracle).selected == tuple(range(9))
    assert sm.maximize(F, 1, oracle=oracle).selected == (BENEFIT.sum(axis=0).argmax(),)
    assert sm.maximize(sm.Modular({"only": 2}), 1, oracle=oracle).selected == ("only",)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        *(({"k": k}, r"\bk\b") for k in (0, 10, 2.5, "3", True, None)),
        *(({"beta": beta}, "beta") for beta in (-0.1, 1.1, np.nan, None, "0.5")),
        *(({"eps": eps}, "eps") for eps in (-0.1, 0.5, 1, np.nan)),
        ({"time_limit": -1}, "time_limit"),
        ({"seed": 0.5}, "seed"),
        ({"g": len}, "SetFunction"),
        ({"method": "bisect"}, "did you mean 'bisection'"),
        ({"oracle": "hihgs"}, "did you mean 'highs'"),
        ({"oracle": sm.MipOracle("highs", options={"mip_rel_gp": 0})}, "mean 'mip_rel_gap'"),
        ({"oracle": sm.MipOracle("gurobi", options={"MIPGp": 0})}, "mean 'MIPGap'"),
        ({"oracle": sm.MipOracle("scip", options={"limits/gp": 0})}, "mean 'limits/gap'"),
        ({"oracle": "greedy", "method": "direct"}, "greedy"),
        ({"g": [G, G]}, "direct"),
        ({"include": "abc"}, "include"),
        ({"exclude": [99]}, "99"),
        ({"constraints": [lambda x: x[0] * x[1] <= 1]}, "linear"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(sm.InputError, match=message):
        sm.solve(**{"f": F, "g": G, "k": 3, "beta": 0.5} | arguments)


@every_oracle
def test_labels_are_plain_values_and_align(oracle):
    f = sm.FacilityLocation(pd.DataFrame([[1, 2, 3]], columns=[10, 20, 30]))
    result = sm.solve(f, sm.Modular({30: 0, 10: 0, 20: 5}), 1, 1.0, oracle=oracle)
    assert result.selected == (20,)
    assert type(result.selected[0]) is int


def test_missing_and_repeated_labels_are_named():
    with pytest.raises(sm.InputError, match="lacks 'b'"):
        sm.solve(sm.Modular({"a": 1, "b": 1}), sm.Modular({"a": 1, "c": 1}), 1, 0.5)
    with pytest.raises(sm.InputError, match="'a' is repeated"):
        sm.FacilityLocation(pd.DataFrame([[1, 2]], columns=["a", "a"]))


@pytest.mark.parametrize("bad", [-0.2, np.nan, np.inf])
@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_bad_entries_are_placed(bad, form):
    with pytest.raises(sm.InputError, match="row 1, column 0") as caught:
        sm.FacilityLocation(form([[1.0, 2.0], [bad, 1.0]]))
    assert not bad < 0 or ("clip" in str(caught.value) and "from_costs" in str(caught.value))


@every_oracle
@pytest.mark.parametrize("bad", [np.nan, np.inf, -1.0, None, "1"])
def test_bad_values_of_a_function_are_placed(oracle, bad):
    f = sm.SetFunction(lambda s: bad if s == {"b"} else len(s), ["a", "b", "c"])
    with pytest.raises(sm.InputError, match=r"\{'b'\}"):
        sm.maximize(f, 2, oracle=oracle)


@every_oracle
def test_the_users_exception_comes_through_wherever_it_is_raised(oracle):
    total = sm.maximize(sm.SetFunction(F, F.items), 3, oracle=oracle).evaluations
    for last in (1, total // 2, total - 1):
        calls = count()

        def failing(chosen, calls=calls, last=last):
            if next(calls) == last:
                raise ZeroDivisionError("mine")
            return F(chosen)

        with pytest.raises(ZeroDivisionError, match="mine"):
            sm.maximize(sm.SetFunction(failing, F.items), 3, oracle=oracle)


@every_oracle
def test_violations_come_with_their_sets(oracle):
    with pytest.raises(sm.NotSubmodularError, match="not submodular") as caught:
        sm.maximize(sm.SetFunction(lambda s: len(s) ** 2, range(6)), 3, oracle=oracle)
    a, b, c, d = caught.value.sets
    assert a <= c
    assert len(b) ** 2 - len(a) ** 2 < len(d) ** 2 - len(c) ** 2
    with pytest.raises(sm.NotSubmodularError, match="not monotone") as caught:
        sm.maximize(sm.SetFunction(lambda s: 9 - len(s), range(6)), 3, oracle=oracle)
    assert caught.value.sets[0] < caught.value.sets[1]


@exact_oracle
@pytest.mark.parametrize(("method", "eps"), [("bisection", 0.01), ("bisection", 0), ("direct", 0)])
@pytest.mark.parametrize(
    ("f", "g", "beta", "value"),
    [
        ([0, 0, 0], [1, 2, 3], 1.0, 0),
        ([1, 2, 3], [0, 0, 0], 0.5, 3),
        ([0, 0, 0], [0, 0, 0], 0.5, 0),
        ([1, 2, 3], [3, 2, 1], 0.0, 3),
        ([1, 2, 3], [3, 2, 1], 1.0, 1),
        ([1, 2, 3], [1, 2, 3], 1.0, 3),
        ([np.pi, np.e, 0], [0, 0, 1], 0.9, 0),
    ],
)
def test_degenerate_problems(oracle, method, eps, f, g, beta, value):
    result = sm.solve(sm.Modular(f), sm.Modular(g), 1, beta, eps, method, oracle)
    assert (result.value, result.cover_met) == (value, True)


@exact_oracle
@pytest.mark.parametrize("method", ["bisection", "direct"])
@pytest.mark.parametrize("beta", [0.95, 1.0])
def test_scale_does_not_change_the_set(oracle, method, beta):
    def chosen(a, b):
        f, g = sm.FacilityLocation(a * BENEFIT), sm.FacilityLocation(b * OTHER)
        return sm.solve(f, g, 3, beta, 0.0, method, oracle).selected

    assert chosen(1e-8, 1e12) == chosen(1e12, 1e-8) == chosen(1, 1)


@pytest.mark.parametrize("oracle", ["auto", "greedy", "highs", "search"])
def test_a_huge_sparse_matrix_stays_sparse(oracle):
    result = sm.maximize(sm.FacilityLocation(sparse.eye_array(100_000)), 10, oracle=oracle)
    assert (result.value, result.status) == (10, "optimal")


@every_oracle
def test_include_means_labels_for_sparse_data_too(oracle):
    for include in ([0], [0, 1]):
        dense = sm.maximize(F, 3, oracle=oracle, include=include)
        f = sm.FacilityLocation(sparse.csr_matrix(BENEFIT))
        assert sm.maximize(f, 3, oracle=oracle, include=include).selected == dense.selected
        assert set(include) <= set(dense.selected)


@every_oracle
def test_clashes_are_named(oracle):
    with pytest.raises(sm.InfeasibleError, match=r"include holds 3 items.*k = 2"):
        sm.maximize(F, 2, oracle=oracle, include=[0, 1, 2])
    with pytest.raises(sm.InfeasibleError, match="budget of 1"):
        sm.maximize(F, None, oracle=oracle, constraints=[sm.Budget(np.full(9, 2), 1)])


@every_oracle
def test_the_time_limit_covers_a_slow_function(oracle):
    calls = []

    def slow(chosen):
        calls.append(time.sleep(0.1))
        return len(chosen) ** 0.5

    result = sm.maximize(sm.SetFunction(slow, range(200)), 5, oracle=oracle, time_limit=0.4)
    assert (result.status, len(result.selected)) == ("time_limit", 5)
    assert result.bound >= 5**0.5
    assert len(calls) < 10


def test_many_lp_rounds_do_not_use_the_limit_up_early():
    f = sm.FacilityLocation(np.random.default_rng(0).random((250, 150)))
    result = sm.maximize(f, 12, oracle="highs", time_limit=1.5)
    assert result.status == "time_limit"
    assert result.seconds >= 1.5


def test_gurobi_too_large_or_missing(monkeypatch):
    f = sm.FacilityLocation(np.random.default_rng(0).random((10, 2500)))
    with pytest.raises(sm.SolverError, match=r"^[^\n]*size-limited licence; HiGHS[^\n]*$"):
        sm.maximize(f, 3, oracle="gurobi")
    monkeypatch.setitem(sys.modules, "gurobipy", None)
    with pytest.raises(sm.SolverError, match=r"gurobipy is not installed.*HiGHS"):
        sm.maximize(F, 3, oracle="gurobi")


def test_awkward_labels_stay_text():
    labels = ("=1+1", "[red]x", "$a_1$", "007", "NA", "<b>")
    result = sm.maximize(sm.Modular(dict.fromkeys(labels, 1)), len(labels))
    assert result.selected == labels
    assert json.loads(result.to_json())["selected"] == list(labels)
    assert "<b>" not in result._repr_html_()


@pytest.mark.parametrize("solver", ["cbc", "glpk"])
def test_a_misspelt_option_of_another_solver_is_named(solver, needs_solver):
    needs_solver(solver)
    with pytest.raises(sm.SmscError, match="presolv"):
        sm.maximize(F, 3, oracle=sm.MipOracle(solver, options={"presolvv": 1}))


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    result = sm.maximize(F, 2.0)
    result.save("~/result.json")
    assert sm.load_result(tmp_path / "result.json") == sm.load_result("~/result.json") == result


def test_labels_are_never_taken_for_positions_flags_or_numbers():
    frame = pd.DataFrame({"a": [1], "b": [10], "c": [100]})
    assert sm.FacilityLocation(frame, items=["c", "b", "a"])(["a"]) == 1
    assert sm.Modular([1, 10], items=["b", "a"])(["a"]) == 10
    for misuse, message in [
        (lambda: sm.Coverage(frame, items=["b", "c", "d"]), "'a', which items lacks"),
        (lambda: sm.Coverage(frame.to_numpy(), items={"a", "b", "c"}), "cannot be a set"),
        (lambda: sm.Overlap([1, 0, 0, 0], range(4)), "must list labels"),
        (lambda: sm.maximize(F, 2, constraints=[lambda x: sum(x) <= 99]), r"x\.values"),
    ]:
        with pytest.raises(sm.InputError, match=message):
            misuse()


def test_a_large_selection_is_filled_when_time_runs_out():
    weights, prices = np.random.default_rng(0).random((2, 30_000))
    budget = sm.Budget(prices, 2000)
    result = sm.maximize(sm.Modular(weights), 5000, time_limit=0.2, constraints=[budget])
    assert (result.status, len(set(result.selected))) == ("time_limit", 5000)
    assert prices[list(result.selected)].sum() <= 2000
