"""The pairs within a radius, or among each client's nearest, without the whole distance matrix."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from smsc_mip import limits
from smsc_mip.arrays import Floats, Indices, Mask, Sparse, runs
from smsc_mip.data.metrics import Metric
from smsc_mip.errors import InputError

#: Distances held at once: 32 MB, and enough to hide the cost of a call.
_BLOCK_CELLS = 4_000_000
#: Clients that share one look-up of nearby sites. Fewer would pay more for calls than they save.
_LEAF_SIZE = 256
#: A great many clients share about so many look-ups, whose groups are then small enough on the map.
_LEAVES = 500
#: With fewer sites, or more axes, a tree rules out too little to pay for building it.
_TREE_MIN_SITES = 200
_TREE_MAX_AXES = 8
#: The tree looks this much further, relative to the coordinates, so rounding never loses a pair.
_SLACK = 1e-9
#: Clients from which the number of pairs is estimated, to within about a tenth.
_SAMPLE_SIZE = 200


def near_pairs(metric: Metric, reach: float, nearest: int) -> Sparse:
    """The distances within `reach` to each client's `nearest` sites and their ties, as CSC.

    A distance of 0 is stored.
    """
    shape = len(metric.here), len(metric.there)
    if shape[0] * shape[1] > limits.MAX_PAIRS:
        _require_few_pairs(_estimated_pairs(metric, reach, nearest))
    found, lengths, count = [], np.zeros(shape[0], dtype=np.intp), 0
    for clients, sites in _blocks(metric, reach, nearest):
        block = metric.between(clients, sites)
        row, column = np.divmod(np.flatnonzero(kept := _kept(block, reach, nearest)), len(sites))
        _require_few_pairs(count := count + len(row))
        lengths[clients] = np.bincount(row, minlength=len(clients))
        found.append((clients, sites.astype(np.int32)[column], block[kept]))
    starts = np.append(0, lengths.cumsum())
    columns, values = np.empty(count, dtype=np.int32), np.empty(count)
    while found:  # each part is let go once it is in its place, so no pair is held three times
        clients, own_columns, own_values = found.pop()
        places = runs(starts[clients], lengths[clients])
        columns[places], values[places] = own_columns, own_values
    return sparse.csr_array((values, columns, starts.astype(np.int32)), shape=shape).tocsc()


def _kept(block: Floats, reach: float, nearest: int) -> Mask:
    keep = block <= reach
    if nearest < block.shape[1]:
        keep &= block <= np.partition(block, nearest - 1, axis=1)[:, [nearest - 1]]
    return keep


def _estimated_pairs(metric: Metric, reach: float, nearest: int) -> int:
    clients, sites = len(metric.here), len(metric.there)
    sample = np.random.default_rng(0).choice(clients, min(clients, _SAMPLE_SIZE), replace=False)
    blocks = (metric.between(rows) for rows in _split(sample, sites))
    return sum(int(_kept(block, reach, nearest).sum()) for block in blocks) * clients // len(sample)


def _require_few_pairs(count: int) -> None:
    if count > limits.MAX_PAIRS:
        raise InputError(
            f"radius and neighbours keep about {count:,} pairs, over the limit of "
            f"{limits.MAX_PAIRS:,}. Use a smaller radius, fewer neighbours or fewer candidates"
        )


def _split(clients: Indices, sites: int) -> Iterator[Indices]:
    size = max(1, _BLOCK_CELLS // sites)
    return (clients[first : first + size] for first in range(0, len(clients), size))


def _blocks(metric: Metric, reach: float, nearest: int) -> Iterator[tuple[Indices, Indices]]:
    """Each client once, in groups, with every site that a client of the group may keep."""
    clients, (sites, axes) = len(metric.here), metric.there.shape
    if metric.norm is not None and sites >= _TREE_MIN_SITES and axes <= _TREE_MAX_AXES:
        groups = _nearby_groups(metric, metric.in_norm(reach), nearest)
    else:
        remedy = "Use fewer candidates, or a metric such as euclidean on a few coordinates."
        limits.require_at_most(
            clients * sites, limits.MAX_DISTANCES, "the search for near pairs", "distances", remedy
        )
        groups = iter([(np.arange(clients), np.arange(sites))])
    for group, near in groups:
        if len(near):
            yield from ((rows, near) for rows in _split(group, len(near)))


def _nearby_groups(metric: Metric, reach: float, nearest: int) -> Iterator[tuple[Indices, Indices]]:
    from scipy.spatial import cKDTree

    sites = cKDTree(metric.there)
    slack = _SLACK * max(np.abs(metric.here).max(), np.abs(metric.there).max())
    size = max(_LEAF_SIZE, len(metric.here) // _LEAVES)
    for group in _leaves(cKDTree(metric.here, size, balanced_tree=False, compact_nodes=False)):
        points = metric.here[group]
        centre = (points.min(axis=0) + points.max(axis=0)) / 2
        spread = np.linalg.norm(points - centre, metric.norm, axis=1).max()
        # By the triangle inequality, twice: for a client's own nearest, and back to the centre.
        furthest = reach
        if nearest < sites.n:
            furthest = min(reach, sites.query(centre, [nearest], p=metric.norm)[0][0] + spread)
        near = sites.query_ball_point(centre, furthest + spread + slack, p=metric.norm)
        yield group, np.array(near, dtype=np.intp)


def _leaves(tree: Any) -> Iterator[Indices]:
    nodes, order = [tree.tree], tree.indices
    while nodes:
        node = nodes.pop()
        if node.lesser is None:
            yield order[node.start_idx : node.end_idx]
        else:
            nodes += [node.greater, node.lesser]
