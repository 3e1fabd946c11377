"""Which reader a table's file name calls for."""

from pathlib import Path

from smsc_mip.errors import InputError
from smsc_mip.files.delimited import read_delimited
from smsc_mip.files.geojson import read_geojson
from smsc_mip.files.grid import Grid
from smsc_mip.files.matrices import ARRAY_SUFFIXES
from smsc_mip.files.options import Content, TableOptions
from smsc_mip.files.parquet import read_parquet
from smsc_mip.files.text import format_of
from smsc_mip.files.tsplib import read_tsplib
from smsc_mip.files.workbook import read_workbook

_SELF_DESCRIBING = {
    ".parquet": read_parquet,
    ".pq": read_parquet,
    ".geojson": read_geojson,
    ".json": read_geojson,
    ".tsp": read_tsplib,
}
_GEOGRAPHIC = (".shp", ".shx", ".dbf", ".gpkg", ".kml", ".kmz", ".fgb")
_UNREAD = (".xls", ".xlsb", ".ods", ".numbers", ".feather", ".arrow", ".tar", ".7z", ".zst")
_TEXT = (".csv", ".tsv", ".txt", ".dat", ".gz", ".bz2", ".xz", ".zip")
_WORKBOOK = (".xlsx", ".xlsm")
#: The suffixes that show a name to be a file's.
SUFFIXES = (*_TEXT, *_WORKBOOK, *_SELF_DESCRIBING, *ARRAY_SUFFIXES, *_GEOGRAPHIC, *_UNREAD)


def read_grid(path: Path, options: TableOptions, content: Content) -> Grid:
    suffix = format_of(path)
    if suffix in _GEOGRAPHIC:
        raise InputError(
            f"shapefiles and other GIS layers ({suffix}) are not read directly. In Python, pass "
            f'geopandas.read_file("{path.name}") as the points; for a problem file, export the '
            "layer as GeoJSON, from QGIS or with: "
            f'ogr2ogr -t_srs EPSG:4326 points.geojson "{path.name}"'
        )
    if suffix in _UNREAD:
        raise InputError(f"{suffix} files are not read; save the table as .csv, .xlsx or .parquet")
    if suffix in ARRAY_SUFFIXES:
        raise InputError(f"a {suffix} file holds a bare matrix, but this takes a table, as in .csv")
    if suffix in (*_WORKBOOK, ".parquet", ".pq") and suffix != path.suffix.lower():
        raise InputError(f"unpack the {suffix} file first")
    if suffix in _SELF_DESCRIBING:
        return _SELF_DESCRIBING[suffix](path)
    if suffix in _WORKBOOK:
        return read_workbook(path, options)
    return read_delimited(path, options, content)
