import math
from itertools import combinations

import numpy as np
import pytest

from smsc_mip.errors import InputError
from smsc_mip.instances import generators
from smsc_mip.instances.mclp import load_mclp, read_mclp
from smsc_mip.instances.orlib import load_pmedian, read_optima, read_pmedian

# A path 1 - 2 - 3 - 4, whose first edge is given again, backwards and longer.
GRAPH = " 4 4 2\n 1 2 1\n 2 3 2\n 3 4 7\n 2 1 5\n"
DISTANCES = [[0, 5, 7, 14], [5, 0, 2, 9], [7, 2, 0, 7], [14, 9, 7, 0]]
POINTS = (
    "NAME : three\nNODE_COORD_SECTION\t\n0 0\n0 0.003\n0 0.006\nDEMAND_SECTION\n1\n10\n100\nEOF"
)


@pytest.mark.parametrize(
    "data",
    [
        GRAPH.encode(),
        GRAPH.replace("\n", "\r\n\r\n").encode("utf-8-sig"),
        GRAPH.replace(" ", "\t").replace("\n", "\r").encode("utf-16"),
    ],
    ids=["plain", "windows", "utf-16"],
)
def test_pmedian_costs_are_shortest_paths_and_the_last_edge_counts(tmp_path, data):
    (path := tmp_path / "graph.txt").write_bytes(data)
    cost, p = read_pmedian(path)
    assert (cost.tolist(), p) == (DISTANCES, 2)
    f, _ = load_pmedian(path)
    assert f.items == (1, 2, 3, 4)
    assert f.cost([2, 4]) == 5 + 2


def test_an_edge_of_length_zero_is_an_edge(tmp_path):
    (path := tmp_path / "graph.txt").write_text("3 2 1\n1 2 0\n2 3 4\n")
    assert read_pmedian(path)[0][0].tolist() == [0, 0, 4]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("a,b\n1,2\n", "line 1: expected numbers"),
        ("2 1 3\n1 2 1\n", "p from 1 to nodes"),
        ("3 2 1\n1 2 1\n", "announces 2 edges but holds 1"),
        ("2 1 1\n1 3 1\n", "line 2: needs nodes from 1 to 2"),
        ("2 1 1\n\n1 2 -1\n", "line 3: .* cost ≥ 0"),
        ("2 1 1\n1 2 nan\n", "line 2: expected numbers"),
        ("3 1 1\n1 2 1\n", "no path from node 1 to node 3"),
        ("900000 0 1\n", "over the limit"),
    ],
)
def test_bad_pmedian_files_are_refused(tmp_path, text, message):
    (path := tmp_path / "graph.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        read_pmedian(path)


def test_published_optima_are_read(data_dir):
    optima = read_optima(data_dir / "orlib-pmed/pmedopt.txt")
    assert (len(optima), optima["pmed1"], optima["pmed40"]) == (40, 5819, 5128)


def test_points_cover_those_within_the_radius(tmp_path):
    (path := tmp_path / "points.txt").write_text(POINTS)
    apart = 6_378_100 * math.radians(0.003)  # along the equator
    assert [load_mclp(path, apart + 1)([point]) for point in range(3)] == [11, 111, 110]
    assert [load_mclp(path, apart - 1)([point]) for point in range(3)] == [1, 10, 100]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("100\n", "", "3 points but 2 demands"),
        ("DEMAND_SECTION", "EOF", "no DEMAND_SECTION"),
        ("0 0.003", "0", "line 4"),
    ],
)
def test_bad_covering_files_are_refused(tmp_path, old, new, message):
    (path := tmp_path / "points.txt").write_text(POINTS.replace(old, new))
    with pytest.raises(InputError, match=message):
        read_mclp(path)


def test_manhattan_agrees_with_the_haversine_formula(data_dir):
    path = data_dir / "mclp/NewYork.txt"
    incidence, demand = read_mclp(path)
    lat, lon = np.radians(np.loadtxt(path, skiprows=5, max_rows=2713)).T
    assert incidence.shape == (len(demand), len(demand)) == (2713, 2713)
    for j in range(0, 2713, 97):
        half = np.sin((lat - lat[j]) / 2) ** 2
        half += np.cos(lat) * np.cos(lat[j]) * np.sin((lon - lon[j]) / 2) ** 2
        near = 2 * 6_378_100 * np.arcsin(np.sqrt(half)) <= 400
        assert (incidence[:, [j]].toarray().ravel() == near).all()


@pytest.mark.parametrize(
    "generate",
    [
        lambda seed: generators.random_location(20, 8, seed),
        lambda seed: generators.planar_location(20, 8, seed),
        lambda seed: generators.random_coverage(20, 8, seed, density=0.3),
        lambda seed: generators.random_influence(8, seed),
    ],
    ids=["location", "planar", "coverage", "influence"],
)
def test_generators_depend_on_the_seed_alone(generate):
    def values(seed):
        f = generate(seed)
        assert f.items == tuple(range(8))
        return [f(pair) for pair in combinations(f.items, 2)]

    assert values(1) == values(1) != values(2)
