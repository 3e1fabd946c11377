from itertools import combinations

import numpy as np
import pytest

import smsc_mip as sm


@pytest.mark.parametrize("oracle", ["greedy", "search", "highs", "gurobi"])
@pytest.mark.parametrize("seed", range(4))
def test_every_step_keeps_lemma_5(oracle, seed):
    f, g = map(sm.FacilityLocation, np.random.default_rng(seed).random((2, 4, 9)) ** 4)
    pairs = np.array([(f(s), g(s)) for s in combinations(range(9), 2)])
    result = sm.solve(f, g, 2, 0.95, 0.02, oracle=oracle)
    eps, (opt_f, opt_g) = result.eps, pairs.max(axis=0)
    for step in result.trace.itertuples():
        targets = np.array([step.alpha * opt_f, 0.95 * opt_g])
        if step.accepted:
            reached = np.minimum(1, (step.value, step.cover_value) / ((1 - eps) * targets))
            assert reached.sum() >= 2 * (1 - eps)
        else:
            assert not (pairs >= targets).all(axis=1).any()
    assert result.oracle_calls == 2 + len(result.trace)
    last = result.trace.iloc[-1]
    assert last.alpha_min >= (1 - eps**4) * last.alpha_max


def test_a_step_accepts_at_twice_one_minus_eps_and_no_lower():
    class Exact:
        eps = 0.1

        def maximize(self, f, k):
            return max(combinations(f.items, k), key=f)

    # Eq. 2 is min(1, 0.5 / α) + 1 at the second item, which is 2·(1 − 0.1) at α = 0.625.
    result = sm.solve(sm.Modular([2, 1]), sm.Modular([0, 1]), 1, 1.0, oracle=Exact())
    assert result.trace["alpha_min"].iloc[-1] == pytest.approx(0.625, rel=2e-4)


def test_a_miss_is_never_optimal_and_says_so():
    result = sm.solve(sm.Modular([10, 1]), sm.Modular([99, 100]), 1, 1.0, 0.05)
    assert (result.selected, result.cover_met, result.status) == ((0,), False, "within_gap")
    assert "misses the constraint" in result.summary().splitlines()[0]
    assert "is 1 short" in " ".join(result.summary().split())


def test_greedy_has_theorem_7_until_a_budget_voids_it():
    f, g = sm.Modular([3, 2, 1]), sm.Modular([1, 2, 3])
    assert min(sm.solve(f, g, 2, 0.5, oracle="greedy").guarantee) >= 0.16
    budget = sm.Budget([1, 2, 3], 4)
    assert sm.solve(f, g, 2, 0.5, oracle="greedy", constraints=[budget]).guarantee is None
