"""The search's multiplier bound against enumeration, on problems where it does the pruning."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import smsc_mip as sm
from smsc_mip.structures.curves import curve_for
from tests.truth import CURVES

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


def curved(rng, family, name):
    """Rows under a curve, steep for some families, and the value on each of `SETS`."""
    loads = FAMILIES[family](rng)
    loads = (loads / loads.max()) ** rng.choice([1, 9]) * rng.choice([0.5, 5, 1e6])
    given, curve = CURVES[name]
    heights = curve_for(given).height(MEMBERS @ loads.T)
    assert heights[-1] == pytest.approx([curve(t) for t in loads @ MEMBERS[-1]])
    weights = rng.integers(0, 5, len(loads))
    return sm.ConcaveOverModular(loads, given, weights), heights @ weights


def test_rows_under_a_curve(rng, family):
    f, values = curved(rng, family, rng.choice(list(CURVES)))
    assert_proves(sm.maximize(f, K, oracle="search"), values)
    g, covers = location(rng, "coverage")
    allowed = FULL & (covers >= 0.95 * covers.max())
    assert_proves(sm.solve(f, g, K, 0.95, 0.0, "direct", "search"), values[allowed])


@pytest.mark.parametrize("opaque", [False, True])
def test_caps_and_curves_within_a_sum(rng, family, opaque):
    (f, a), (g, b) = location(rng, family, shuffled=True), curved(rng, "uniform", "share")
    (h, c), weights = location(rng, "coverage"), rng.random(N)
    last = (
        sm.SetFunction(lambda s: weights[[*s]].sum(), range(N)) if opaque else sm.Modular(weights)
    )
    cap, size = rng.uniform(0.8, 1.02) * c.max(), a.max()
    whole = (f / size + g / b.max()).concave(np.sqrt) + h.capped(cap) / cap + last / 50 + 3
    values = np.sqrt(a / size + b / b.max()) + np.minimum(c, cap) / cap + MEMBERS @ weights / 50 + 3
    assert_proves(sm.maximize(whole, K, oracle="search"), values)
