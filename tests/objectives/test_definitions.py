import numpy as np
import pandas as pd
import pytest

import smsc_mip as sm
from smsc_mip.objectives.base import structure_of
from smsc_mip.structures import canonicalize
from tests.truth import KINDS, draw, subsets

N = 6


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_values_gains_swaps_and_step_follow_the_definition(kind, seed):
    f, value = draw(np.random.default_rng(seed), N, kind)
    close = {"abs": 1e-12 * value(tuple(range(N))), "rel": 1e-11}
    for s in subsets(N):
        chosen, outside = np.array(s, dtype=np.intp), np.setdiff1d(np.arange(N), s)
        assert f(s) == pytest.approx(value(s), **close)
        gains = [value(tuple(sorted((*s, j)))) - value(s) for j in outside]
        assert f.gains(f.__state__(chosen), outside) == pytest.approx(gains, **close)
        if f.step:
            assert value(s) == pytest.approx(round(value(s) / f.step) * f.step, **close)
        if len(s) == 3:
            swapped = [[value(tuple(sorted({*s, j} - {a}))) for j in outside] for a in s]
            assert canonicalize(structure_of(f)).swaps(chosen, lambda: None)[
                :, outside
            ] == pytest.approx(np.array(swapped), **close)


@pytest.mark.parametrize("kind", KINDS)
def test_the_catalogue_is_monotone_and_submodular(kind):
    assert sm.check(draw(np.random.default_rng(9), 7, kind)[0]).exhaustive


def test_influence_estimates_the_expected_spread():
    f = sm.Influence([("a", "b"), ("b", "c"), ("a", "c")], 0.5, samples=1500)
    assert f(["a"]) == pytest.approx(1 + 0.5 + (1 - 0.5 * 0.75), abs=0.07)


def test_information_gain_fits_naive_bayes_to_samples():
    samples = pd.DataFrame({"copy": [0, 0, 1, 1], "noise": [0, 1, 0, 1]})
    f = sm.InformationGain(samples, ["no", "no", "yes", "yes"], smoothing=0)
    assert (f(["copy"]), f(["noise"])) == pytest.approx((1, 0))


def test_location_and_coverage_from_points():
    points = pd.DataFrame({"x": [0, 3, 10], "y": [0, 4, 0]}, index=["a", "b", "c"])
    assert sm.FacilityLocation.from_points(points).cost(["a"]) == 15
    assert sm.FacilityLocation.from_points(points, metric="cityblock").cost(["a"]) == 17
    assert sm.FacilityLocation.from_points(points, radius=6).cost(["a"]) == 0 + 5 + 6
    assert sm.Coverage.from_points(points, radius=5)(["a"]) == 2
    assert sm.Coverage.from_points(points, neighbours=2)(["b"]) == 3


def test_haversine_gives_metres():
    f = sm.FacilityLocation.from_points([[0, 0], [90, 0]], metric="haversine")
    assert f.cost([0]) == pytest.approx(10_007_557, rel=1e-6)  # a quarter of a great circle


def test_location_and_coverage_from_long_tables():
    table = pd.DataFrame({"client": ["p", "p", "q"], "item": ["a", "b", "b"], "value": [5, 2, 1]})
    assert sm.FacilityLocation.from_table(table)(["a", "b"]) == 6
    assert sm.FacilityLocation.from_table(table, costs=True, unserved=9).cost(["a"]) == 5 + 9
    assert sm.Coverage.from_table(table, {"p": 3, "q": 4})(["b"]) == 7
    assert sm.Coverage({"a": ["p"], "b": ["p", "q"]})(["a"]) == 1


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: sm.GraphCut(np.ones((3, 3)), penalty=0.9), "not monotone"),
        (lambda: sm.GraphCut([[1, 2], [3, 1]]), "symmetric"),
        (lambda: sm.LogDeterminant([[1, 2], [2, 1]]), "positive semidefinite"),
        (lambda: sm.ProbabilisticCoverage([[0.5, 1.5]]), "row 0, column 1"),
        (lambda: sm.ConcaveOverModular([[1]], "sqr"), "did you mean 'sqrt'"),
        (lambda: sm.SaturatedCoverage([[1]]), "cap or fraction"),
        (lambda: sm.Influence([(0, 1)]), "probability"),
        (lambda: sm.FacilityLocation.from_costs([[1, np.inf]]), "unserved is required"),
        (lambda: sm.Entropy([[1.0, np.nan]]), "row 0, column 1"),
        (lambda: sm.Modular({"a": -1}), "'a'"),
        (lambda: -1 * sm.Modular([1]), "multiple"),
        (lambda: sm.Overlap(["z"], ["a"]), "'z'"),
    ],
)
def test_conditions_are_enforced(build, message):
    with pytest.raises(sm.InputError, match=message):
        build()


def test_limits_are_refused_quickly():
    with pytest.raises(sm.InputError, match="sparse"):
        sm.FacilityLocation(np.broadcast_to(1.0, (100_000, 100_000)))
    f = sm.Modular([1, 2])
    for _ in range(50):
        f = f.capped(2)
    with pytest.raises(sm.InputError, match="nested"):
        f.capped(2)


def test_named_columns_are_the_coordinates():
    towns = pd.DataFrame({"pop": [100, 2000], "y": [0, 4], "x": [0, 3]})
    assert sm.FacilityLocation.from_points(towns).cost([0]) == 5
    assert sm.FacilityLocation.from_points({"a": (0, 0), "b": (3, 4)}).cost(["a"]) == 5
    cities = pd.DataFrame({"lon": [-0.1, 2.35], "lat": [51.5, 48.85]})
    london_to_paris = sm.FacilityLocation.from_points(cities, metric="haversine").cost([0])
    assert london_to_paris == pytest.approx(343e3, rel=0.01)
    with pytest.raises(sm.InputError, match="set metric"):
        sm.Coverage.from_points(cities, radius=2500)


def test_other_ordinary_forms_of_data():
    table = pd.DataFrame({"client": [2, 0, 1], "item": list("abc"), "value": 1})
    with pytest.warns(sm.InputWarning, match="read by client"):
        assert sm.FacilityLocation.from_table(table, weights=[1, 10, 100])(["a"]) == 100
    assert sm.Coverage(table.groupby("item")["client"].agg(set))(["a", "b"]) == 2
    assert sm.Coverage({"a": {"p": 1, "q": 0}, "b": {"q": 1}})(["a"]) == 1
    assert sm.Overlap(["b"], {"c", "a", "b"}).items == ("a", "b", "c")
    with pytest.raises(sm.InputError, match="not a number"):
        sm.FacilityLocation(pd.DataFrame({"a": pd.to_timedelta([6], unit="m")}))


def test_a_difference_is_refused_with_the_reason():
    with pytest.raises(TypeError, match="need not be monotone"):
        sm.Modular([1, 2]) - sm.Modular([2, 1])
