"""`optimal` and `eps` hold for the cost, however large the penalty beside it."""

import sys
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from scipy import sparse

import smsc_mip as sm

LARGEST = sys.float_info.max
PENALTIES = [1e3, 1e9, 1e10, 1e12, 2**63 - 1, 1e100, LARGEST]
ORACLES = ["auto", "search", "highs", "gurobi", "scip", "cbc", "glpk", sm.MipOracle(cuts="compact")]
SETS = list(combinations(range(10), 3))
G = np.array([9, 1, 2, 1, 7, 5, 3, 8, 2, 6])


def distances(seed=0):
    table = np.random.default_rng(seed).uniform(1, 100, (20, 10))
    table[0, 0] = np.inf
    return table


def cost(table, chosen, unserved):
    """In exact arithmetic."""
    return sum(Fraction(min(unserved, row[list(chosen)].min())) for row in table)


def least(table, unserved, sets=SETS):
    return min(cost(table, s, unserved) for s in sets)


@pytest.mark.parametrize("oracle", ORACLES)
@pytest.mark.parametrize("unserved", PENALTIES)
def test_a_huge_penalty_does_not_hide_the_least_cost(unserved, oracle, needs_solver):
    needs_solver(oracle)
    f = sm.FacilityLocation.from_costs(distances(), unserved=unserved)
    result = sm.maximize(f, 3, oracle=oracle)
    assert (result.status, result.selected) == ("optimal", (2, 3, 8))
    assert result.cost == pytest.approx(least(distances(), unserved), rel=1e-12)
    assert result.cost * (1 - 1e-6) <= result.cost_bound <= result.cost
    assert result.bound >= result.value == f(result.selected)


@pytest.mark.parametrize("stand_in", [1e12, 2.0**63, LARGEST])
@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_a_stand_in_for_cannot_serve(stand_in, form):
    table = np.minimum(distances(), stand_in)
    table[np.random.default_rng(1).random(table.shape) < 0.2] = stand_in
    result = sm.maximize(sm.FacilityLocation.from_costs(form(table)), 3)
    assert result.status == "optimal"
    assert result.cost == pytest.approx(least(table, stand_in), rel=1e-12)


@pytest.mark.parametrize("unserved", PENALTIES)
def test_the_bisection_claims_only_the_cost_that_it_proves(unserved):
    f = sm.FacilityLocation.from_costs(distances(), unserved=unserved)
    result, best = sm.solve(f, sm.Modular(np.ones(10)), 3, 1.0), float(least(distances(), unserved))
    assert result.cost_bound <= best * (1 + 1e-12)
    if result.status == "optimal":
        assert result.cost == pytest.approx(best)
    else:
        assert f"{result.cost:.10g}" in result.summary()
        assert 'method="direct" with eps=0' in result.summary()


@pytest.mark.parametrize("unserved", [1e12, LARGEST])
@pytest.mark.parametrize("oracle", ["greedy", "search", "highs", "scip"])
def test_eps_holds_for_the_cost(oracle, unserved):
    for seed in range(4):
        f = sm.FacilityLocation.from_costs(distances(seed), unserved=unserved)
        result, best = sm.maximize(f, 3, 0.05, oracle), least(distances(seed), unserved)
        assert result.cost_bound <= best * (1 + 1e-12)
        if oracle != "greedy" or result.status == "optimal":
            assert result.status in ("optimal", "within_gap")
            assert result.cost <= 1.05 * result.cost_bound


@pytest.mark.parametrize("unserved", [1e3, 1e12, LARGEST])
@pytest.mark.parametrize("oracle", ["search", "highs"])
def test_the_direct_method_and_the_frontier(oracle, unserved):
    table, g = distances(), sm.Modular(G)
    f = sm.FacilityLocation.from_costs(table, unserved=unserved)
    by_floor = {
        c: least(table, unserved, [s for s in SETS if G[[*s]].sum() >= c]) for c in range(25)
    }
    result = sm.solve(f, g, 3, 0.8, 0, "direct", oracle)
    assert (result.status, result.cost) == ("optimal", pytest.approx(by_floor[20]))
    front = sm.frontier(f, g, 3, oracle=oracle)
    assert front.status == "optimal"
    assert [point.cost for point in front] == pytest.approx(sorted(set(by_floor.values())))
    # With the roles changed, the same sets trade off, and β = 1 asks for the least cost.
    assert {p.selected for p in sm.frontier(g, f, 3, oracle=oracle)} == {p.selected for p in front}
    assert sm.solve(g, f, 3, 1.0, 0, "direct", oracle).selected == (2, 3, 8)


def test_compositions_of_costs():
    table = distances()
    top, bottom = (sm.FacilityLocation.from_costs(h, unserved=1e15) for h in np.split(table, 2))
    result = sm.maximize(2 * (top + bottom) + 5, 3)
    assert (result.status, result.cost) == ("optimal", pytest.approx(2 * least(table, 1e15)))
    mixed = sm.maximize(top + bottom + sm.Modular(9 * G), 3)
    assert mixed.selected == min(SETS, key=lambda s: cost(table, s, 1e15) - 9 * G[[*s]].sum())
    assert (mixed.status, mixed.cost) == ("optimal", None)


def test_a_cost_of_nothing():
    f = sm.FacilityLocation.from_costs(np.where(np.eye(3), 0, np.inf), unserved=1e300)
    result = sm.maximize(f, 3)
    assert (result.status, result.cost, result.cost_bound) == ("optimal", 0, 0)


def test_a_saving_that_overflows_is_saved_and_loaded(tmp_path):
    result = sm.maximize(sm.FacilityLocation.from_costs(distances(), unserved=LARGEST), 3)
    result.save(tmp_path / "result.json")
    assert sm.load_result(tmp_path / "result.json") == result


@pytest.mark.parametrize("unserved", [1e13, LARGEST])
def test_a_cover_made_of_costs(tmp_path, unserved):
    f, g = (
        sm.Modular([1, 2, 3]),
        sm.FacilityLocation.from_costs([[1.1, 2.1, 9.1]] * 2, None, unserved),
    )
    for betas in (None, [0.5, 1]):
        assert sm.frontier(f, g, 1, betas=betas).at(1).selected == (0,)
    (result := sm.solve(f, g, 1, 1.0, 0, "direct")).save(tmp_path / "result.json")
    assert result.selected == (0,)
    assert sm.load_result(tmp_path / "result.json") == result


def test_a_cost_that_overflows(tmp_path):
    f = sm.FacilityLocation.from_costs(np.where(np.eye(4), 1, np.inf), [1, 1, 2, 1], LARGEST)
    (result := sm.maximize(f, 1)).save(tmp_path / "result.json")
    assert (result.selected, result.cost) == ((2,), np.inf)
    assert sm.load_result(tmp_path / "result.json") == result


def test_the_summary_names_the_clients_out_of_reach():
    f = sm.FacilityLocation.from_points([[0], [1], [100], [101]], neighbours=2)
    result = sm.maximize(f, 1)
    assert (result.cost, result.unserved_clients, result.unserved_cost) == (3, 2, 2)
    assert "2 of 4 clients have no chosen site in reach; they are charged 2" in result.summary()
    assert "reach" not in sm.maximize(f, 4).summary()
