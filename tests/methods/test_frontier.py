from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import smsc_mip as sm
from tests.truth import nondominated

pytestmark = pytest.mark.parametrize("oracle", ["auto", "search", "highs", "gurobi"])
F, G = map(sm.FacilityLocation, np.random.default_rng(3).random((2, 15, 10)) ** 3)
PAIRS = [(F(s), G(s)) for s in combinations(range(10), 3)]


def pairs(frontier):
    return [(point.value, point.cover_value) for point in frontier.points]


def test_points_that_no_weighted_sum_reaches(oracle):
    f, g = sm.Modular([10, 4, 0]), sm.Modular([0, 4, 10])
    assert pairs(sm.frontier(f, g, 1, oracle=oracle)) == [(10, 0), (4, 4), (0, 10)]


def test_equal_functions_have_one_point(oracle):
    best = max(PAIRS)[0]
    assert pairs(sm.frontier(F, F, 3, oracle=oracle)) == [(best, best)]


@pytest.mark.parametrize("size", [1e6, 1e9, 1e12])
def test_nearly_equal_large_weights(oracle, size):
    f, g = map(sm.Modular, size + np.random.default_rng(1).integers(0, 9, (2, 6)))
    true = nondominated([(f(s), g(s)) for s in combinations(range(6), 2)], slack=0)
    assert pairs(sm.frontier(f, g, 2, oracle=oracle)) == true


def test_lookup_thresholds_and_tables(oracle, tmp_path):
    betas, top = [0.0, 0.8, 0.9, 1.0], max(g for _, g in PAIRS)
    whole, some = (sm.frontier(F, G, 3, oracle=oracle, betas=b) for b in (None, betas))
    assert pairs(whole) == nondominated(PAIRS)
    for beta in betas:
        best = max(f for f, g in PAIRS if g >= beta * top)
        assert whole.at(beta).value == some.at(beta).value == best
    whole.to_csv(tmp_path / "frontier.csv")
    assert list(pd.read_csv(tmp_path / "frontier.csv")["value"]) == pytest.approx(
        list(whole.to_frame()["value"])
    )
    assert len(sm.frontier(F, G, 3, 0.1, oracle)) < len(whole)


def test_large_whole_values_of_a_plain_function(oracle):
    f = sm.SetFunction(lambda s: sum(1e13 + 5 - j for j in s), range(6))
    g = sm.Modular(np.arange(6))
    assert [cover for _, cover in pairs(sm.frontier(f, g, 2, oracle=oracle))] == [*range(1, 10)]
    assert sm.solve(g, f, 2, 1.0, 0.0, "direct", oracle).selected == (0, 1)
