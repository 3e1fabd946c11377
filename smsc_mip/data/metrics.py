"""Distances between points: SciPy's metrics, and the great circle."""

from typing import Any

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.data.matrices import LabelledMatrix
from smsc_mip.errors import InputError, unknown_name

EARTH_RADIUS = 6_371_008.8  # metres, the mean radius
#: The metrics that measure a length, in the unit of the coordinates.
LENGTHS = ("euclidean", "cityblock", "chebyshev", "minkowski", "haversine")
_ALIASES = {"manhattan": "cityblock", "l1": "cityblock", "l2": "euclidean", "matching": "hamming"}
_FEW_COLUMNS = 4  # `cdist` is slow on rows shorter than this, and every metric is symmetric
_NOT_METRICS = ("cdist", "pdist", "squareform", "directed_hausdorff", "is_valid", "num_obs")
#: The Minkowski norm with which each of these rises, so that a spatial tree can bound it.
_NORMS = {
    "euclidean": 2.0,
    "sqeuclidean": 2.0,
    "minkowski": 2.0,
    "haversine": 2.0,
    "cityblock": 1.0,
    "chebyshev": np.inf,
}


def metric_name(metric: Any) -> str | None:
    """The metric under SciPy's name for it."""
    from scipy.spatial import distance

    if metric is None:
        return None
    name = str(metric).lower()
    if name == "precomputed":
        raise InputError(
            'metric="precomputed" is not needed: give a matrix of distances to '
            "FacilityLocation.from_costs, or `distances <= radius` to Coverage"
        )
    known = [each for each in distance.__all__ if not each.startswith(_NOT_METRICS)]
    if name not in (known := [*known, *_ALIASES, "haversine"]):
        raise unknown_name("metric", metric, known)
    return _ALIASES.get(name, name)


class Metric:
    """The distances from clients to sites, which are the same in whatever blocks they are taken.

    `here` and `there` are the points as measured: for the great circle, on the unit sphere.
    """

    def __init__(self, name: str, clients: LabelledMatrix, sites: LabelledMatrix) -> None:
        self.name, self.clients, self.sites = name, clients, sites
        self.norm = _NORMS.get(name)
        self.here: Floats = _on_sphere(clients.values) if name == "haversine" else clients.values
        self.there: Floats = _on_sphere(sites.values) if name == "haversine" else sites.values
        if name == "cosine" and not (self.here.any(axis=1).all() and self.there.any(axis=1).all()):
            raise InputError(
                "the cosine distance is undefined for a point whose coordinates are all 0"
            )
        self._options = _fitted_options(name, self.here, self.there)

    def between(
        self, rows: Any = slice(None), columns: Any = slice(None), *, by_site: bool = False
    ) -> Floats:
        """The distances from some clients to some sites, each given by positions or a slice.

        `by_site` asks for column order.
        """
        from scipy.spatial.distance import cdist

        here, there = self.here[rows], self.there[columns]
        name = "euclidean" if self.name == "haversine" else self.name
        if by_site or len(there) < _FEW_COLUMNS:
            block: Floats = cdist(there, here, name, **self._options).T
        else:
            block = cdist(here, there, name, **self._options)
        if self.name == "haversine":  # from chords to arcs, in place
            block /= 2
            np.arcsin(np.minimum(block, 1.0, out=block), out=block)
            block *= 2 * EARTH_RADIUS
        if self.norm is None and (undefined := ~np.isfinite(block)).any():
            row, column = np.argwhere(undefined)[0]
            client = self.clients.rows[np.arange(len(self.here))[rows][row]]
            site = self.sites.rows[np.arange(len(self.there))[columns][column]]
            raise InputError(f"the {self.name} distance from {client!r} to {site!r} is undefined")
        return block if self.norm else np.maximum(block, 0.0, out=block)

    def in_norm(self, distance: float) -> float:
        """A length in `norm` that no pair within this distance exceeds."""
        if self.name == "haversine":
            return distance / EARTH_RADIUS  # the arc, which is longer than its chord
        return float(np.sqrt(distance)) if self.name == "sqeuclidean" else distance


def _on_sphere(degrees: Floats) -> Floats:
    lat, lon = np.radians(degrees).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _fitted_options(name: str, here: Floats, there: Floats) -> dict[str, Floats]:
    """What `cdist` would estimate from all the points, and must not estimate from a block."""
    if name not in ("seuclidean", "mahalanobis"):
        return {}
    both = np.vstack([here, there])
    if not np.ptp(both, axis=0).all():
        raise InputError(f"the {name} distance is undefined where a coordinate never varies")
    if name == "seuclidean":
        return {"V": np.var(both, axis=0, ddof=1)}
    if len(both) <= both.shape[1] or np.linalg.matrix_rank(np.corrcoef(both.T)) < both.shape[1]:
        raise InputError(
            "the mahalanobis distance is undefined, as the points' covariance is singular: "
            "there are too few points, or one coordinate follows from the others"
        )
    return {"VI": np.linalg.inv(np.atleast_2d(np.cov(both.T))).T.copy()}
