"""Sampled independent cascades, as matrices of which nodes reach which.

A large cascade has a hub, most often its giant strong component: all that lies before it reaches
all that lies behind. Those pairs are nearly all that there are, so they are not listed.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from smsc_mip import limits
from smsc_mip.arguments import whole
from smsc_mip.arrays import Floats, Indices, Mask, Sparse, indices
from smsc_mip.data.graphs import Graph
from smsc_mip.errors import InputError

#: Once the cascades so far fill this share of the limit, their rate foretells the total.
_FORECAST_SHARE = 0.05
#: Nodes from which the size of one cascade on a large graph is estimated.
_PROBES = 32
#: The largest of those are left out, so that a few hubs never get a small cascade refused.
_OUTLIERS = 4
#: The most entries of a product that are held while it is only counted.
_BLOCK_CELLS = 50_000_000
#: A hub becomes a term of its own, which costs some calls and a pass over the nodes whenever it is
#: evaluated. So it must spare this many pairs, and this many for each node.
_HUB_LEAST_PAIRS = 50_000
_HUB_PAIRS_PER_NODE = 5
_NODE = np.dtype(np.int32)
_Listing = tuple[tuple[bytes, int], ...]


@dataclass(frozen=True)
class Reach:
    """A row for each distinct set of nodes from which some node is reached, as a CSC array.

    `counts` says how many nodes are reached from just that set.
    """

    sources: Sparse
    counts: Floats


@dataclass(frozen=True)
class Downstream:
    """The nodes of one cascade that its hub reaches. That cascade was drawn `repeats` times.

    One row of `reach` lists the nodes with a path to the hub, and counts all the `size` nodes. The
    others leave out paths through the hub. So a set reaches the lesser of `size` and its rows' sum.
    """

    reach: Reach
    size: int
    repeats: int


def sample_cascades(graph: Graph, samples: int, seed: int) -> tuple[Reach, list[Downstream]]:
    """Who reaches whom, over all the samples. Large parts that lie behind a hub are kept apart."""
    rng, samples = np.random.default_rng(whole(seed, "seed")), whole(samples, "samples", 1)
    if not (n := len(graph.nodes)):
        raise InputError("the graph has no nodes")
    require_samples_fit(samples, n + len(graph.ends))
    common, behind_hubs, pairs = _Rows(), Counter[tuple[int, _Listing]](), 0
    for drawn in range(1, samples + 1):
        live = graph.ends[rng.random(len(graph.ends)) < graph.probability]
        reach, counts, behind = _ancestors(live, n, graph.directed)
        before = pairs
        if behind.any():
            rows = _Rows()
            held = rows.add(reach[behind], counts[behind])
            key = int(counts[behind].max()), tuple(rows.items())
            pairs += (held + n) * (key not in behind_hubs)
            behind_hubs[key] += 1
            reach, counts = reach[~behind], counts[~behind]
        pairs += common.add(reach, counts)
        if drawn > 1 and pairs > _FORECAST_SHARE * limits.MAX_PAIRS:
            growth = min(pairs - before, pairs // drawn)
            _require_few_pairs(pairs + growth * (samples - drawn))
    return _as_reach(tuple(common.items()), n), [
        Downstream(_as_reach(rows, n), size, repeats)
        for (size, rows), repeats in behind_hubs.items()
    ]


class _Rows(Counter[bytes]):
    """Sets of nodes, packed, with their counts."""

    def add(self, reach: Sparse, counts: Indices) -> int:
        """Count the rows of a CSR array, and say how many entries the new ones have."""
        packed, added = reach.indices.astype(_NODE).tobytes(), 0
        bounds = (reach.indptr.astype(np.intp) * _NODE.itemsize).tolist()
        for start, end, count in zip(bounds, bounds[1:], counts.tolist(), strict=False):
            row = packed[start:end]
            if row not in self:
                added += end - start
            self[row] += count
        return added // _NODE.itemsize


def _as_reach(rows: _Listing, n: int) -> Reach:
    members = np.frombuffer(b"".join(row for row, _ in rows), dtype=_NODE)
    lengths = indices(len(row) for row, _ in rows) // _NODE.itemsize
    starts = np.append(0, np.cumsum(lengths)).astype(_NODE)
    matrix = sparse.csr_array((np.ones(len(members), bool), members, starts), shape=(len(rows), n))
    return Reach(matrix.tocsc(), np.array([count for _, count in rows], dtype=float))


def require_samples_fit(samples: int, size: int) -> None:
    """Refuse too many cascades on a graph with `size` nodes and edges."""
    remedy, unit = "Use fewer samples.", "nodes and edges over all its samples"
    limits.require_at_most(samples, limits.MAX_SAMPLES, "Influence", "samples", remedy)
    limits.require_at_most(samples * size, limits.MAX_SAMPLED_SIZE, "Influence", unit, remedy)


def _require_few_pairs(count: int) -> None:
    if count > limits.MAX_PAIRS:
        raise InputError(
            f"the cascades hold about {count:,} pairs of a node and one that it reaches, over the "
            f"limit of {limits.MAX_PAIRS:,}. Use fewer samples or lower probabilities"
        )


def _ancestors(edges: Indices, n: int, directed: bool) -> tuple[Sparse, Indices, Mask]:
    """For each strong component, by its first node: the nodes with a path to it, and its size.

    Those that the mask marks lie behind a hub, and are as `Downstream` describes.
    """
    from scipy.sparse.csgraph import connected_components

    count, found = connected_components(_links(edges, n), directed, "strong")
    rank = np.argsort(np.argsort(np.unique(found, return_index=True)[1]))
    component = rank[found]
    sizes = np.bincount(component)
    starts = np.append(0, np.cumsum(sizes))
    order = np.argsort(component, kind="stable")
    members = sparse.csr_array((np.ones(n, bool), order, starts), shape=(count, n))
    between = component[edges]
    between = between[between[:, 0] != between[:, 1]]
    counts, behind = sizes.copy(), np.zeros(count, dtype=bool)
    if not len(between):
        return members, counts, behind
    if found_hub := _hub(between, sizes):
        hub, after = found_hub
        behind[after], counts[hub] = True, sizes[after].sum()
        between = between[between[:, 0] != hub]
    reach = _closure(_links(between[:, ::-1], count), sizes) @ members
    reach.sort_indices()
    return reach, counts, behind


def _hub(between: Indices, sizes: Indices) -> tuple[int, Indices] | None:
    """The component with most paths through it, and those that it reaches, if they are many."""
    from scipy.sparse.csgraph import breadth_first_order

    count, n = len(sizes), int(sizes.sum())
    worthwhile = max(_HUB_LEAST_PAIRS, _HUB_PAIRS_PER_NODE * n)
    if len(between) * n < worthwhile:
        return None
    leaving, entering = (np.bincount(ends, minlength=count) for ends in between.T)
    hub, links = int((leaving * (sizes + entering)).argmax()), _links(between, count)
    after, before = (
        breadth_first_order(own, hub, return_predecessors=False) for own in (links, links.T)
    )
    return (hub, after) if (len(after) - 1) * int(sizes[before].sum()) >= worthwhile else None


def _links(edges: Indices, n: int) -> Sparse:
    return sparse.csr_array((np.ones(len(edges), bool), (edges[:, 0], edges[:, 1])), shape=(n, n))


def _closure(links: Sparse, sizes: Indices) -> Sparse:
    """Row i lists the components that `links` leads to from i, itself included."""
    from scipy.sparse.csgraph import breadth_first_order

    count = len(sizes)
    if min(count, links.nnz + 1) * int(sizes.sum()) > limits.MAX_PAIRS:
        probes = np.random.default_rng(0).integers(count, size=_PROBES)
        reached = (breadth_first_order(links, probe, return_predecessors=False) for probe in probes)
        typical = sorted(int(sizes[each].sum()) for each in reached)[:-_OUTLIERS]
        _require_few_pairs(sum(typical) * count // _PROBES)
    reach, frontier, pairs = sparse.eye_array(count, dtype=bool, format="csr"), links, count
    while frontier.nnz:
        _require_few_pairs(pairs := pairs + int(sizes[frontier.indices].sum()))
        reach = reach + frontier
        frontier = _product(frontier, links) > reach
    return reach


def _product(left: Sparse, right: Sparse) -> Sparse:
    """`left @ right`. Where that might be over the limit, it is first counted in blocks of rows."""
    if np.diff(right.indptr)[left.indices].sum() > limits.MAX_PAIRS:
        size, pairs = max(1, _BLOCK_CELLS // right.shape[1]), 0
        for first in range(0, left.shape[0], size):
            _require_few_pairs(pairs := pairs + (left[first : first + size] @ right).nnz)
    return left @ right
