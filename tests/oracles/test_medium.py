"""Problems large enough to need real branching, and small enough to enumerate with NumPy."""

from itertools import combinations

import numpy as np
import pytest

import smsc_mip as sm
from smsc_mip.oracles.scheduler import Scheduler
from smsc_mip.oracles.search.loader import LOADER
from smsc_mip.tolerances import solver_gap

N, K = 24, 5
SETS = np.array(list(combinations(range(N), K)))


@pytest.fixture(autouse=True)
def _no_swaps(monkeypatch):
    monkeypatch.setattr("smsc_mip.oracles.heuristics._MAX_SWAPS", 0)


def all_values(benefit):
    return benefit.T[SETS].max(axis=1).sum(axis=1)


def benefit_matrix(seed):
    rng = np.random.default_rng(seed)
    if seed % 2:
        return (rng.random((60, N)) < 0.15) * rng.integers(1, 50, (60, 1)).astype(float)
    return rng.random((40, N))


@pytest.mark.parametrize("oracle", ["auto", "search", "highs", "gurobi", "scip"])
@pytest.mark.parametrize("seed", range(6))
def test_exact_and_approximate_answers(oracle, seed):
    first, second = benefit_matrix(seed), benefit_matrix(seed + 7)
    f, g = sm.FacilityLocation(first), sm.FacilityLocation(second)
    values, covers = all_values(first), all_values(second)
    exact = sm.maximize(f, K, oracle=oracle)
    assert (exact.status, exact.value) == ("optimal", pytest.approx(values.max(), rel=1e-9))
    for eps in (0.01, 0.04):
        near = sm.maximize(f, K, eps, oracle)
        assert near.value / (1 - eps) >= near.bound >= values.max() * (1 - 1e-12)
    direct = sm.solve(f, g, K, 0.93, 0.0, "direct", oracle)
    assert direct.value == pytest.approx(values[covers >= 0.93 * covers.max()].max(), rel=1e-9)


@pytest.mark.parametrize("oracle", ["highs", "gurobi"])
@pytest.mark.parametrize("seed", range(3))
def test_many_clients_share_estimates(oracle, seed):
    rng = np.random.default_rng(seed)
    distance = np.linalg.norm(rng.random((1200, 1, 2)) - rng.random((12, 2)), axis=2)
    benefit = np.maximum(0, 0.4 + seed / 2 - distance)
    best = max(benefit[:, s].max(axis=1).sum() for s in combinations(range(12), 4))
    result = sm.maximize(sm.FacilityLocation(benefit), 4, oracle=oracle)
    assert (result.status, result.value) == ("optimal", pytest.approx(best, rel=1e-9))


@pytest.mark.parametrize("eps", [0.001, 0.01, 0.2, 0.45])
def test_a_solver_that_stops_at_its_gap_is_within_eps_and_no_stricter(eps):
    bound = 1 + solver_gap(eps)  # solvers stop at (bound − incumbent) / incumbent, here with 1
    assert 1 - eps <= 1 / bound <= 1 - eps + 1e-6


@pytest.mark.parametrize("seed", range(20))
def test_lazy_greedy_is_plain_greedy(seed):
    benefit, chosen = np.random.default_rng(seed).integers(0, 4 + seed, (15, 60)), []
    for _ in range(6):
        left = [j for j in range(60) if j not in chosen]
        chosen.append(max(left, key=lambda j: benefit[:, [*chosen, j]].max(axis=1).sum()))
    f = sm.FacilityLocation(benefit)
    for objective in (f, sm.SetFunction(f, f.items)):
        assert sm.maximize(objective, 6, oracle="greedy").selected == tuple(sorted(chosen))


def test_the_same_seed_gives_the_same_result():
    f = sm.FacilityLocation(np.random.default_rng(0).integers(0, 5, (30, 14)))
    for oracle in ("auto", "highs", sm.MipOracle(cuts="icg")):
        assert sm.maximize(f, 3, oracle=oracle, seed=4) == sm.maximize(f, 3, oracle=oracle, seed=4)


def test_multipliers_spare_most_of_the_tree_beside_a_black_box_too():
    f = sm.FacilityLocation(np.random.default_rng(0).random((40, 30)))
    extra = sm.SetFunction(lambda chosen: sum(chosen) / 1000, f.items)
    opaque = type("Opaque", (sm.FacilityLocation,), {"gains": lambda self, *given: f.gains(*given)})
    plain = opaque(np.random.default_rng(0).random((40, 30)))
    bounded, unbounded = (sm.maximize(own + extra, 6, oracle="search") for own in (f, plain))
    assert bounded.selected == unbounded.selected
    assert 20 * bounded.trace.nodes.max() < unbounded.trace.nodes.max()


@pytest.mark.parametrize(("warm", "oracle"), [(False, "highs"), (True, "search")])
def test_only_a_cold_process_tries_the_lp_first(monkeypatch, warm, oracle):
    monkeypatch.setattr(type(LOADER), "warm", warm)
    rng = np.random.default_rng(0)
    assert sm.maximize(sm.FacilityLocation.from_points(rng.random((120, 2))), 15).oracle == oracle
    assert sm.maximize(sm.Entropy(rng.integers(0, 2, (60, 20))), 4).oracle == "search"


def test_auto_proves_to_the_tolerance_of_the_oracle_that_ends(monkeypatch):
    """The LP has a turn, and the search then tells sets apart that differ by 1e-10."""
    turns = []
    monkeypatch.setattr(Scheduler, "turn", lambda self: turns.pop() if turns else "search")
    for seed in range(6):
        rng = np.random.default_rng(seed)
        table = np.tile(rng.random((30, 8)), 2) * (1 + 1e-9 * rng.random(16))
        best = max(table[:, s].max(axis=1).sum() for s in combinations(range(16), 3))
        turns[:] = ["highs"]
        result = sm.maximize(sm.FacilityLocation(table), 3)
        assert result.oracle == "search"
        assert best * (1 - 1e-14) <= result.bound <= result.value * (1 + 4.1e-12)


@pytest.mark.parametrize("oracle", ["search", "highs", "gurobi", "scip"])
@pytest.mark.parametrize("k", [4, None])
def test_large_and_nearly_equal_prices(oracle, k):
    for seed in range(5):
        rng = np.random.default_rng(seed)
        f, prices = sm.Coverage(rng.random((25, 9)) < 0.2), 10**9 + rng.integers(0, 20, 9)
        limit = np.sort(prices)[:4].sum() + 12
        sets = [s for size in (3, 4)[bool(k) :] for s in combinations(range(9), size)]
        best = max(f(s) for s in sets if prices[list(s)].sum() <= limit)
        assert sm.maximize(f, k, 0, oracle, constraints=[sm.Budget(prices, limit)]).value == best
