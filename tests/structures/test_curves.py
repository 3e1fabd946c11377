"""Users' curves: the checks, the table above them, and their tangents."""

import pickle
from itertools import combinations

import numpy as np
import pytest

import smsc_mip as sm
from smsc_mip.structures.curves import curve_for
from smsc_mip.structures.envelope import envelope
from tests.truth import CURVES

LOADS = np.random.default_rng(0).random((6, 9)) * 3


@pytest.mark.parametrize("name", CURVES)
@pytest.mark.parametrize(("least", "top"), [(0.01, 30.0), (1e-30, 1e34), (1e-9, 1e-7), (1e6, 1e7)])
def test_the_table_and_the_tangents_lie_just_above_the_curve(name, least, top):
    curve, truth = curve_for(CURVES[name][0]), np.vectorize(CURVES[name][1], otypes=[float])
    table = envelope(curve, least, top, nothing_below=True)
    loads = np.exp(np.random.default_rng(0).uniform(np.log(least), np.log(top), 3000))
    above, heights = np.interp(loads, table.knots, table.heights), truth(loads)
    assert (above >= heights * (1 - 1e-14)).all()
    assert np.median(above / heights) < 1 + (2e-3 if name == "own kinked" else 1e-4)
    intercepts, slopes, *_ = curve.tangents(loads[:200], top)
    lines = intercepts[:, None] + slopes[:, None] * loads
    assert (lines >= heights * (1 - 1e-13)).all()
    assert np.median(np.diag(lines) / heights[:200]) < 1 + 1e-8


@pytest.mark.parametrize(
    ("curve", "error", "message"),
    [
        (np.square, sm.NotSubmodularError, r"bends upward near \d"),
        (lambda t: t + np.maximum(0, t - 2) / 9, sm.NotSubmodularError, "bends upward near 2;"),
        (lambda t: t * np.exp(-t), sm.NotSubmodularError, r"falls from 0\.367\d* at 1 to"),
        (lambda t: np.minimum(np.ceil(t), 4), sm.NotSubmodularError, "bends upward"),
        (np.log, sm.InputError, "is -inf at 0"),
        (lambda t: min(t, 1), sm.InputError, "must work on NumPy arrays"),
        (lambda t: 1.0, sm.InputError, "a number for each entry"),
        ("logit", sm.InputError, "unknown concave function"),
    ],
)
def test_a_wrong_curve_is_refused_when_built(curve, error, message):
    with pytest.raises(error, match=message):
        sm.ConcaveOverModular(LOADS, curve)
    with pytest.raises(error, match=message):
        sm.Modular(LOADS[0]).concave(curve)


@pytest.mark.parametrize("oracle", ["search", "highs", "scip"])
def test_a_curve_need_only_be_right_where_the_data_can_reach(oracle):
    top = LOADS.sum(axis=1).max()
    f = sm.ConcaveOverModular(LOADS, lambda t: np.sqrt(top**2 - (top - t) ** 2))
    loads = [LOADS[:, s].sum(axis=1) for s in combinations(range(9), 4)]
    best = max(np.sqrt(t * (2 * top - t)).sum() for t in loads)
    assert sm.maximize(f, 4, oracle=oracle).value == pytest.approx(best, rel=1e-9)


def test_curves_reach_other_processes():
    named = sm.ConcaveOverModular(LOADS, "share").capped(4).concave("exp")
    assert pickle.loads(pickle.dumps(named))([1, 2]) == named([1, 2])
    f, g = sm.ConcaveOverModular(LOADS, lambda t: 1 - (1 + t) ** -2), sm.Modular(LOADS[0])
    (result,) = sm.sweep(f, g, 3, [0.0], eps=0, method="direct", workers=1)
    assert result.value == pytest.approx(max(map(f, combinations(range(9), 3))))
