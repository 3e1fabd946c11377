"""Input beyond a stated limit is refused before its memory is taken."""

import tracemalloc
from itertools import count, repeat

import numpy as np
import pytest
from scipy import sparse

import smsc_mip as sm
from smsc_mip import limits
from smsc_mip.instances import generators

HUGE = 10**10
POINTS = np.random.default_rng(0).random((100_000, 2))
PATH = np.column_stack([np.arange(99_999), np.arange(1, 100_000)])
TOO_LARGE = {
    "samples": lambda: sm.Influence([(0, 1)], 0.5, samples=10**9),
    "samples of a large graph": lambda: sm.Influence(PATH, 0.5, samples=10**6),
    "a long cascade": lambda: sm.Influence(PATH, 1, samples=1),
    "nodes": lambda: sm.Influence([(0, 1)], 0.5, items=range(HUGE)),
    "radius": lambda: sm.Coverage.from_points(POINTS, radius=2),
    "neighbours": lambda: sm.FacilityLocation.from_points(POINTS, neighbours=10**5),
    "all distances": lambda: sm.FacilityLocation.from_points(POINTS),
    "items": lambda: sm.SetFunction(len, range(HUGE)),
    "items beyond len": lambda: sm.Overlap([0], range(10**30)),
    "include": lambda: sm.maximize(sm.Modular([1]), 1, include=range(HUGE)),
    "weights": lambda: sm.Modular(range(HUGE)),
    "a view of weights": lambda: sm.Modular(np.broadcast_to(1.0, HUGE)),
    "a view of a matrix": lambda: sm.Entropy(np.broadcast_to(1.0, (10**5, 10**5))),
    "rows of ranges": lambda: sm.FacilityLocation([range(HUGE)]),
    "elements": lambda: sm.Coverage({"a": range(HUGE)}),
    "sparse rows": lambda: sm.Coverage(sparse.coo_array((HUGE, 2))),
    "sparse columns": lambda: sm.Coverage(sparse.coo_array((2, HUGE))),
    "classes": lambda: sm.InformationGain(POINTS[:, :1], POINTS[:, 1]),
    "random_location": lambda: generators.random_location(10**5, 10**5),
    "planar_location": lambda: generators.planar_location(HUGE, 1),
    "random_coverage": lambda: generators.random_coverage(10**6, 10**6),
    "random_influence": lambda: generators.random_influence(HUGE),
}


@pytest.mark.parametrize("case", TOO_LARGE)
def test_too_large_is_refused_in_little_memory(case):
    tracemalloc.start()
    try:
        with pytest.raises(sm.InputError, match=r"over the limit of [\d,]+"):
            TOO_LARGE[case]()
        assert tracemalloc.get_traced_memory()[1] < 200e6
    finally:
        tracemalloc.stop()


def test_endless_iterators_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_LABELS", 1000)
    with pytest.raises(sm.InputError, match="limit of 1,000 labels"):
        sm.SetFunction(len, count())
    with pytest.raises(sm.InputError, match="limit of 1,000 rows"):
        sm.Influence(repeat((0, 1)), 0.5)


def test_cascades_that_add_up_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_PAIRS", 20_000)
    edges = np.random.default_rng(0).integers(100, size=(400, 2))
    assert sm.Influence(edges, 0.3, samples=2)(range(100)) == 100
    with pytest.raises(sm.InputError, match="fewer samples"):
        sm.Influence(edges, 0.3, samples=1000)


def test_distances_that_no_tree_can_skip_are_counted(monkeypatch):
    monkeypatch.setattr(limits, "MAX_DISTANCES", 10_000)
    assert sm.Coverage.from_points(POINTS[:300], neighbours=1)([0]) == 1
    with pytest.raises(sm.InputError, match="90,000 distances"):
        sm.Coverage.from_points(POINTS[:300], neighbours=1, metric="canberra")


def test_many_points_with_few_pairs_are_welcome():
    near = np.hypot(*(POINTS - POINTS[0]).T) <= 0.004
    assert sm.Coverage.from_points(POINTS, radius=0.004)([0]) == near.sum()


def test_cascades_that_repeat_are_held_once(monkeypatch):
    monkeypatch.setattr(limits, "MAX_PAIRS", 1000)
    assert sm.Influence(PATH[:19], 1, samples=50)([0]) == 20


def test_a_hub_is_counted_before_its_pairs_are_held(monkeypatch):
    monkeypatch.setattr(limits, "MAX_PAIRS", 20_000)
    edges = [(source, "hub") for source in range(3000)] + [("hub", -end) for end in range(1, 11)]
    with pytest.raises(sm.InputError, match="about 30,000 pairs"):
        sm.Influence(edges, 1, samples=1)
