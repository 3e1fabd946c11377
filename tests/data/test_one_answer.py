"""One problem has one answer, whichever container or file it comes in: that of enumeration."""

import json
import math
from itertools import combinations
from pathlib import Path
from tempfile import TemporaryDirectory

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import io, sparse

import smsc_mip as sm

K, UNSERVED = 2, 60
few = settings(max_examples=10, deadline=None)

FRAMES = {
    "pandas": lambda frame: frame,
    "nullable": lambda frame: frame.convert_dtypes(),
    "pandas on arrow": lambda frame: frame.convert_dtypes(dtype_backend="pyarrow"),
    "polars": lambda frame: pl.DataFrame(frame.to_dict("list")),
    "lazy": lambda frame: pl.LazyFrame(frame.to_dict("list")),
    "arrow": lambda frame: pa.table(frame.to_dict("list")),
}
TABLE_FILES = {
    "csv": lambda frame, path: frame.to_csv(path, index=False),
    "tsv": lambda frame, path: frame.to_csv(path, index=False, sep="\t"),
    "csv.gz": lambda frame, path: frame.to_csv(path, index=False),
    "xlsx": lambda frame, path: frame.to_excel(path, index=False),
    "parquet": lambda frame, path: frame.to_parquet(path, index=False),
}
ARRAYS = [np.array, np.ndarray.tolist, sparse.csr_array, sparse.coo_matrix, sparse.dok_array]
ARRAY_FILES = {
    "npy": lambda array, path: np.save(path, array),
    "npz": lambda array, path: sparse.save_npz(path, sparse.csr_array(array)),
    "mtx": lambda array, path: io.mmwrite(path, sparse.coo_array(array)),
}


@st.composite
def matrices(draw):
    """Values for each client and item, and a weight for each client."""
    shape = draw(st.tuples(st.integers(2, 5), st.integers(3, 5)))
    values = draw(arrays(int, shape, elements=st.integers(0, 50), fill=st.nothing()))
    return values, draw(arrays(int, shape[0], elements=st.integers(1, 9), fill=st.nothing()))


def names(prefix, count):
    return [f"{prefix}{number}" for number in range(count)]


def loaded(kind, main, suffix, write, data, **keys):
    """The objective of a problem file, in which the key `main` names a file of the data."""
    with TemporaryDirectory() as folder:
        write(data, Path(folder, f"data.{suffix}"))
        keys = {"type": kind, main: f"data.{suffix}", **keys}
        lines = [f"{key} = {json.dumps(value)}" for key, value in keys.items()]
        problem = Path(folder, "problem.toml")
        problem.write_text("\n".join(["format = 1", f"k = {K}", "[f]", *lines]))
        return sm.load_problem(problem).f


def check(objectives, items, truth, *, costs=False):
    """Each objective agrees with `truth`, a function of positions, on every set and on the best."""
    sets = {tuple(items[i] for i in s): truth([*s]) for s in combinations(range(len(items)), K)}
    best = (min if costs else max)(sets.values())
    for form, f in objectives.items():
        measure = f.cost if costs else f
        assert sorted(f.items) == sorted(items), form
        assert {s: measure(s) for s in sets} == pytest.approx(sets, abs=1e-3), form
        result = sm.maximize(f, K, oracle="search")
        assert result.status == "optimal", form
        assert (result.cost if costs else result.value) == pytest.approx(best, abs=1e-3), form


@few
@given(matrices())
def test_a_matrix(problem):
    benefit, weights = problem
    clients, items = names("c", len(benefit)), names("s", benefit.shape[1])
    frame = pd.DataFrame(benefit, pd.Index(clients, name="client"), items).reset_index()
    by_client = dict(zip(clients[::-1], weights[::-1].tolist(), strict=True))
    forms = {form: sm.FacilityLocation(form(benefit), weights, items=items) for form in ARRAYS}
    for name, form in FRAMES.items():
        forms[name] = sm.FacilityLocation(form(frame), by_client)
        forms[name, "column"] = sm.FacilityLocation(form(frame.assign(n=weights)), "n")
    keys = {"weights": weights.tolist()}
    for suffix, write in TABLE_FILES.items():
        forms[suffix] = loaded("facility_location", "benefit", suffix, write, frame, **keys)
    keys["items"] = items
    for suffix, write in ARRAY_FILES.items():
        forms[suffix] = loaded("facility_location", "benefit", suffix, write, benefit, **keys)
    check(forms, items, lambda chosen: weights @ benefit[:, chosen].max(axis=1))


@few
@given(matrices(), st.booleans(), st.booleans(), st.randoms(use_true_random=False))
def test_a_long_table_in_any_order(problem, numbered, covering, random):
    cost, weights = problem
    cost = np.where(np.eye(*cost.shape), 0, cost)  # so that something is in reach
    clients = range(len(cost)) if numbered else names("c", len(cost))
    items = names("s", cost.shape[1])
    rows = [(clients[i], items[j], value, weights[i]) for (i, j), value in np.ndenumerate(cost)]
    random.shuffle(rows)
    table = pd.DataFrame(rows, columns=["client", "item", "value", "demand"])
    if covering:
        kind, build, keys = "coverage", sm.Coverage.from_table, {"radius": 20}
    else:
        kind, build = "facility_location", sm.FacilityLocation.from_table
        keys = {"costs": True, "unserved": UNSERVED}
    forms = {"series": build(table, table["demand"], **keys)}
    forms["by client"] = build(table, dict(zip(clients, weights, strict=True)), **keys)
    keys["weights"] = "demand"
    forms |= {name: build(form(table), **keys) for name, form in FRAMES.items()}
    for suffix, write in TABLE_FILES.items():
        forms[suffix] = loaded(f"{kind}.from_table", "table", suffix, write, table, **keys)

    def truth(chosen):
        nearest = cost[:, chosen].min(axis=1)
        return weights @ (nearest <= 20 if covering else nearest)

    check(forms, items, truth, costs=not covering)


def great_circle(a, b):
    north, east, other_north, other_east = map(math.radians, (*a, *b))
    across = math.cos(north) * math.cos(other_north) * math.sin((east - other_east) / 2) ** 2
    return 2 * 6_371_008.8 * math.asin(math.sqrt(math.sin((north - other_north) / 2) ** 2 + across))


def write_geojson(frame, path):
    path.write_text(frame.to_json(drop_id=True))


PLACE = st.tuples(st.integers(-320, 320), st.integers(-720, 720), st.integers(1, 9))


@few
@given(st.lists(PLACE, min_size=3, max_size=5))
def test_points_on_the_globe(places):
    degrees, weights = np.array(places)[:, :2] / 4, np.array(places)[:, 2]
    lat, lon = degrees.T
    items = names("s", len(places))
    frame = pd.DataFrame({"Longitude": lon, "lat": lat, "name": items, "people": weights})
    geo = gpd.GeoDataFrame(
        frame[["name", "people"]], geometry=gpd.points_from_xy(lon, lat), crs=4326
    )
    keys = {"weights": "people", "metric": "haversine"}
    build, kind = sm.FacilityLocation.from_points, "facility_location.from_points"
    forms = {
        "mapping": build(dict(zip(items, degrees, strict=True)), None, weights, metric="haversine"),
        "geometry": build(geo.set_index("name"), weights="people"),
        "projected": build(geo.set_index("name").to_crs(3857), **keys),
        "geojson": loaded(kind, "points", "geojson", write_geojson, geo, **keys),
    }
    for name, form in FRAMES.items():
        points = form(frame)
        forms[name] = build(points.set_index("name") if hasattr(points, "iloc") else points, **keys)
    for suffix, write in TABLE_FILES.items():
        forms[suffix] = loaded(kind, "points", suffix, write, frame, **keys)
    metres = np.array([[great_circle(a, b) for b in degrees] for a in degrees])
    check(forms, items, lambda chosen: weights @ metres[:, chosen].min(axis=1), costs=True)


@few
@given(arrays(bool, (5, 5), fill=st.nothing()).filter(np.any), st.integers(0, 99))
def test_a_graph(adjacency, seed):
    items = names("n", 5)
    edges = [(items[i], items[j]) for i, j in np.argwhere(adjacency)]
    table = pd.DataFrame(edges, columns=["source", "target"])
    graph = nx.empty_graph(items, nx.DiGraph)
    graph.add_edges_from(edges)
    keys = {"probability": 0.5, "samples": 3, "seed": seed, "items": items}
    containers = {"list": edges, "sparse": sparse.csr_array(adjacency), "networkx": graph}
    containers |= {name: form(table) for name, form in FRAMES.items()}
    forms = {name: sm.Influence(data, **keys) for name, data in containers.items()}
    for suffix, write in TABLE_FILES.items():
        forms[suffix] = loaded("influence", "edges", suffix, write, table, **keys)
    cascades = [
        nx.restricted_view(graph, [], [edges[place] for place in np.flatnonzero(dead)])
        for dead in np.random.default_rng(seed).random((3, len(edges))) >= 0.5
    ]

    def truth(chosen):
        seeds = {items[place] for place in chosen}
        return np.mean([len(seeds.union(*(nx.descendants(c, s) for s in seeds))) for c in cascades])

    check(forms, items, truth)
