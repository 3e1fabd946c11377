"""Facility location and coverage: an estimate per client, or the plain assignment model."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pyomo.core import Binary, ConstraintList, Var
from scipy import sparse

from smsc_mip.arrays import Floats, Indices, Mask, Sparse, column_entries, runs, sum_by
from smsc_mip.formulations.expressions import (
    ItemVariables,
    add_rows,
    add_set,
    add_variables,
    dot,
    total,
)
from smsc_mip.formulations.registry import MOST_ESTIMATES, Cuts, Formulation
from smsc_mip.structures import MaxOfRows
from smsc_mip.structures.benefits import Ranking

_GROUPS = 300


def decomposed(f: MaxOfRows, block: Any, x: ItemVariables) -> Formulation:
    """A client to whom all its items are worth the same gets one exact row. The rest get cuts."""
    ranking = f.benefits.ranking()
    firsts, ends, flat = _clients(ranking)
    best = ranking.values[firsts]
    if x.labelled:
        return _client_by_client(ranking, block, x)

    alone = ends - firsts == 1
    shared = flat & ~alone
    block.covered = Var(range(shared.sum()), domain=Binary)
    covered = list(block.covered.values())
    block.cover = ConstraintList()
    for share, count in zip(
        covered, _coverers(ranking, firsts[shared], ends[shared], x), strict=True
    ):
        block.cover.add(share <= count)
    groups = _grouping(ranking.items[firsts[~flat]])
    benefit = add_variables(block, "benefit", groups @ best[~flat])
    own = sum_by(ranking.items[firsts[alone]], best[alone], len(x))
    value = dot([*own, *best[shared], *np.ones(len(benefit))], [*x, *covered, *benefit])
    if not benefit:
        return Formulation(value)
    each = LevelCuts(ranking, firsts[~flat], ends[~flat], len(x))

    def summed(point: Floats, estimates: Floats) -> Cuts:
        cuts = each(point, np.full(groups.shape[1], np.inf))
        return Cuts(np.arange(len(benefit)), groups @ cuts.constants, groups @ cuts.slopes)

    return Formulation(value, benefit, each if len(benefit) == groups.shape[1] else summed)


def _client_by_client(ranking: Ranking, block: Any, x: ItemVariables) -> Formulation:
    """For a reader, every client has a variable of its own, and all are of one kind."""
    firsts, ends, flat = _clients(ranking)
    clients = add_set(block, "clients", x.clients(np.flatnonzero(np.diff(ranking.starts))))
    if not flat.all():
        benefit = add_variables(block, "benefit", ranking.values[firsts], clients)
        return Formulation(total(benefit), benefit, LevelCuts(ranking, firsts, ends, len(x)))
    covered = add_variables(block, "covered", np.ones(len(firsts)), clients)
    counts = zip(covered, _coverers(ranking, firsts, ends, x), strict=True)
    add_rows(block, "cover", clients, (share <= count for share, count in counts))
    return Formulation(dot(ranking.values[firsts], covered))


def _grouping(favourites: Indices) -> Sparse:
    """Which clients share an estimate. Many are grouped, by their best item, to keep LPs small."""
    count = len(favourites)
    group = np.arange(count)
    if count > MOST_ESTIMATES:
        group = np.argsort(np.argsort(favourites, kind="stable")) * _GROUPS // count
    shape = (group.max(initial=-1) + 1, count)
    return sparse.csr_array((np.ones(count), (group, np.arange(count))), shape=shape)


class LevelCuts:
    """For any level t, a client's benefit is at most t + Σ max(0, w_j − t)·x_j.

    The deepest cut takes t where x, summed in order of falling w, reaches 1.
    """

    def __init__(self, ranking: Ranking, firsts: Indices, ends: Indices, n: int) -> None:
        lengths = ends - firsts
        everyone = lengths.sum() == len(ranking.items)
        kept = slice(None) if everyone else runs(firsts, lengths)
        self.items, self.values = ranking.items[kept], ranking.values[kept]
        self.starts = np.append(0, lengths.cumsum())
        self.clients = np.repeat(np.arange(len(lengths)), lengths)
        #: For each item, its places in the ranking. Sorted, they run client by client, best first.
        places = (np.arange(len(self.items)), self.items, self.starts)
        self.places = sparse.csr_array(places, shape=(len(lengths), n)).tocsc()

    def __call__(self, x: Floats, estimates: Floats) -> Cuts:
        count = len(estimates)
        places = column_entries(self.places, np.flatnonzero(x > 1e-10))[2].astype(np.intp)
        places.sort()
        clients, shares = self.clients[places], x[self.items[places]]
        totals = sum_by(clients, shares, count)
        summed = shares.cumsum() - (totals.cumsum() - totals)[clients]
        full = summed >= 1 - 1e-7
        reached = full.copy()
        reached[1:] &= ~full[:-1] | (clients[1:] != clients[:-1])
        stops, levels = self.starts[1:].copy(), np.zeros(count)
        stops[clients[reached]] = places[reached]
        levels[clients[reached]] = self.values[places[reached]]

        above = np.maximum(0.0, self.values[places] - levels[clients])
        cut = np.flatnonzero(levels + sum_by(clients, above * shares, count) < estimates)
        lengths = stops[cut] - self.starts[cut]
        entries = runs(self.starts[cut], lengths)
        slopes = self.values[entries] - np.repeat(levels[cut], lengths)
        rows = (slopes, self.items[entries], np.append(0, lengths.cumsum()))
        return Cuts(cut, levels[cut], sparse.csr_array(rows, shape=(len(cut), len(x))))


def compact(f: MaxOfRows, block: Any, x: ItemVariables) -> Formulation:
    """A variable for each pair of client and item: exact, and large."""
    ranking = f.benefits.ranking()
    firsts, ends, flat = _clients(ranking)
    if flat.all():
        return decomposed(f, block, x)
    rows = np.repeat(np.arange(f.rows), np.diff(ranking.starts))
    clients = add_set(block, "clients", x.clients(rows[firsts]))
    listed = list(zip(x.clients(rows), x.items(ranking.items), strict=True))
    x.run.check()
    pairs = add_set(block, "pairs", listed)
    x.run.check()
    serves = add_variables(block, "serves", np.ones(len(rows)), pairs)
    shares = (total(serves[first:end]) for first, end in zip(firsts, ends, strict=True))
    add_rows(block, "once", clients, (share <= 1 for share in shares))
    servers = zip(serves, ranking.items.tolist(), strict=True)
    add_rows(block, "if_chosen", pairs, (pair <= x[item] for pair, item in servers))
    return Formulation(dot(ranking.values, serves))


def _coverers(ranking: Ranking, firsts: Indices, ends: Indices, x: ItemVariables) -> Iterator[Any]:
    """For each of some clients, how many of its items are chosen."""
    for first, end in zip(firsts, ends, strict=True):
        yield total(x[item] for item in ranking.items[first:end].tolist())


def _clients(ranking: Ranking) -> tuple[Indices, Indices, Mask]:
    """For each client with any benefit: where its entries start and end, and if all are equal."""
    starts = np.unique(ranking.starts)
    firsts, ends = starts[:-1], starts[1:]
    return firsts, ends, ranking.values[firsts] == ranking.values[ends - 1]
