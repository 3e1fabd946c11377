"""The convex search against enumeration, with the plain search and the swaps switched off."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import smsc_mip as sm
from smsc_mip.arrays import indices
from smsc_mip.core.run import Run
from smsc_mip.core.state import SolveState
from smsc_mip.core.subproblem import Subproblem
from smsc_mip.methods.context import canonical_problem
from smsc_mip.oracles.convex.relaxation import Relaxation
from smsc_mip.oracles.convex.steps import Sizes
from smsc_mip.oracles.convex.terms import KINDS, Scope
from tests.differential.trial import CONVEX_ONLY, NO_SWAPS
from tests.kernels import KERNELS, smooth
from tests.truth import draw, subsets

N = 10
PARAMETERS = "smsc_mip.oracles.convex.turns.PARAMETERS"


@pytest.fixture
def convex_only(monkeypatch):
    for target, value in (NO_SWAPS | {PARAMETERS: CONVEX_ONLY}).items():
        monkeypatch.setattr(target, value)


def log_det(rng, family="smooth", n=N):
    return sm.LogDeterminant(KERNELS[family](rng, n))


def composition(rng, n=N):
    """A log-determinant among other terms, caps and curves."""
    f, other = log_det(rng, n=n), draw(rng, n)[0]
    forms = [
        lambda: 3 * f + 2,
        lambda: f + other,
        lambda: f + 0.5 * log_det(rng, "full", n),
        lambda: f.capped(rng.uniform(3, 9)) + other,
        lambda: f.concave(np.sqrt) + 0.1 * other,
        lambda: (f + other).concave(np.log1p) + log_det(rng, "singular", n).capped(4),
        lambda: other,
    ]
    return forms[rng.integers(len(forms))]()


def finished(steps):
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


@pytest.mark.parametrize("seed", range(30))
def test_no_node_is_bounded_under_its_best_completion(seed):
    rng = np.random.default_rng(seed)
    budget = sm.Budget(rng.random(N), rng.uniform(1.5, 3))
    k, rules = [(5, []), (4, [budget]), (None, [budget, sm.Quota([0, 1, 2], 1, 2)])][seed % 3]
    problem = canonical_problem(composition(rng), [composition(rng)], k, Run(), constraints=rules)
    feasible, core = problem.feasible, problem.functions[0].core
    sets = [s for s in subsets(N, [k] if k else range(1, 7)) if feasible.allows(indices(s))]
    covers = [problem.functions[1].value(indices(s)) for s in sets]
    floor = seed % 2 * np.quantile(covers, 0.8)
    values = {s: core.value(indices(s)) for s, g in zip(sets, covers, strict=True) if g >= floor}
    relaxation = Relaxation(SolveState(problem, Subproblem.best("f", 0, [0, floor], 0), 1e-9))
    start = relaxation.first_start()
    for kind in 2 * KINDS:
        forced, items = np.split(rng.permutation(N)[rng.integers(3) :], [rng.integers(3)])
        sizes = Sizes(max(0, (k or 1) - len(forced)), min(len(items), feasible.most - len(forced)))
        steps = int(rng.integers(1, 30))
        found = finished(
            relaxation.solve(Scope(forced, items, kind), sizes, start, steps, 0, math.inf)
        )
        within = {s: v for s, v in values.items() if {*forced} <= {*s} <= {*forced, *items}}
        assert found.bound >= max(within.values(), default=-math.inf)
        for item, with_it, without_it in zip(items, *sizes.losses(found.slopes), strict=True):
            for s, value in within.items():
                assert found.bound - (with_it if item in s else without_it) >= value


@pytest.mark.parametrize("sizes", [(0, 6), (0, 2), (1, 1), (3, 3), (2, 5), (5, 6)])
def test_the_best_sets_of_a_plane(sizes):
    sets = subsets(6, range(sizes[0], sizes[1] + 1))
    for slopes in np.random.default_rng(0).integers(-4, 5, (20, 6)) * 1.0:
        values = {s: slopes[list(s)].sum() for s in sets}
        best = Sizes(*sizes).best(slopes)
        assert best == max(values.values())
        for held, losses in zip((True, False), Sizes(*sizes).losses(slopes), strict=True):
            own = [max(v for s, v in values.items() if (j in s) == held) for j in range(6)]
            assert (best - losses).tolist() == own


def assert_proves(result, optimum):
    assert result.status == "optimal"
    assert result.value == pytest.approx(optimum, rel=1e-11, abs=0)
    assert result.trace.bound.min() >= optimum * (1 - 1e-11)


@pytest.mark.parametrize("k", [3, 7])
@pytest.mark.parametrize("family", KERNELS)
def test_hard_kernels(convex_only, family, k):
    f = log_det(np.random.default_rng(k), family, n=9)
    assert_proves(sm.maximize(f, k), max(map(f, combinations(range(9), k))))


@pytest.mark.parametrize("most_bytes", [0, 10_000, 10**9])
@pytest.mark.parametrize(("seed", "threads"), [(0, 1), (1, 2), (2, 3)])
def test_deep_trees_whatever_the_memory(convex_only, monkeypatch, seed, threads, most_bytes):
    monkeypatch.setattr("smsc_mip.oracles.threads.CORES", 64)
    monkeypatch.setattr(PARAMETERS, replace(CONVEX_ONLY, most_bytes=most_bytes))
    monkeypatch.setattr("smsc_mip.oracles.convex.turns._SLICE", 1e-9)
    kernel = 30 * smooth(np.random.default_rng(seed), 18, 0.3)
    sets = np.array(list(combinations(range(18), 6)))
    values = np.linalg.slogdet(np.eye(6) + kernel[sets[:, :, None], sets[:, None]])[1]
    result = sm.maximize(sm.LogDeterminant(kernel), 6, threads=threads)
    assert_proves(result, values.max())
    assert "convex" in set(result.trace.phase)


@pytest.mark.parametrize("seed", range(8))
def test_compositions_with_covers_and_side_constraints(convex_only, monkeypatch, seed):
    monkeypatch.setattr("smsc_mip.oracles.threads.CORES", 64)
    monkeypatch.setattr("smsc_mip.oracles.convex.turns._SLICE", 1e-3)
    rng = np.random.default_rng(seed)
    f, g, prices = log_det(rng) + composition(rng), composition(rng), rng.uniform(1, 2, N)
    sets = [s for s in subsets(N, range(1, 7)) if prices[list(s)].sum() <= 6 and 0 not in s]
    floor = 0.9 * max(map(g, sets))
    rules = {"constraints": [sm.Budget(prices, 6)], "exclude": [0], "threads": 1 + seed % 2}
    result = sm.solve(f, g, None, 0.9, 0.0, "direct", "search", **rules)
    assert result.status == "optimal"
    assert result.value == pytest.approx(max(f(s) for s in sets if g(s) >= floor), rel=1e-9)
