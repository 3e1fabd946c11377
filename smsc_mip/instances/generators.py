"""Seeded random objectives. The same arguments always give the same objective."""

import numpy as np
from scipy import sparse

from smsc_mip.arguments import number, whole
from smsc_mip.arrays import Floats
from smsc_mip.limits import require_dense_fits
from smsc_mip.objectives import Coverage, FacilityLocation, Influence


def uniform_benefits(clients: int, items: int, seed: int = 0) -> Floats:
    """The matrix behind `random_location`."""
    require_dense_fits(whole(clients, "clients", 1), whole(items, "items", 1), "the benefit matrix")
    return _rng(seed).random((clients, items))


def random_location(clients: int, items: int, seed: int = 0) -> FacilityLocation:
    """Independent benefits, uniform from 0 to 1. The LP bound is weak on these."""
    return FacilityLocation(uniform_benefits(clients, items, seed))


def planar_location(clients: int, items: int, seed: int = 0) -> FacilityLocation:
    """Points uniform in the unit square, with distances as costs. The LP bound is strong."""
    rng = _rng(seed)
    points = rng.random((whole(clients, "clients", 1), 2))
    return FacilityLocation.from_points(points, rng.random((whole(items, "items", 1), 2)))


def random_coverage(clients: int, items: int, seed: int = 0, *, density: float = 0.05) -> Coverage:
    """A share `density` of all pairs cover. Each client weighs a whole number from 1 to 100."""
    rng, shape = _rng(seed), (whole(clients, "clients", 1), whole(items, "items", 1))
    cells = shape[0] * shape[1]
    pairs = rng.choice(cells, round(number(density, "density", high=1) * cells), replace=False)
    incidence = sparse.csc_array((np.ones(len(pairs)), np.unravel_index(pairs, shape)), shape=shape)
    return Coverage(incidence, rng.integers(1, 101, clients))


def random_influence(
    nodes: int, seed: int = 0, *, degree: int = 3, probability: float = 0.1, samples: int = 100
) -> Influence:
    """Cascades on a graph with hubs: each node links to earlier ones, favouring the well linked."""
    rng, degree = _rng(seed), whole(degree, "degree", 1)
    ends = [0, 1]  # edge after edge, so that a node appears as often as it is linked
    for node in range(2, whole(nodes, "nodes", 2)):
        for neighbour in sorted({ends[place] for place in rng.integers(len(ends), size=degree)}):
            ends += [neighbour, node]
    return Influence(
        np.reshape(ends, (-1, 2)).tolist(),
        probability,
        samples=samples,
        seed=int(rng.integers(2**32)),
        directed=False,
        items=range(nodes),
    )


def _rng(seed: int) -> np.random.Generator:
    return np.random.default_rng(whole(seed, "seed"))
