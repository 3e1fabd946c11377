"""The search's Lagrangian bound against enumeration, on problems where it does the pruning."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import smsc_mip as sm

N, K = 20, 5
SETS = [s for size in range(1, K + 1) for s in combinations(range(N), size)]
MEMBERS = np.array([np.isin(range(N), s) for s in SETS])
PADDED = np.array([(s * K)[:K] for s in SETS])
FULL = MEMBERS.sum(axis=1) == K
FAMILIES = {
    "uniform": lambda rng: rng.random((30, N)),
    "tiny": lambda rng: rng.random((30, N)) * 1e-9,
    "weighted": lambda rng: rng.random((40, N)) * rng.lognormal(0, 2, (40, 1)),
    "tied": lambda rng: rng.integers(0, 4, (25, N)).astype(float),
    "huge": lambda rng: 1e11 + rng.integers(0, 30, (30, N)),
    "sparse": lambda rng: (rng.random((90, N)) < 0.12) * rng.random((90, N)),
    "coverage": lambda rng: (rng.random((70, N)) < 0.12) * rng.integers(1, 9, (70, 1)) * 1.0,
}

pytestmark = [
    pytest.mark.parametrize("seed", range(4)),
    pytest.mark.parametrize("family", FAMILIES),
]


@pytest.fixture(autouse=True)
def _compiled_with_many_pauses_and_no_swaps(monkeypatch):
    monkeypatch.setattr("smsc_mip.oracles.search.engine._FEW_SETS", 0)
    monkeypatch.setattr("smsc_mip.oracles.search.engine._SLICE", 2e-5)
    monkeypatch.setattr("smsc_mip.oracles.heuristics._MAX_SWAPS", 0)


@pytest.fixture
def rng(seed):
    return np.random.default_rng(seed)


def location(rng, family, shuffled=False):
    """An objective, and its value on each of `SETS`."""
    benefit = FAMILIES[family](rng)
    table = pd.DataFrame(benefit)[rng.permutation(N) if shuffled else np.arange(N)]
    return sm.FacilityLocation(table), benefit.T[PADDED].max(axis=1).sum(axis=1)


def assert_proves(result, values):
    slack = min(0.5, 1e-11 * values.max())
    assert result.status == "optimal"
    assert abs(result.value - values.max()) <= slack
    assert result.trace.bound.min() >= values.max() - slack


def test_alone(rng, family):
    f, values = location(rng, family)
    assert_proves(sm.maximize(f, K, oracle="search"), values)
    near = sm.maximize(f, K, 0.02, "search", include=[3])
    assert near.value / 0.98 >= near.bound >= values[MEMBERS[:, 3]].max() * (1 - 1e-12)


@pytest.mark.parametrize("k", [K, None])
def test_with_a_budget_and_a_quota(rng, family, k):
    f, values = location(rng, family)
    costs, group = rng.permutation(N) // 2 + 8, np.argsort(rng.random(N))[:9]
    limit = np.sort(costs)[: K + 1].sum() - 1  # too little for more than K items
    allowed = (MEMBERS @ costs <= limit) & (MEMBERS[:, group].sum(axis=1) >= 2) & (FULL | (not k))
    constraints = [sm.Budget(costs * 1e6, limit * 1e6), sm.Quota(group.tolist(), at_least=2)]
    assert_proves(sm.maximize(f, k, oracle="search", constraints=constraints), values[allowed])


def test_with_two_covers(rng, family):
    (f, values), (g, covers) = location(rng, family), location(rng, "uniform", shuffled=True)
    weights = rng.random(N)
    sums = MEMBERS @ weights
    allowed = FULL & (covers >= 0.93 * covers.max()) & (sums >= 0.7 * sums.max())
    result = sm.solve(f, [g, sm.Modular(weights)], K, [0.93, 0.7], 0.0, "direct", "search")
    assert_proves(result, values[allowed])


def test_in_the_bisection(rng, family):
    (f, values), (g, covers) = location(rng, family), location(rng, "coverage", shuffled=True)
    result = sm.solve(f, g, K, 0.9, 0.001, oracle="search")
    best = values[covers >= 0.9 * covers.max()].max()
    assert result.bound >= best * (1 - 1e-11)
    assert result.value >= 0.997 * best
    assert result.cover_value >= 0.997 * 0.9 * covers.max()
