"""Which chosen item serves each client, for every structure that is made of rows."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Indices, parts_of
from smsc_mip.data.clients import Clients
from smsc_mip.data.metrics import Metric
from smsc_mip.data.neighbours import near_pairs
from smsc_mip.data.points import Places
from smsc_mip.structures import (
    Assignment,
    ConcaveOfSums,
    MaxOfRows,
    Outer,
    Savings,
    Structure,
    Sum,
    Term,
)
from smsc_mip.tools.explain.best_of_rows import NOBODY, Best, best_of

#: From so many chosen sites on, a spatial tree finds the nearest sooner than all distances do.
_MANY_SITES = 200
_CACHED_CELLS = 131_072  # keeps a block of distances in the processor's cache


@dataclass(frozen=True)
class Allocation:
    """An entry for each client of one term. A tie goes to the item that comes first."""

    clients: Clients
    chosen: Indices  # as the term's own objective numbers its items
    places: Indices  # of each client's item in `chosen`, or NOBODY
    values: Floats
    costs: Floats | None = None
    multiple: float = 1.0  # of the term, in the whole objective
    charged: bool = False  # does a client that is left out pay a cost?


def allocations(
    structure: Structure, chosen: Indices, multiple: float = 1.0
) -> tuple[list[Allocation], bool]:
    """Those of all terms that have clients, and whether their values make up the whole value."""
    if isinstance(structure, Sum):
        parts = [allocations(term, chosen, multiple * w) for w, term in structure.terms if w]
        whole = not structure.constant and all(whole for _, whole in parts)
        return [one for found, _ in parts for one in found], whole
    if isinstance(structure, Outer):
        return allocations(structure.inner, chosen, multiple)[0], False
    if isinstance(structure, Term) and (
        clients := getattr(structure.objective, "__clients__", None)
    ):
        own = chosen if structure.order is None else structure.order[chosen]
        if found := _allocation(structure.inner, clients, own):
            return [replace(found, multiple=multiple)], True
    return [], False


def _allocation(structure: Structure, clients: Clients, chosen: Indices) -> Allocation | None:
    if isinstance(structure, Savings):
        return _by_cost(structure, clients, chosen)
    if isinstance(structure, MaxOfRows):
        return _by_benefit(structure, clients, chosen)
    if isinstance(structure, ConcaveOfSums):
        places = best_of(structure.loads, chosen, 0.0).places
        return Allocation(clients, chosen, places, structure.row_values(structure.state(chosen)))
    if isinstance(structure, Assignment):
        return _by_matching(structure, clients, chosen)
    return None


def _by_cost(savings: Savings, clients: Clients, chosen: Indices) -> Allocation:
    best = best_of(savings.costs, chosen, -np.inf, sign=-1.0)
    costs = np.minimum(-best.scores, savings.unserved)
    places = np.where(-best.scores > savings.unserved, NOBODY, best.places)
    with np.errstate(over="ignore"):
        values = savings.weights * (savings.unserved - costs)
    return Allocation(clients, chosen, places, values, costs, charged=True)


def _by_benefit(structure: MaxOfRows, clients: Clients, chosen: Indices) -> Allocation:
    best = best_of(structure.benefits.matrix, chosen, 0.0)
    if clients.weightless is not None:
        best.places[clients.weights == 0] = best_of(clients.weightless, chosen, 0.0).places
    if clients.places is not None:
        nearest = _nearest(clients.places, chosen)
    elif clients.distances is not None:
        listed = best_of(clients.distances, chosen, -np.inf, sign=-1.0)
        added = (0, structure.rows - len(listed.places))  # the clients that only `weights` names
        nearest = Best(
            np.pad(listed.scores, added, constant_values=-np.inf), np.pad(listed.places, added)
        )
    else:
        return Allocation(clients, chosen, best.places, best.scores)
    # Where any chosen item covers a client, the nearest does.
    places = np.where(best.places == NOBODY, NOBODY, nearest.places)
    distances = np.where(np.isfinite(nearest.scores), -nearest.scores, np.nan)
    return Allocation(clients, chosen, places, best.scores, distances)


def _by_matching(structure: Assignment, clients: Clients, chosen: Indices) -> Allocation:
    items, rows = structure.match(chosen)
    values, places = np.zeros(len(clients.weights)), np.full(len(clients.weights), NOBODY)
    place_of = np.zeros(structure.n, dtype=np.intp)
    place_of[chosen] = np.arange(len(chosen))
    values[rows], places[rows] = structure.by_item[items, rows], place_of[items]
    return Allocation(clients, chosen, np.where(values > 0, places, NOBODY), values)


def _nearest(places: Places, chosen: Indices) -> Best:
    """Each client's nearest chosen site, with minus its distance as the score."""
    metric = Metric(places.metric, places.clients, places.sites)  # as fitted to all sites
    metric.there = metric.there[chosen]
    if len(chosen) >= _MANY_SITES:
        pairs = sparse.csc_array(near_pairs(metric, np.inf, 1))
        return best_of(pairs, np.arange(len(chosen)), -np.inf, sign=-1.0)
    best = Best.above(np.full(len(metric.here), -np.inf))
    for part in parts_of(len(metric.here), len(chosen), _CACHED_CELLS) if len(chosen) else ():
        block = metric.between(part)
        best.places[part] = nearest = block.argmin(axis=1)
        best.scores[part] = -block[np.arange(len(block)), nearest]
    return best
