import json
import math
import time
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import smsc_mip as sm
from smsc_mip.instances.teaching import greedy_trap, near_miss, observation_3

METHODS = [
    "Greedy(f)",
    "Greedy(g)",
    "Approx(Gr)",
    "Approx(0.8)",
    "Approx(0.99)",
    "Lagrangian",
    "Exact",
]


def random_pair(seed):
    random = np.random.default_rng(seed)
    return sm.FacilityLocation(random.random((8, 9)) ** 4), sm.Coverage(
        random.random((12, 9)) < 0.25
    )


@pytest.mark.parametrize(("seed", "beta"), [(0, 0.5), (1, 0.85), (2, 1.0)])
def test_every_row_is_graded_as_enumeration_grades_it(seed, beta):
    f, g = random_pair(seed)
    sets = list(combinations(f.items, 3))
    needed = beta * max(map(g, sets))
    best = max(f(chosen) for chosen in sets if g(chosen) >= needed)
    comparison = sm.compare(f, g, 3, beta, "highs")
    assert [answer.method for answer in comparison] == METHODS
    assert comparison.status == "optimal"
    for answer in comparison:
        assert answer.value == pytest.approx(f(answer.selected))
        assert answer.f_ratio == pytest.approx(f(answer.selected) / best)
        assert answer.g_ratio == pytest.approx(g(answer.selected) / needed)
        assert answer.cover_met == (g(answer.selected) >= needed)
        assert answer.f_ratio >= (answer.f_guarantee or 0) - 1e-9
        assert answer.g_ratio >= (answer.g_guarantee or 0) - 1e-9
        assert answer.evaluations > 0
    assert comparison["Approx(0.99)"].g_guarantee >= 0.99 * 0.98 - 1e-9
    assert comparison["Approx(Gr)"].f_guarantee >= 0.16
    assert comparison["Lagrangian"].f_guarantee is None


def test_without_g_greedy_is_set_against_the_optimum_and_its_guarantee():
    comparison = sm.compare(greedy_trap(3), k=3, oracle="highs")
    greedy, exact = comparison
    assert greedy.f_ratio == pytest.approx(19 / 27, rel=1e-5)
    assert greedy.f_guarantee == pytest.approx(1 - 1 / math.e)
    assert exact.f_ratio == exact.f_guarantee == 1
    assert "0.7037 (0.63)" in repr(comparison)
    assert "cover_met" not in comparison.to_frame()


def test_without_the_exact_row_no_ratio_is_claimed():
    f, g = random_pair(0)
    (answer,) = comparison = sm.compare(f, g, 3, 0.5, methods=["Greedy(g)"])
    assert answer.f_ratio is answer.g_ratio is answer.cover_met is None
    assert comparison.status == "heuristic"


@pytest.mark.parametrize(("scale", "beta"), [(0, 0.5), (1, 0)])
def test_a_ratio_to_zero_is_left_blank(scale, beta):
    f, g = random_pair(0)
    comparison = sm.compare(f, scale * g, 3, beta, "highs", methods=["Greedy(f)", "Exact"])
    assert [(answer.g_ratio, answer.cover_met) for answer in comparison] == [(None, True)] * 2


def test_side_constraints_bind_every_row_and_void_greedys_guarantee():
    f, g = random_pair(3)
    rules = {
        "include": iter([0]),
        "exclude": iter([1]),
        "constraints": iter([sm.Quota([2, 3], 1, 1)]),
    }
    comparison = sm.compare(f, g, 3, 0.8, "highs", **rules)
    assert len(comparison) == len(METHODS)
    for answer in comparison:
        assert {0, 1, 2, 3} & set(answer.selected) in ({0, 2}, {0, 3})
    assert comparison["Greedy(f)"].f_guarantee is comparison["Greedy(g)"].g_guarantee is None


def test_greedy_is_left_out_with_a_note_where_it_finds_no_allowed_set():
    def only_4_and_5(x):  # either alone is further from it than neither
        return x[0] + x[1] + x[2] + x[3] + 9 * x[4] - 6 * x[5] == 3

    f = sm.Modular([5, 4, 3, 2, 1, 1])
    comparison = sm.compare(f, k=2, oracle="highs", constraints=[only_4_and_5])
    assert [answer.selected for answer in comparison] == [(4, 5)]
    assert "Greedy(f) did not run" in comparison.summary()


def test_the_time_limit_is_for_the_whole_call():
    slow = sm.SetFunction(lambda chosen: time.sleep(0.01) or len(chosen) ** 0.5, range(30))
    comparison = sm.compare(slow, slow, 3, 0.5, "highs", time_limit=0.05)
    assert (comparison.status, comparison.partial) == ("time_limit", True)
    assert len(comparison) <= 1
    assert all(answer.f_ratio is answer.f_guarantee is None for answer in comparison)
    assert "Out of time at Greedy(f)" in comparison.summary()


def test_ctrl_c_ends_the_comparison_and_keeps_the_rows_so_far():
    f, g = random_pair(0)

    def interrupt(progress):
        raise KeyboardInterrupt

    comparison = sm.compare(f, g, 3, 0.5, "highs", progress=interrupt)
    assert comparison.status == "interrupted"
    assert "Lagrangian" not in [answer.method for answer in comparison]
    assert "partial" in comparison.summary()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"beta": None}, "beta is missing"),
        ({"beta": 1.5}, "beta must be"),
        ({"g": None}, "needs g"),
        ({"g": len}, "g must be an objective"),
        ({"k": 4}, "k"),
        ({"oracle": "greedy"}, "cannot be 'greedy'"),
        ({"oracle": "higs"}, "did you mean 'highs'"),
        ({"methods": ["exact"]}, "did you mean 'Exact'"),
        ({"methods": []}, "at least one"),
        ({"time_limit": 0}, "time_limit"),
    ],
)
def test_bad_arguments_are_named(changes, message):
    problem = observation_3()
    with pytest.raises(sm.InputError, match=message):
        sm.compare(**{"f": problem.f, "g": problem.g, "k": 1, "beta": 0.5} | changes)


def test_labels_stay_text_in_json_and_csv(tmp_path):
    labels = ["=1+1", "007", "NA"]
    f = sm.Modular(dict.fromkeys(labels, 1))
    comparison = sm.compare(f, k=3, methods=["Greedy(f)"])
    assert json.loads(comparison.to_json())["answers"][0]["selected"] == labels
    comparison.to_csv(tmp_path / "table.csv")
    assert json.loads(pd.read_csv(tmp_path / "table.csv")["selected"][0]) == labels


def test_a_notebook_gets_a_table_that_shows_the_miss():
    problem = near_miss()
    comparison = sm.compare(
        problem.f, problem.g, 1, 0.5, "highs", methods=["Approx(0.99)", "Exact"]
    )
    assert comparison.table()["met"].tolist() == ["no", "yes"]
    assert ">0.9900 (0.97)</td>" in comparison._repr_html_()
    with pytest.raises(sm.InputError, match="did you mean 'Exact'"):
        comparison["exact"]
