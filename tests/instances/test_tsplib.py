"""TSPLIB points as p-median instances."""

import math
import tracemalloc

import numpy as np
import pytest

import smsc_mip as sm
from smsc_mip.instances.tsplib import load_tsplib
from tests.truth import subsets


def written(folder, points, kind="EUC_2D"):
    lines = [f"{node} {x!r} {y!r}" for node, (x, y) in enumerate(points.tolist(), 1)]
    head = [f"DIMENSION : {len(points)}", f"EDGE_WEIGHT_TYPE : {kind}", "NODE_COORD_SECTION"]
    (path := folder / "points.tsp").write_text("\n".join([*head, *lines, "EOF"]))
    return path


@pytest.mark.parametrize("size", [10, 1e7, 1e11])
def test_costs_are_distances_rounded_down(tmp_path, size):
    points = size * np.random.default_rng(0).random((9, 2))

    def cost(sites):
        return sum(min(int(math.dist(point, points[s])) for s in sites) for point in points)

    result = sm.maximize(load_tsplib(written(tmp_path, points)), 3)
    assert result.cost == result.cost_bound == min(map(cost, subsets(9, [3])))
    assert cost([node - 1 for node in result.selected]) == result.cost


def test_building_holds_one_matrix_of_doubles_and_one_of_singles(tmp_path):
    path = written(tmp_path, 1e4 * np.random.default_rng(0).random((2000, 2)))
    tracemalloc.start()
    load_tsplib(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 13 * 2000**2


def test_other_metrics_are_refused(tmp_path):
    with pytest.raises(sm.InputError, match=r"points\.tsp.*Euclidean"):
        load_tsplib(written(tmp_path, np.eye(2), "GEO"))


def test_a_published_optimum(data_dir):
    assert sm.maximize(load_tsplib(data_dir / "tsplib/fl1400.tsp"), 5).cost == 174_877
