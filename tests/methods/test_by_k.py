import numpy as np
import pytest
from matplotlib.figure import Figure

import smsc_mip as sm
from tests.truth import subsets

F = sm.Coverage({"left": [1, 2, 3], "right": [4, 5, 6], "middle": [2, 3, 4, 5], "spare": [2]})


@pytest.mark.parametrize("ks", [[], 3, "12", [0], [1.5], [2, 5], range(1, 10**12)])
def test_a_bad_argument_is_named(ks):
    with pytest.raises(sm.InputError, match="ks"):
        sm.by_k(F, ks)


def test_a_size_that_the_rules_forbid_is_named():
    with pytest.raises(sm.InfeasibleError, match="k = 1"):
        sm.by_k(F, [1, 2], include=["left", "spare"])


def test_results_come_in_the_order_asked_beside_greedys():
    curve = sm.by_k(F, np.array([3, 1, 2]))
    table = curve.to_frame()
    assert table[["k", "value", "greedy"]].to_numpy().tolist() == [[3, 6, 6], [1, 4, 4], [2, 6, 5]]
    assert table["gain"].tolist()[::2] == [0, 2]
    assert curve.at(2).selected == ("left", "right")
    with pytest.raises(sm.InputError, match="no result for k = 4"):
        curve.at(4)


def test_the_plot_has_both_curves():
    ax = sm.by_k(F, [2, 1, 3]).plot(Figure().add_subplot())
    lines = {line.get_label(): list(line.get_ydata()) for line in ax.lines}
    assert lines == {"optimum": [4, 6, 6], "greedy": [4, 5, 6]}


def test_a_large_problem_has_the_curves_of_separate_calls():
    f = sm.Coverage(np.random.default_rng(2).random((8000, 6)) < np.linspace(0.3, 0.7, 6))
    curve = sm.by_k(f, [4, 5], oracle="search")
    assert [result.value for result in curve] == [max(map(f, subsets(6, [k]))) for k in (4, 5)]
    assert curve.greedy == tuple(sm.maximize(f, k, oracle="greedy").value for k in (4, 5))
