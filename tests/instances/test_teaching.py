"""Each instructive instance makes its point."""

import math
from itertools import combinations

import numpy as np
import pytest

import smsc_mip as sm
from smsc_mip.instances.teaching import greedy_trap, near_miss, observation_3, town


@pytest.mark.parametrize("beta", [0.1, 0.5, 0.74])
def test_observation_3_no_weight_leads_an_oracle_to_the_optimum(beta):
    problem = observation_3(beta)
    f, g = (np.array([h([item]) for item in h.items]) for h in (problem.f, problem.g))
    assert np.argmax(np.where(g >= beta * g.max() - 1e-12, f, -1)) == 0
    crossing = f[2] / g[1]  # where the other two tie, and the first comes closest to them
    for weight in [0, crossing, *np.logspace(-6, 6, 200)]:
        sums = f + weight * g
        assert sums[0] < 0.8 * sums.max()


@pytest.mark.parametrize("beta", [0.1, 0.5, 0.74])
def test_observation_3_the_lagrangian_search_fails_where_bisection_and_direct_succeed(beta):
    problem = observation_3(beta)
    found = {
        method: sm.solve(problem.f, problem.g, 1, beta, method=method, oracle="highs")
        for method in ("lagrangian", "bisection", "direct")
    }
    assert found["bisection"].selected == found["direct"].selected == ("balanced",)
    assert found["bisection"].cover_met
    assert found["direct"].cover_met
    assert (found["lagrangian"].selected, found["lagrangian"].value) == (("all g",), 0)
    assert found["lagrangian"].guarantee is None
    assert found["lagrangian"].status != "optimal"


def test_the_trap_has_an_optimum_of_one():
    f = greedy_trap(4)
    assert max(map(f, combinations(f.items, 4))) == pytest.approx(1)
    assert sm.maximize(f, 4, oracle="highs").value == pytest.approx(1)


def test_greedy_tends_to_1_minus_1_over_e():
    limit, ratios = 1 - 1 / math.e, []
    for k in (2, 5, 20, 100):
        f = greedy_trap(k)
        ratios.append(sm.maximize(f, k, oracle="greedy").value / f(f.items[:k]))
        assert f(f.items[:k]) == pytest.approx(f(f.items))
        assert ratios[-1] == pytest.approx(1 - (1 - 1 / k) ** k, rel=1e-5)
    assert ratios == sorted(ratios, reverse=True)
    assert limit < ratios[-1] < limit + 0.002


@pytest.mark.parametrize("eps", [0.001, 0.01, 0.2])
def test_the_bisection_misses_the_constraint_within_its_guarantee(eps):
    problem = near_miss(eps)
    arguments = (problem.f, problem.g, problem.k, problem.beta, eps)
    missed = sm.solve(*arguments, oracle="highs")
    assert missed.selected == ("tempting",)
    assert missed.cover_met is False
    assert missed.status != "optimal"
    assert (1 - eps) * (1 - 2 * eps) * 50 <= missed.cover_value < 50
    direct = sm.solve(*arguments, method="direct", oracle="highs")
    assert (direct.selected, direct.cover_met) == (("safe",), True)


def test_the_town_depends_on_its_seed_alone():
    values = [problem.f(problem.f.items[:5]) for problem in (town(1), town(1), town(2))]
    assert values[0] == values[1] != values[2]


@pytest.mark.parametrize(
    ("make", "argument", "name"),
    [
        (observation_3, 0.75, "beta"),
        (observation_3, 0, "beta"),
        (greedy_trap, 1, "k"),
        (greedy_trap, 2.5, "k"),
        (near_miss, 0, "eps"),
        (town, -1, "seed"),
    ],
)
def test_arguments_out_of_range_are_named(make, argument, name):
    with pytest.raises(sm.InputError, match=name):
        make(argument)
