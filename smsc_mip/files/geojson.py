"""GeoJSON points, as a table of their properties and coordinates."""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np

from smsc_mip.errors import InputError
from smsc_mip.files.grid import Column, Grid, require_cells
from smsc_mip.files.numerals import Stored
from smsc_mip.files.text import parsing, read_text, tidy

MAX_GEOJSON_BYTES = 1024**3  # some five million points; parsed, JSON takes several times its size
_COORDINATE = re.compile(r"[xyz]|lat(itude)?|lon(g(itude)?)?|lng", re.IGNORECASE)
_GEOGRAPHIC = re.compile(r"CRS:?8[34]$|\D4\d{3}$")  # EPSG numbers most such systems from 4000


def read_geojson(path: Path) -> Grid:
    text = read_text(path, limit=MAX_GEOJSON_BYTES)
    with parsing("GeoJSON file"):
        document = json.loads(text)
        kind = document.get("type") if isinstance(document, dict) else None
        if kind not in ("FeatureCollection", "Feature"):
            raise InputError("this is not GeoJSON with features; save a table as .csv")
        features = document["features"] if kind == "FeatureCollection" else [document]
        if not features:
            raise InputError("it has no features")
        points = np.array([_point(feature, n) for n, feature in enumerate(features, 1)], float)
        properties = [feature.get("properties") or {} for feature in features]
        # The geometry gives the points, whatever the properties say.
        keys = [
            k for k in {k: 0 for own in properties for k in own} if not _COORDINATE.fullmatch(k)
        ]
        require_cells(len(features) * (len(keys) + 2))
        table = {tidy(key): [own.get(key) for own in properties] for key in keys if tidy(key)}
        if "id" not in table and all("id" in feature for feature in features):
            table["id"] = [feature["id"] for feature in features]
        degrees = _in_degrees(document.get("crs"), points)
    x, y = (Column.of_numbers(axis.tolist()) for axis in points.T)
    columns = {"lat": y, "lon": x} if degrees else {"x": x, "y": y}
    columns |= {name: Column.of_texts(list(map(_text, cells))) for name, cells in table.items()}
    metric = "haversine" if degrees else None
    return Grid.of_columns(columns, list(columns.values()), "feature", metric=metric)


def _point(feature: dict[str, Any], number: int) -> list[float]:
    geometry = feature.get("geometry") or {}
    kind, place = geometry.get("type"), geometry.get("coordinates") or []
    if kind == "MultiPoint" and len(place) == 1:
        kind, place = "Point", place[0]
    if not place and kind in (None, "Point"):
        return [np.nan, np.nan]
    if kind != "Point":
        raise InputError(
            f"feature {number} is a {kind}, not a Point. Save a point for each, such as GeoPandas' "
            "representative_point()"
        )
    if len(place) < 2 or any(type(value) not in (int, float) for value in place[:2]):
        raise InputError(f"feature {number} has the coordinates {place!r:.60}, not two numbers")
    return list(place[:2])


def _in_degrees(crs: Any, points: Any) -> bool:
    """The standard has only longitude and latitude, but GDAL still writes other systems."""
    outside = (np.abs(points) > [360, 90]).any(axis=1)
    if crs:
        name = str(crs["properties"].get("name") or f"EPSG:{crs['properties']['code']}")
        if not outside.any() and not _GEOGRAPHIC.search(name):
            raise InputError(
                f"its coordinates in the system {name} may or may not be degrees; save it in "
                "EPSG:4326, or as a table with the columns x and y"
            )
        if not re.search(r"CRS:?84$|\D4326$", name):
            return not outside.any()
    if outside.any():
        raise InputError(
            f"feature {outside.argmax() + 1} lies at {points[outside.argmax()].tolist()}, which is "
            "no longitude and latitude, in that order; save it in EPSG:4326"
        )
    return True


def _text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case int() | float():
            return Stored.of(value) if value == value else ""
        case str():
            return tidy(value)
    return json.dumps(value, ensure_ascii=False)
