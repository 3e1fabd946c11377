"""A large matrix is held once, and worked on in blocks, with the values of a small one."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest

import smsc_mip as sm
from smsc_mip import arrays
from smsc_mip.objectives.base import structure_of
from smsc_mip.structures import canonicalize


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr("smsc_mip.structures.benefits._MOST_COPIED_CELLS", 0)

    def in_blocks_of(cells):
        monkeypatch.setattr(arrays, "_BLOCK_CELLS", cells)
        monkeypatch.setattr(arrays.parts_of, "__defaults__", (cells,))

    return in_blocks_of


@pytest.mark.parametrize("reachable", [1.0, 0.8, 0.1])
@pytest.mark.parametrize("weighted", [False, True])
def test_blocks_give_the_values_of_the_definition(as_if_large, reachable, weighted):
    as_if_large(40)
    rng = np.random.default_rng(1)
    cost = np.where(rng.random((20, 11)) < reachable, 3.0 * rng.integers(0, 12, (20, 11)), np.inf)
    weights = rng.integers(0, 4, 20) if weighted else np.ones(20)
    f = sm.FacilityLocation.from_costs(cost, weights, unserved=30)

    def paid(chosen):
        return weights @ cost[:, chosen].min(axis=1, initial=30)

    structure, chosen, rest = canonicalize(structure_of(f)), [9, 0, 3, 4, 7], [1, 2, 5, 6, 8, 10]
    assert (f(chosen), f.cost(chosen)) == (paid([]) - paid(chosen), paid(chosen))
    assert f.step == 3
    gains = structure.gains(structure.state(np.array(chosen)), np.array(rest))
    assert gains.tolist() == [paid(chosen) - paid([*chosen, j]) for j in rest]
    swaps = structure.swaps(np.array(chosen), lambda: None)[:, rest]
    assert swaps.tolist() == [
        [paid([]) - paid([j, *set(chosen) - {out}]) for j in rest] for out in chosen
    ]


@pytest.mark.parametrize("source", ["floats", "integers", "points"])
def test_a_large_cost_matrix_is_held_once(as_if_large, source):
    as_if_large(20_000)
    rng = np.random.default_rng(0)
    cost = rng.integers(1000, size=(1500, 1500)).astype(int if source == "integers" else float)
    sm.FacilityLocation.from_points(np.eye(2))  # its imports are not to be counted
    tracemalloc.start()
    try:
        if source == "points":
            f = sm.FacilityLocation.from_points(rng.random((1500, 2)), metric="haversine")
        else:
            f = sm.FacilityLocation.from_costs(cost)
        sm.maximize(f, 2, oracle="greedy")
        f.cost(range(1000))
        structure_of(f).swaps(np.arange(2), lambda: None)
        assert tracemalloc.get_traced_memory()[1] < 1.25 * cost.nbytes
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("form", [np.array, np.asfortranarray, pd.DataFrame])
def test_changing_the_given_costs_changes_nothing(form):
    cost = form(np.array([[1.0, 5.0], [4.0, 2.0]]))
    f = sm.FacilityLocation.from_costs(cost)
    getattr(cost, "iloc", cost)[0, 0] = 3.0
    assert f.cost([0]) == 5
