"""The same points, in each format and each order of columns."""

import bz2
import gzip
import json
import lzma
import math
import sys
import tracemalloc
import zipfile
from itertools import permutations

import pandas as pd
import pytest

from smsc_mip import limits
from smsc_mip.errors import InputError, InputWarning
from smsc_mip.files import grid, read_table, text

TOWNS = pd.DataFrame(
    {"name": ["007", "NA", "c"], "x": [0, 3, 6], "y": [0, 4, 8], "people": [5, 1, 2]}
)
CSV = TOWNS.to_csv(index=False)
DEGREE = 111_195  # metres along a meridian


def median(points, more=""):
    return f'[f]\ntype = "facility_location.from_points"\npoints = "{points}"\n{more}'


def weighted(name):
    return median(name, f'weights = {{ file = "{name}", columns = "people" }}')


def assert_the_towns(f):
    assert {town: f.cost([town]) for town in f.items} == {"007": 25, "NA": 35, "c": 55}


@pytest.mark.parametrize("order", list(permutations(TOWNS)), ids=",".join)
def test_the_one_text_column_labels_the_rows(load, order):
    assert_the_towns(load(weighted("p.csv"), p_csv=TOWNS[list(order)].to_csv(index=False)).f)


@pytest.mark.parametrize("remarks", [["", "new", ""], ["ok"] * 3, ["a", "b, c", "see 2"]])
@pytest.mark.parametrize("place", [1, 4])
def test_remarks_beside_named_columns_are_ignored(load, remarks, place):
    towns = TOWNS[["x", "y", "name", "people"]].rename(columns={"name": "town"})
    towns.insert(place, "Remarks", remarks)
    assert_the_towns(load(weighted("p.csv"), p_csv=towns.to_csv(index=False)).f)


def test_rising_numbers_in_the_first_column_stay_the_labels_with_a_warning(load):
    with pytest.warns(InputWarning, match='index = "town"'):
        f = load(median("p.csv"), p_csv="zip,x,y,town\n10,0,0,a\n25,3,4,b\n").f
    assert f.items == ("10", "25")


def test_a_first_column_that_alone_can_label_the_rows_may_also_weigh_them(load):
    f = load(weighted("p.csv"), p_csv="people,x,y\n1,0,0\n2,3,4\n").f
    assert {site: f.cost([site]) for site in f.items} == {"1": 10, "2": 5}


def zipped(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("export/p.csv", CSV)


WRITERS = {
    "p.csv.gz": lambda path: path.write_bytes(gzip.compress(CSV.encode())),
    "p.CSV.bz2": lambda path: path.write_bytes(bz2.compress(CSV.encode("utf-16"))),
    "p.tsv.xz": lambda path: path.write_bytes(lzma.compress(CSV.replace(",", "\t").encode())),
    "p.zip": zipped,
    "p.parquet": TOWNS.to_parquet,
    "indexed.parquet": TOWNS.set_index("name").to_parquet,
    "shuffled.parquet": TOWNS.iloc[[2, 0, 1], ::-1].to_parquet,
    "p.xlsx": lambda path: TOWNS.to_excel(path, index=False),
}


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_gives_the_points(load, tmp_path, name):
    WRITERS[name](tmp_path / name)
    assert_the_towns(load(weighted(name)).f)


def test_a_parquet_matrix_needs_no_labels_and_keeps_every_digit(tmp_path):
    frame = pd.DataFrame({"a": [1.234, 1 / 3], "b": [4.21, 2.0]})
    frame.to_parquet(tmp_path / "m.parquet")
    assert read_table(tmp_path / "m.parquet").to_dict() == frame.to_dict()


def test_a_missing_library_is_named(tmp_path, monkeypatch):
    TOWNS.to_parquet(tmp_path / "p.parquet")
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    with pytest.raises(InputError, match="pip install pyarrow"):
        read_table(tmp_path / "p.parquet")


def test_the_unpacked_size_is_limited(tmp_path, monkeypatch):
    content = ("r,a\n" + "x,1\n" * 1000).encode()
    (tmp_path / "t.csv.gz").write_bytes(gzip.compress(content))
    monkeypatch.setattr(text, "_CHUNK_BYTES", 100)
    assert len(read_table(tmp_path / "t.csv.gz")) == 1000
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 1000)
    with pytest.raises(InputError, match="over the limit of 1,000 bytes"):
        read_table(tmp_path / "t.csv.gz")


def test_too_many_cells_are_refused_before_the_file_is_held(tmp_path, monkeypatch):
    (tmp_path / "t.csv").write_bytes(b"r;a\n" + b"x;1\n" * 2_000_000)
    monkeypatch.setattr(text, "_CHUNK_BYTES", 1000)
    monkeypatch.setattr(grid, "MAX_TABLE_CELLS", 3_000_000)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="over the limit of 3,000,000 cells"):
            read_table(tmp_path / "t.csv")
        assert tracemalloc.get_traced_memory()[1] < 1_000_000
    finally:
        tracemalloc.stop()


def test_a_parquet_file_s_cells_are_limited(tmp_path, monkeypatch):
    TOWNS.to_parquet(tmp_path / "p.parquet")
    monkeypatch.setattr(grid, "MAX_TABLE_CELLS", 11)
    with pytest.raises(InputError, match="over the limit of 11 cells"):
        read_table(tmp_path / "p.parquet")


def test_a_compressed_file_cut_short_is_refused(tmp_path):
    (tmp_path / "p.csv.gz").write_bytes(gzip.compress(CSV.encode())[:-12])
    with pytest.raises(InputError, match=r"not a readable \.gz"):
        read_table(tmp_path / "p.csv.gz")


def geojson(geometries, **more):
    properties = [{"kind": "town", "x": 9, "people": 5, "name": "a"}, {"people": 2, "name": "b"}]
    features = [
        {"type": "Feature", "properties": own, "geometry": geometry}
        for own, geometry in zip(properties, geometries, strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **more})


def point(*coordinates):
    return {"type": "Point", "coordinates": coordinates}


def test_geojson_is_longitude_then_latitude_on_the_globe(load):
    f = load(weighted("p.geojson"), p_geojson=geojson([point(100, 60, 12), point(100, 61)])).f
    assert [f.cost(["a"]), f.cost(["b"])] == pytest.approx([2 * DEGREE, 5 * DEGREE], rel=1e-5)


def test_projected_geojson_is_a_plane(load):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::27700"}}
    content = geojson([point(530_000, 180_000), point(530_300, 180_400)], crs=crs)
    assert load(median("p.geojson"), p_geojson=content).f.cost(["a"]) == 500


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ({"type": "Polygon", "coordinates": [[]]}, "feature 2 is a Polygon"),
        (None, "feature 2, column 'lat', of 'b', is empty"),
        (point(60, 100), "feature 2 .* no longitude and latitude"),
        (point("1", "2"), "not two numbers"),
    ],
)
def test_a_feature_that_is_no_point_is_named(load, second, message):
    with pytest.raises(InputError, match=message):
        load(median("p.geojson"), p_geojson=geojson([point(0, 0), second]))


def tsplib(kind, body, n=2):
    return f"NAME : t\nCOMMENT : a, b\nDIMENSION: {n}\nEDGE_WEIGHT_TYPE : {kind}\n{body}EOF\n"


NODES = "NODE_COORD_SECTION\n 1 0 0\n2  3.0e+00 4\n"


@pytest.mark.parametrize(
    ("kind", "body", "distance"),
    [
        ("EUC_2D", NODES, 5),
        ("MAN_2D", NODES, 7),
        ("MAX_2D", NODES, 4),
        ("EUC_3D", "NODE_COORD_SECTION\n1 0 0 0\n2 1 2 2\n", 3),
        ("GEO", "NODE_COORD_SECTION\n1 -0.30 7\n2 1.30 7\n", 2 * DEGREE),
    ],
)
def test_tsplib_points_have_the_file_s_metric(load, kind, body, distance):
    f = load(median("p.tsp"), p_tsp=tsplib(kind, body)).f
    assert f.cost(["1"]) == pytest.approx(distance, rel=1e-5)


@pytest.mark.parametrize(
    ("layout", "values"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0"),
        ("UPPER_ROW", "1 2 3\n4 5\n6"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_tsplib_distances_are_a_cost_matrix(load, layout, values):
    content = tsplib(
        "EXPLICIT", f"EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{values}\n", 4
    )
    f = load('[f]\ntype = "facility_location.from_costs"\ncost = "p.tsp"', p_tsp=content).f
    assert [f.cost([node]) for node in "1234"] == [6, 10, 12, 14]
    with pytest.raises(InputError, match="from_costs"):
        load(median("p.tsp"))


def test_a_tsplib_file_cut_short_is_refused(load):
    with pytest.raises(InputError, match="lists 2 nodes, but its DIMENSION is 3"):
        load(median("p.tsp"), p_tsp=tsplib("EUC_2D", NODES, 3))


def test_a_real_tsplib_file(data_dir):
    frame = read_table(data_dir / "tsplib" / "rl1304.tsp")
    assert frame.shape == (1304, 2)
    assert math.dist(frame.loc["1"], frame.loc["2"]) == 440


@pytest.mark.parametrize("cell", ["", "n/a"])
def test_an_empty_latitude_names_the_row_and_invents_no_place(load, tmp_path, cell):
    keys, content = 'metric = "haversine"', f"town,lat,lon\na,50,8\nb,{cell},9\n"
    for read in (
        lambda: load(median("p.csv", keys), p_csv=content),
        lambda: read_table(tmp_path / "p.csv"),
    ):
        with pytest.raises(
            InputError, match=r"line 3, column 'lat', of 'b'.*skip = \[3\]"
        ) as error:
            read()
        advice = str(error.value).rpartition("p.csv")[2]
        assert not any(word in advice for word in ("zero", "interpolate", "missing"))


def test_a_made_up_coordinate_warns(load):
    keys = median("p.csv").replace('"p.csv"', '{ file = "p.csv", empty = "zero" }')
    with pytest.warns(InputWarning, match="line 3, column 'x', of 'b', is empty"):
        assert load(keys, p_csv="town,x,y\na,3,4\nb,,0\n").f.cost(["a"]) == 5


def test_a_shapefile_says_how_to_bring_it_in(load, tmp_path):
    with zipfile.ZipFile(tmp_path / "p.zip", "w") as archive:
        for suffix in "dbf", "shp", "shx":
            archive.writestr(f"p.{suffix}", "")
    for name in "p.shp", "p.zip":
        with pytest.raises(InputError, match=r"geopandas\.read_file.*GeoJSON"):
            load(median(name), p_shp="\0")
