"""Maximal covering location files (Máximo, Cordeau and Nascimento, 2023)."""

import numpy as np
from scipy import sparse

from smsc_mip.arguments import number
from smsc_mip.arrays import Floats, Sparse
from smsc_mip.errors import InputError
from smsc_mip.instances.lines import Line, finite_numbers, numbered_words
from smsc_mip.objectives import Coverage
from smsc_mip.output import StrPath

_EARTH_RADIUS = 6_378_100.0  # metres: the figure behind the published optima
_BLOCK_CELLS = 1_000_000


def load_mclp(path: StrPath, radius: float = 400.0) -> Coverage:
    """The demand within `radius` metres of a chosen point. Items count the points from 0."""
    return Coverage(*read_mclp(path, radius))


def read_mclp(path: StrPath, radius: float = 400.0) -> tuple[Sparse, Floats]:
    """Which points cover which, by the spherical law of cosines, and each point's demand."""
    radius, lines = number(radius, "radius"), numbered_words(path)
    points = _section(lines, "NODE_COORD_SECTION", "latitude longitude", path)
    demand = _section(lines, "DEMAND_SECTION", "demand", path)[:, 0]
    if len(points) != len(demand):
        raise InputError(f"{path} has {len(points):,} points but {len(demand):,} demands")

    lat, lon = np.radians(points).T
    size, blocks = max(1, _BLOCK_CELLS // len(points)), []
    for first in range(0, len(points), size):
        rows = slice(first, first + size)
        cosine = np.outer(np.cos(lat[rows]), np.cos(lat)) * np.cos(lon[rows, None] - lon)
        cosine += np.outer(np.sin(lat[rows]), np.sin(lat))
        np.fill_diagonal(cosine[:, rows], 1.0)  # rounding must not part a point from itself
        blocks.append(sparse.coo_array(_EARTH_RADIUS * np.arccos(cosine.clip(-1, 1)) <= radius))
    return sparse.vstack(blocks, format="csc", dtype=float), demand


def _section(lines: list[Line], title: str, layout: str, path: StrPath) -> Floats:
    """The numbers between a title and the next title or EOF."""
    rows, inside = [], False
    for place, words in lines:
        if words[0] == "EOF" or words[0].endswith("_SECTION"):
            inside = words[0] == title
        elif inside:
            rows.append(finite_numbers((place, words), layout, path))
    if not rows:
        raise InputError(f"{path} has no {title}")
    return np.array(rows)
