"""Facility location and coverage: an estimate per client, or the plain assignment model."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pyomo.core import Any as AnyIndex
from pyomo.core import Binary, Block, ConstraintList, Var
from scipy import sparse

from smsc_mip.arrays import Floats, Indices, Mask, Sparse, column_entries, runs, sum_by
from smsc_mip.formulations.expressions import add_variables, dot, total
from smsc_mip.formulations.registry import MOST_ESTIMATES, Cuts, Formulation
from smsc_mip.structures import MaxOfRows
from smsc_mip.structures.benefits import Ranking

_GROUPS = 300


def decomposed(f: MaxOfRows, block: Any, x: Sequence[Any]) -> Formulation:
    """A client to whom all its items are worth the same gets one exact row. The rest get cuts."""
    ranking = f.benefits.ranking()
    firsts, ends, flat = _clients(ranking)
    best = ranking.values[firsts]

    alone = ends - firsts == 1
    shared = flat & ~alone
    block.covered = Var(range(shared.sum()), domain=Binary)
    covered = list(block.covered.values())
    block.cover = ConstraintList()
    for share, first, end in zip(covered, firsts[shared], ends[shared], strict=True):
        block.cover.add(share <= total(x[item] for item in ranking.items[first:end].tolist()))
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


def compact(f: MaxOfRows, block: Any, x: Sequence[Any]) -> Formulation:
    """A variable for each pair of client and item: exact, and large."""
    ranking = f.benefits.ranking()
    firsts, ends, flat = _clients(ranking)
    if flat.all():
        return decomposed(f, block, x)
    block.client, everyone = Block(AnyIndex), []
    block.once, block.open = ConstraintList(), ConstraintList()
    for client, (first, end) in enumerate(zip(firsts, ends, strict=True)):
        serves = add_variables(block.client[client], "serves", np.ones(end - first))
        block.once.add(total(serves) <= 1)
        for pair, item in zip(serves, ranking.items[first:end].tolist(), strict=True):
            block.open.add(pair <= x[item])
        everyone += serves
    return Formulation(dot(ranking.values, everyone))


def _clients(ranking: Ranking) -> tuple[Indices, Indices, Mask]:
    """For each client with any benefit: where its entries start and end, and if all are equal."""
    starts = np.unique(ranking.starts)
    firsts, ends = starts[:-1], starts[1:]
    return firsts, ends, ranking.values[firsts] == ranking.values[ends - 1]
