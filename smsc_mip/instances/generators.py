"""Seeded random objectives. The same arguments always give the same objective."""

import numpy as np
from scipy import sparse

from smsc_mip import limits
from smsc_mip.arguments import number, whole
from smsc_mip.arrays import Floats
from smsc_mip.data.cascades import require_samples_fit
from smsc_mip.objectives import (
    ConcaveOverModular,
    Coverage,
    FacilityLocation,
    Influence,
    ProbabilisticCoverage,
)

_DECAY = 8.0  # of attraction, or of the chance of detection, with distance in the unit square
_NEAR = 0.12  # the radius of the coverings that go with those

#: To draw more than this share of some numbers without replacement, NumPy lists them all.
_SHUFFLED_SHARE = 1 / 50


def uniform_benefits(clients: int, items: int, seed: int = 0) -> Floats:
    """The matrix behind `random_location`."""
    clients, items = whole(clients, "clients", 1), whole(items, "items", 1)
    limits.require_dense_fits(clients, items, "the benefit matrix")
    _require_sides_fit(clients, items)
    return _rng(seed).random((clients, items))


def random_location(clients: int, items: int, seed: int = 0) -> FacilityLocation:
    """Independent benefits, uniform from 0 to 1. The LP bound is weak on these."""
    return FacilityLocation(uniform_benefits(clients, items, seed))


def planar_location(clients: int, items: int, seed: int = 0) -> FacilityLocation:
    """Points uniform in the unit square, with distances as costs. The LP bound is strong."""
    rng = _rng(seed)
    clients, items = whole(clients, "clients", 1), whole(items, "items", 1)
    limits.require_dense_fits(clients, items, "the distance matrix")
    _require_sides_fit(clients, items)
    return FacilityLocation.from_points(rng.random((clients, 2)), rng.random((items, 2)))


def random_coverage(clients: int, items: int, seed: int = 0, *, density: float = 0.05) -> Coverage:
    """A share `density` of all pairs cover. Each client weighs a whole number from 1 to 100."""
    rng, shape = _rng(seed), (whole(clients, "clients", 1), whole(items, "items", 1))
    cells = shape[0] * shape[1]
    _require_sides_fit(*shape)
    count = round(number(density, "density", high=1) * cells)
    limits.require_at_most(count, limits.MAX_PAIRS, "the instance", "covering pairs")
    if count > cells * _SHUFFLED_SHARE:
        limits.require_at_most(cells, limits.MAX_PAIRS, "the instance", "pairs to draw from")
    pairs = rng.choice(cells, count, replace=False)
    incidence = sparse.csc_array((np.ones(len(pairs)), np.unravel_index(pairs, shape)), shape=shape)
    return Coverage(incidence, rng.integers(1, 101, clients))


def random_influence(
    nodes: int, seed: int = 0, *, degree: int = 3, probability: float = 0.1, samples: int = 100
) -> Influence:
    """Cascades on a graph with hubs: each node links to earlier ones, favouring the well linked."""
    rng, degree = _rng(seed), whole(degree, "degree", 1)
    nodes = whole(nodes, "nodes", 2)
    limits.require_at_most(nodes * degree, limits.MAX_LABELS, "the graph", "edges")
    require_samples_fit(whole(samples, "samples", 1), nodes * (1 + degree))
    ends = [0, 1]  # edge after edge, so that a node appears as often as it is linked
    for node in range(2, nodes):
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


def _require_sides_fit(clients: int, items: int) -> None:
    limits.require_at_most(clients, limits.MAX_ROWS, "the instance", "clients")
    limits.require_at_most(items, limits.MAX_LABELS, "the instance", "items")


def _rng(seed: int) -> np.random.Generator:
    return np.random.default_rng(whole(seed, "seed"))


def logit(seed: int = 0) -> tuple[ConcaveOverModular, Coverage]:
    """The market share of 400 customers against a rival, for 100 sites; and a covering of them."""
    rng = _rng(seed)
    distance = _distances(rng, 400, 100)
    loads = np.exp(-_DECAY * distance) / (0.5 + rng.random((400, 1)))
    return ConcaveOverModular(loads, "share"), Coverage(distance <= _NEAR)


def detection(seed: int = 0) -> tuple[ProbabilisticCoverage, Coverage]:
    """The expected number of 1,000 targets that 200 sensors detect; and a covering of them."""
    distance = _distances(_rng(seed), 1000, 200)
    chance = 0.9 * np.exp(-_DECAY * distance) * (distance < 0.2)
    return ProbabilisticCoverage(chance), Coverage(distance <= _NEAR)


def disc_coverage(clients: int, items: int, seed: int = 0, *, radius: float = 0.1) -> Coverage:
    """Discs in the unit square. Each client weighs a whole number from 1 to 100."""
    rng = _rng(seed)
    covers = _distances(rng, clients, items) <= number(radius, "radius")
    return Coverage(covers, rng.integers(1, 101, clients))


def _distances(rng: np.random.Generator, clients: int, items: int) -> Floats:
    """Between points that are uniform in the unit square."""
    limits.require_dense_fits(
        whole(clients, "clients", 1), 2 * whole(items, "items", 1), "the pairs"
    )
    here, there = rng.random((clients, 1, 2)), rng.random((items, 2))
    return np.asarray(np.linalg.norm(here - there, axis=2))
