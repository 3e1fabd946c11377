"""What a map shows, as plain arrays, and a sample of it that is small enough to draw."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from smsc_mip.arrays import Floats, Indices, indices, others
from smsc_mip.data.axes import named_axes
from smsc_mip.data.metrics import LENGTHS
from smsc_mip.tools.explain.allocation import Allocation
from smsc_mip.tools.explain.best_of_rows import NOBODY

#: More dots than these hide each other, and make a page slow.
_MOST_CLIENTS = 4000
_MOST_CANDIDATES = 500
#: However small their share, so many of the clients who are left out are drawn.
_LEAST_LEFT_OUT = 500


@dataclass(frozen=True, kw_only=True)
class MapPoints:
    """Points are rows of across and up: longitude and latitude, if they are in `degrees`."""

    axes: tuple[str, str]
    degrees: bool
    chosen: Floats
    names: Sequence[Hashable]  # of the chosen sites
    candidates: Floats
    clients: Floats = field(default_factory=lambda: np.zeros((0, 2)))
    weights: Floats = field(default_factory=lambda: np.zeros(0))
    served_by: Indices | None = None  # each client's row of `chosen`, or NOBODY
    radius: float | None = None  # of a site's reach: in metres on the globe

    def thinned(self) -> MapPoints:
        """A fixed random sample, in which the heavier a client is, the likelier it is kept."""
        rng, count = np.random.default_rng(0), len(self.clients)
        sites = np.sort(rng.permutation(len(self.candidates))[:_MOST_CANDIDATES])
        sample = replace(self, candidates=self.candidates[sites])
        if count <= _MOST_CLIENTS:
            return sample
        heaviest = self.weights.max() or 1.0
        turns = rng.exponential(size=count) / np.maximum(self.weights / heaviest, 1e-100)
        if self.served_by is not None:
            left_out = np.flatnonzero(self.served_by == NOBODY)
            turns[left_out[np.argsort(turns[left_out])[:_LEAST_LEFT_OUT]]] = -1.0
        kept = np.sort(np.argpartition(turns, _MOST_CLIENTS)[:_MOST_CLIENTS])
        served_by = None if self.served_by is None else self.served_by[kept]
        return replace(
            sample, clients=self.clients[kept], weights=self.weights[kept], served_by=served_by
        )


def points_of(terms: Sequence[Allocation], names: Sequence[Hashable]) -> MapPoints | None:
    """The map of the first term that was built from points on a plane or on the globe."""
    for term in terms:
        if (places := term.clients.places) is None or places.metric not in (
            *LENGTHS,
            "sqeuclidean",
        ):
            continue
        columns = list(places.clients.items)
        axes, degrees = named_axes(columns)
        if places.metric == "haversine":
            axes, degrees = columns, True
        if not axes and len(columns) != 2:
            continue
        order = indices(map(columns.index, axes[::-1] if degrees else (axes or columns)[:2]))
        sites, flat = places.sites.values[:, order], not degrees and len(columns) == 2
        round_reach = places.metric == "haversine" or (places.metric == "euclidean" and flat)
        return MapPoints(
            axes=("longitude", "latitude") if degrees else axis_names([columns[c] for c in order]),
            degrees=degrees,
            chosen=sites[term.chosen],
            names=names,
            candidates=sites[others(term.chosen, len(sites))],
            clients=places.clients.values[:, order],
            weights=term.clients.weights,
            served_by=term.places,
            radius=term.clients.radius if round_reach else None,
        )
    return None


def axis_names(columns: Sequence[Hashable]) -> tuple[str, str]:
    return ("x", "y") if list(columns) == [0, 1] else (str(columns[0]), str(columns[1]))
