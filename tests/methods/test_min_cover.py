import math

import numpy as np
import pandas as pd
import pytest

import smsc_mip as sm
from benchmarks.targets.questions import read_set_covering
from smsc_mip.methods.cover_target import CoverTarget
from tests.truth import subsets

F = sm.Modular({"a": 5, "b": 3, "c": 2, "d": 0})
# Greedy takes the three blocks, of which each is just over half of what is left; two rows would do.
BLOCKS = {"top": range(7), "bottom": range(7, 14), "large": [0, 1, 2, 3, 7, 8, 9, 10]}
BLOCKS |= {"middle": [4, 5, 11, 12], "small": [6, 13]}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"share": 1.5}, "share"),
        ({"share": -0.1}, "share"),
        ({"share": math.nan}, "share"),
        ({"share": "95%"}, "share"),
        ({"share": 0.5, "target": 3}, "share or target, not both"),
        ({"share": 1.0, "target": 3}, "share or target, not both"),
        ({"target": -1}, "target"),
        ({"costs": [1, -1, 1, 1]}, "costs"),
        ({"costs": [1, 1]}, "costs"),
        ({"costs": {"a": 1}}, "costs"),
        ({"costs": [1e308] * 4}, "costs are too large"),
    ],
)
def test_a_bad_argument_is_named(options, message):
    with pytest.raises(sm.InputError, match=message):
        sm.min_cover(F, **options)


@pytest.mark.parametrize(
    ("options", "most"),
    [
        ({"target": 11}, 10),
        ({"target": 6, "exclude": ["a"]}, 5),
        ({"constraints": [sm.Quota(["a", "b"], at_most=1)]}, 7),
    ],
)
def test_a_target_out_of_reach_gives_the_most_that_can_be_reached(options, most):
    with pytest.raises(sm.InfeasibleError, match=f"the most that can be reached is {most}$"):
        sm.min_cover(F, oracle="search", **options)


@pytest.mark.parametrize("oracle", ["search", "highs", "gurobi"])
def test_time_may_run_out_while_the_most_that_can_be_reached_is_sought(oracle, monkeypatch):
    explain = CoverTarget.out_of_reach

    def late(goal, oracle):
        goal.problem.run._limit = 0.0
        return explain(goal, oracle)

    monkeypatch.setattr(CoverTarget, "out_of_reach", late)
    budget = sm.Budget({"a": 4, "b": 3, "c": 3}, 6)
    f = sm.Modular({"a": 6, "b": 4, "c": 4})  # greedy takes a, and b with c would reach 8
    with pytest.raises(sm.InfeasibleError, match=r"can be reached is (from|not known)"):
        sm.min_cover(f, target=9, oracle=oracle, constraints=[budget], time_limit=100)


def test_a_share_is_of_the_items_that_are_not_excluded():
    result = sm.min_cover(F, exclude=["a"])
    assert (result.selected, result.target, result.price) == (("b", "c"), 5, 2)


def test_nothing_is_needed_to_reach_nothing():
    result = sm.min_cover(F, share=0)
    assert (result.selected, result.price, result.status) == ((), 0, "optimal")


def test_costs_go_by_label_and_a_free_item_that_adds_nothing_is_left_out():
    result = sm.min_cover(F, target=5, costs=pd.Series({"d": 0, "c": 4, "b": 4, "a": 9}))
    assert (result.selected, result.price, result.price_bound) == (("b", "c"), 8, 8)


def test_greedy_states_wolseys_ratio_and_the_exact_oracles_beat_it():
    greedy = sm.min_cover(sm.Coverage(BLOCKS), oracle="greedy")
    assert (greedy.selected, greedy.status) == (("large", "middle", "small"), "heuristic")
    assert 3 / 2 <= greedy.guarantee <= sum(1 / size for size in range(1, 9))
    assert "Wolsey" in greedy.summary()
    for oracle in ("search", "highs"):
        assert sm.min_cover(sm.Coverage(BLOCKS), oracle=oracle).selected == ("top", "bottom")


def test_side_constraints_void_the_ratio():
    quota = sm.Quota(["top", "large"], at_most=1)
    assert sm.min_cover(sm.Coverage(BLOCKS), oracle="greedy", constraints=[quota]).guarantee is None


def test_no_answer_is_dearer_than_the_start():
    result = sm.min_cover(sm.Coverage(BLOCKS), start=["top", "bottom"], time_limit=1e-9)
    assert result.price == 2


@pytest.mark.parametrize("oracle", ["search", "highs"])
def test_rows_that_every_item_serves_still_need_an_item(oracle):
    table = np.ones((6000, 5))
    table[:10] = np.random.default_rng(0).random((10, 5)) < 0.3
    f, costs = sm.Coverage(table), np.array([5, 4, 2, 3, 6])
    for target in (5000, 5995):
        least = min(costs[list(s)].sum() for s in subsets(5, None) if f(s) >= target)
        assert sm.min_cover(f, target=target, costs=costs, oracle=oracle).price == least


def test_a_published_set_covering_optimum(data_dir):
    incidence, costs = read_set_covering(data_dir / "orlib-scp/scp41.txt")
    result = sm.min_cover(sm.Coverage(incidence), costs=costs, oracle="highs")
    assert (result.status, result.price, result.value) == ("optimal", 429, 200)
