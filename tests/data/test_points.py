"""Points: their columns, geometry, metric and radius."""

import geopandas as gpd
import numpy as np
import pandas as pd
import polars as pl
import pytest
from matplotlib.figure import Figure
from scipy.spatial.distance import cdist

import smsc_mip as sm
from smsc_mip.data import neighbours
from smsc_mip.data.distances import read_distances
from smsc_mip.plots import plot_sites

LAT, LON = [51.5074, 48.8566], [-0.1278, 2.3522]
LONDON_TO_PARIS = pytest.approx(343_556, rel=1e-4)
CITIES = pd.DataFrame({"lat": LAT, "lon": LON}, index=["London", "Paris"])
GEO = gpd.GeoDataFrame(
    {"people": [9, 2]}, CITIES.index, geometry=gpd.points_from_xy(LON, LAT), crs=4326
)
locate, cover = sm.FacilityLocation.from_points, sm.Coverage.from_points


def projected(crs, x, y):
    return gpd.GeoSeries(gpd.points_from_xy(x, y), crs=crs)


@pytest.mark.parametrize("lat", ["lat", "Latitude", "LAT "])
@pytest.mark.parametrize("lon", ["lon", "LNG", "Long", "longitude"])
def test_any_usual_pairing_is_degrees(lat, lon):
    points = pd.DataFrame({lon: LON, "remark": ["big", None], "people": [9, 2], lat: LAT})
    assert locate(points, metric="haversine").cost([0]) == LONDON_TO_PARIS
    with pytest.raises(sm.InputError, match="in degrees"):
        locate(points)


def test_longer_names_of_degrees():
    points = pd.DataFrame({"stop_lon": LON, "stopLat": LAT})
    assert locate(points, metric="haversine").cost([0]) == LONDON_TO_PARIS
    with pytest.warns(sm.InputWarning, match="look like degrees"):
        assert locate(points).cost([0]) == pytest.approx(3.63, abs=0.01)


def test_the_geometry_gives_the_points_and_the_crs_the_metric():
    stale = GEO.assign(x=[0, 1], y=[0, 1])
    for points in (GEO, GEO.geometry, stale):
        assert locate(points).cost(["London"]) == LONDON_TO_PARIS
    assert locate(GEO, weights="people").cost(["London"]) / 2 == LONDON_TO_PARIS
    assert locate(GEO.to_crs(32631)).cost(["London"]) == pytest.approx(343_556, rel=2e-3)
    assert locate(GEO.to_crs(3857), metric="haversine").cost(["London"]) == LONDON_TO_PARIS
    assert locate(projected(None, [0, 3], [0, 4])).cost([0]) == 5


@pytest.mark.parametrize("other", [GEO.to_crs(32631), CITIES[["lon", "lat"]]])
def test_two_tables_meet_in_one_crs(other):
    assert locate(GEO, other).cost(["London"]) == LONDON_TO_PARIS
    assert locate(other, GEO).cost(["London"]) == LONDON_TO_PARIS


def test_a_length_is_converted_to_the_unit_of_the_crs():
    feet = projected(2263, [1e6, 1e6 + 3000], [2e5, 2e5])
    assert [cover(feet, radius=r)([0]) for r in ("900 m", "1 km", 2999, 3000)] == [1, 2, 1, 2]


def test_a_distorting_projection_warns():
    with pytest.warns(sm.InputWarning, match=r"1\.5\d times"):
        locate(GEO.to_crs(3857))


def test_shapes_are_not_points():
    areas = GEO.to_crs(32631).buffer(10).to_frame("geometry")
    with pytest.raises(sm.InputError, match="Polygon in row 'London'"):
        locate(areas)
    assert locate(areas.assign(x=[0, 3], y=[0, 4])).cost(["London"]) == 5


@pytest.mark.parametrize(
    "points", [CITIES.assign(lat=[51.5, None]), GEO.set_geometry([GEO.geometry.iloc[0], None])]
)
def test_an_empty_coordinate_names_its_row(points):
    with pytest.raises(sm.InputError, match="in row 'Paris'") as caught:
        locate(points, metric="haversine")
    assert "zero" not in str(caught.value)


@pytest.mark.parametrize(
    ("radius", "metres"), [("2 km", 2000), ("500m", 500), ("1.5 Mi", 2414.016), ("1.001 km", 1001)]
)
def test_a_radius_with_a_unit(radius, metres):
    line = [[0, 0], [metres, 0], [metres + 0.001, 0]]
    assert cover(line, radius=radius)([0]) == 2
    assert locate(line, radius=radius).cost([0]) == 2 * metres


def test_a_unit_settles_the_metric_of_degrees():
    assert cover(CITIES, radius="344 km")(["Paris"]) == 2


@pytest.mark.parametrize("radius", ["2", "2 parsecs", "1,500 m", "-1 km", "1e999 m"])
def test_lengths_that_cannot_be_read(radius):
    with pytest.raises(sm.InputError, match="radius must be"):
        cover(CITIES, metric="haversine", radius=radius)


def test_a_unit_needs_distances_in_metres():
    for metric in ("euclidean", "cosine"):
        with pytest.raises(sm.InputError, match="not in metres"):
            cover(CITIES, metric=metric, radius="2 km")
    with pytest.warns(sm.InputWarning, match="to be in metres"):
        cover([[0, 0], [3, 4]], radius="2 km")


def test_nothing_in_reach():
    with pytest.warns(sm.InputWarning, match=r'nearest is 34355\d m away.*"2 km"'):
        assert cover(CITIES[:1], CITIES[1:], metric="haversine", radius=2)(["Paris"]) == 0
    with pytest.warns(sm.InputWarning, match="except at its own place"):
        assert cover(CITIES, metric="haversine", radius=2)(["Paris"]) == 1
    with pytest.warns(sm.InputWarning, match="nearest is 5 away"):
        assert locate([[0, 0]], [[3, 4]], radius=1).cost([0]) == 1


@pytest.mark.parametrize("radius", [None, "500 km"])
def test_swapped_degrees(radius):
    with pytest.warns(sm.InputWarning, match="swapped"):
        locate(CITIES, CITIES.set_axis(["lon", "lat"], axis=1), metric="haversine", radius=radius)
    with pytest.raises(sm.InputError, match=r"latitude 139.7 in row 0; are the two swapped"):
        locate([[139.7, 35.7]], metric="haversine", radius=radius)


def test_text_labels_the_rows_of_a_frame_without_an_index():
    columns = {"x": [0, 3], "y": [0, 4], "name": ["p", "q"], "remark": ["ok", "ok"], "n": [1, 7]}
    assert locate(pl.DataFrame(columns), weights="n").cost(["p"]) == 35
    assert locate(pd.DataFrame(columns), weights="n").cost([0]) == 35
    unnamed = pd.DataFrame({"east": [0, 3], "town": ["p", "q"], "north": [0, 4], "n": [1, 7]})
    assert locate(unnamed, unnamed[:1], weights="n").cost(["p"]) == 35
    assert locate(unnamed.drop(columns="n"), weights=unnamed["n"]).cost(["p"]) == 35
    with pytest.warns(sm.InputWarning, match="read as a coordinate"):
        locate(unnamed, weights=unnamed["n"])


@pytest.mark.parametrize(
    "metric",
    ["braycurtis", "canberra", "correlation", "cosine", "dice", "hamming", "jaccard", "yule",
     "jensenshannon", "mahalanobis", "minkowski", "rogerstanimoto", "russellrao", "seuclidean"],
)  # fmt: skip
def test_scipys_metrics_do_not_depend_on_the_blocks(metric, monkeypatch):
    monkeypatch.setattr(neighbours, "_BLOCK_CELLS", 10)
    here, there = np.split(np.random.default_rng(1).random((14, 8)), [9])
    if metric in ("dice", "hamming", "jaccard", "yule", "rogerstanimoto", "russellrao"):
        here, there = here.round(), there.round()
    expected = cdist(here, there, metric).min(axis=1).sum()
    for trimmed in ({}, {"neighbours": 2}):
        f = locate(here, there, metric=metric, **trimmed)
        assert f.cost(f.items) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("metric", "message"),
    [
        ("precomputed", "from_costs"),
        ("haming", "mean 'hamming'"),
        ("correlation", "from 0 to 0 is undefined"),
        ("mahalanobis", "singular"),
    ],
)
def test_metrics_that_cannot_be_used(metric, message):
    with pytest.raises(sm.InputError, match=message):
        locate([[1, 1], [2, 2], [4, 4]], metric=metric)


@pytest.mark.parametrize(
    ("metric", "radius"),
    [("euclidean", 5), ("sqeuclidean", 25), ("cityblock", 4), ("chebyshev", 3), ("haversine", 5e5)],
)
@pytest.mark.parametrize(("within", "nearest"), [(True, None), (False, 3), (True, 3)])
def test_the_tree_keeps_exactly_the_pairs_of_the_full_matrix(metric, radius, within, nearest):
    here, there = np.split(np.random.default_rng(2).integers(-40, 40, (2300, 2)), [2000])  # ties
    full = read_distances(here, there, metric, None, None).matrix.values
    keep = full <= (radius if within else np.inf)
    if nearest:
        keep &= full <= np.sort(full, axis=1)[:, [nearest - 1]]
    near = read_distances(here, there, metric, radius if within else None, nearest).matrix.values
    stored = near.tocsr().tocoo()
    assert np.array_equal([stored.row, stored.col], keep.nonzero())
    assert np.array_equal(stored.data, full[keep])


def test_a_coordinate_cannot_be_taken_away_as_the_weights():
    with pytest.raises(sm.InputError, match="'x' of points is a coordinate"):
        locate(pd.DataFrame({"x": [0, 3], "y": [0, 4]}), weights="x")


def test_a_geometry_is_mapped_with_longitude_across():
    candidates = plot_sites(GEO, ["Paris"], ax=Figure().subplots()).lines[0]
    assert candidates.get_xydata().tolist() == np.column_stack([LON, LAT]).tolist()


@pytest.mark.parametrize(("shift", "marked"), [(0, False), (0.5, True)])
def test_candidates_are_marked_unless_they_are_the_clients_own_places(shift, marked):
    towns = pd.DataFrame({"x": [0.0, 3, 10], "y": [0.0, 4, 0]}, index=["Ash", "Bay", "Cove"])
    ax = plot_sites(towns + shift, ["Bay"], clients=towns, ax=Figure().subplots())
    assert ("candidate" in [line.get_label() for line in ax.lines]) == marked
