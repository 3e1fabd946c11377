"""Shorten each client's list of sites to those that it may really use.

Every site left out is taken to be as good as the best of them, the client's floor. No set is worth
less for that, so bounds on the shortened problem hold for the whole one.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from smsc_mip.arrays import Floats, Indices, parts_of
from smsc_mip.structures.base import Pause
from smsc_mip.structures.benefits import Benefits, DenseBenefits


class Shortlists(NamedTuple):
    """Each row's items from best to worst, laid out as in a CSR matrix. Ties keep their order."""

    starts: Indices
    items: NDArray[np.int32]
    values: Floats
    floors: Floats


def ranked_benefit(benefits: Benefits, chosen: Indices, rank: int, pause: Pause) -> Floats:
    """What each client gets from its `rank`-th best chosen item. Sparse rows are kept whole: 0."""
    if not isinstance(benefits, DenseBenefits) or len(chosen) < rank:
        return np.zeros(benefits.clients)
    leaders = np.zeros((rank, benefits.clients))
    for item in chosen.tolist():
        pause()
        entering = benefits.block(item)
        for leader in leaders:
            leader[:], entering = np.maximum(leader, entering), np.minimum(leader, entering)
    return np.asarray(leaders[-1])


def shortlists(benefits: Benefits, levels: Floats, pause: Pause) -> Shortlists:
    """The positive entries that reach their client's level."""
    if not isinstance(benefits, DenseBenefits):
        ranking = benefits.ranking()
        floors = np.zeros(benefits.clients)
        return Shortlists(ranking.starts, ranking.items.astype(np.int32), ranking.values, floors)
    return stacked(list(_by_blocks(benefits, np.maximum(levels, np.finfo(float).tiny), pause)))


def stacked(parts: Sequence[Shortlists]) -> Shortlists:
    if len(parts) == 1:
        return parts[0]
    lengths = np.concatenate([np.diff(part.starts) for part in parts])
    return Shortlists(
        np.append(0, lengths.cumsum()),
        np.concatenate([part.items for part in parts]),
        np.concatenate([part.values for part in parts]),
        np.concatenate([part.floors for part in parts]),
    )


def _by_blocks(benefits: DenseBenefits, levels: Floats, pause: Pause) -> Iterator[Shortlists]:
    for clients in parts_of(benefits.clients, benefits.n):
        pause()
        block = benefits.of_clients(clients)
        kept = block >= levels[clients, None]
        rows, items = np.divmod(np.flatnonzero(kept), benefits.n)
        values, starts = block[rows, items], np.searchsorted(rows, np.arange(len(block) + 1))
        block[rows, items] = 0.0
        # Sorting the rows of a padded table is several times quicker than sorting on two keys.
        lengths = np.diff(starts)
        filled = np.arange(lengths.max()) < lengths[:, None]
        table = np.full(filled.shape, np.inf)
        table[filled] = -values
        order = (np.argsort(table, axis=1, kind="stable") + starts[:-1, None])[filled]
        yield Shortlists(starts, items[order].astype(np.int32), values[order], block.max(axis=1))
