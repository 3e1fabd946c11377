"""TSPLIB files: the nodes' coordinates or, where it lists them, their distances."""

import re
from pathlib import Path

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.files.grid import Column, Grid, require_cells
from smsc_mip.files.text import parsing, read_text, warn_of_file

_METRICS = {
    "EUC_2D": "euclidean", "EUC_3D": "euclidean", "CEIL_2D": "euclidean", "ATT": "euclidean",
    "MAN_2D": "cityblock", "MAN_3D": "cityblock", "MAX_2D": "chebyshev", "MAX_3D": "chebyshev",
    "GEO": "haversine",
}  # fmt: skip
# Whether a format runs through the upper triangle row by row, and how far from the diagonal.
_TRIANGLES = {
    "UPPER_ROW": (True, 1), "LOWER_COL": (True, 1),
    "UPPER_DIAG_ROW": (True, 0), "LOWER_DIAG_COL": (True, 0),
    "LOWER_ROW": (False, 1), "UPPER_COL": (False, 1),
    "LOWER_DIAG_ROW": (False, 0), "UPPER_DIAG_COL": (False, 0),
}  # fmt: skip


def read_tsplib(path: Path) -> Grid:
    nodes, names, values, metric = parse_tsplib(read_text(path))
    columns = [Column.of_texts(nodes), *map(Column.of_numbers, values.T)]
    return Grid.of_columns(["node", *names], columns, "node", index=True, metric=metric)


def parse_tsplib(text: str) -> tuple[list[str], list[str], Floats, str]:
    """The nodes, the names of their coordinates or distances, those numbers, and the metric."""
    start, *rest = re.split(r"(?m)^[ \t]*([A-Z_]+_SECTION|EOF)\b[ \t]*:?", text)
    sections = dict(zip(rest[::2], rest[1::2], strict=True))
    keys = dict(re.findall(r"(?m)^[ \t]*([A-Z_]+)[ \t]*:[ \t]*(\S+)", start))
    kind = keys.get("EDGE_WEIGHT_TYPE", "EUC_2D")
    section = "EDGE_WEIGHT_SECTION" if kind == "EXPLICIT" else "NODE_COORD_SECTION"
    if section not in sections or not re.fullmatch(r"[1-9]\d{0,17}", keys.get("DIMENSION", "")):
        raise InputError(f"a TSPLIB file needs a DIMENSION and a {section}")
    n = int(keys["DIMENSION"])
    require_cells(n * (n if kind == "EXPLICIT" else 3))
    with parsing("TSPLIB file"):
        if kind == "EXPLICIT":
            values = np.array(sections[section].split(), dtype=float)
            matrix = _distances(values, n, keys.get("EDGE_WEIGHT_FORMAT", "FULL_MATRIX"))
            nodes = [str(node) for node in range(1, n + 1)]
            return nodes, nodes, matrix, "precomputed"
        if kind not in _METRICS:
            raise unknown_name("EDGE_WEIGHT_TYPE", kind, [*_METRICS, "EXPLICIT"])
        axes = ["lat", "lon"] if kind == "GEO" else ["x", "y", "z"][: 2 + kind.endswith("3D")]
        rows = [line.split() for line in sections[section].split("\n") if line.strip()]
        if len(rows) != n:
            raise InputError(f"it lists {len(rows):,} nodes, but its DIMENSION is {n:,}")
        if wrong := next((row for row in rows if len(row) != len(axes) + 1), None):
            raise InputError(f"the line {' '.join(wrong)!r} is not a node and {len(axes)} numbers")
        points = np.array([row[1:] for row in rows], dtype=float)
    if kind == "GEO":  # 38.24 is 38 degrees and 24 minutes
        points = np.trunc(points) + (points - np.trunc(points)) * 100 / 60
    if kind == "ATT":
        warn_of_file("its distances are read as Euclidean; for TSPLIB's ATT, divide by sqrt(10)")
    return [row[0] for row in rows], axes, points, _METRICS[kind]


def _distances(values: Floats, n: int, layout: str) -> Floats:
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        raise unknown_name("EDGE_WEIGHT_FORMAT", layout, [*_TRIANGLES, "FULL_MATRIX"])
    upper, offset = _TRIANGLES.get(layout, (False, -n))
    listed = np.tri(n, k=-offset, dtype=bool)
    listed = listed.T if upper else listed
    if len(values) != listed.sum():
        raise InputError(f"it lists {len(values):,} distances, not the {listed.sum():,} it needs")
    matrix = np.zeros((n, n))
    matrix[listed] = values
    return np.where(listed, matrix, matrix.T)
