"""Sampled independent cascades, as a matrix of which nodes reach which."""

from collections import Counter

import numpy as np
from scipy import sparse

from smsc_mip import limits
from smsc_mip.arguments import whole
from smsc_mip.arrays import Floats, Indices, Sparse, indices
from smsc_mip.data.graphs import Graph
from smsc_mip.data.matrices import LabelledMatrix
from smsc_mip.errors import InputError

#: Once the cascades so far fill this share of the limit, their rate foretells the total.
_FORECAST_SHARE = 0.05
#: Nodes from which the size of one cascade on a large graph is estimated.
_PROBES = 32
#: The largest of those are left out, so that a few hubs never get a small cascade refused.
_OUTLIERS = 4
#: The most entries of a product that are held while it is only counted.
_BLOCK_CELLS = 50_000_000
_NODE = np.dtype(np.int32)


def sample_cascades(graph: Graph, samples: int, seed: int) -> tuple[LabelledMatrix, Floats]:
    """A row for each distinct set of nodes from which some node is reached, and the rows' weights.

    A weight is the mean number of nodes in a cascade that are reached from just that set.
    """
    rng, samples = np.random.default_rng(whole(seed, "seed")), whole(samples, "samples", 1)
    if not (n := len(graph.nodes)):
        raise InputError("the graph has no nodes")
    require_samples_fit(samples, n + len(graph.ends))
    counts: Counter[bytes] = Counter()
    pairs = 0
    for drawn in range(1, samples + 1):
        live = graph.ends[rng.random(len(graph.ends)) < graph.probability]
        reach, sizes = _ancestors(live, n, graph.directed)
        packed = reach.indices.astype(_NODE).tobytes()
        bounds = (reach.indptr.astype(np.intp) * _NODE.itemsize).tolist()
        before = pairs
        for start, end, count in zip(bounds, bounds[1:], sizes.tolist(), strict=False):
            row = packed[start:end]
            if row not in counts:
                pairs += (end - start) // _NODE.itemsize
            counts[row] += count
        if drawn > 1 and pairs > _FORECAST_SHARE * limits.MAX_PAIRS:
            growth = min(pairs - before, pairs // drawn)
            _require_few_pairs(pairs + growth * (samples - drawn))
    members = np.frombuffer(b"".join(counts), dtype=_NODE)
    starts = np.append(0, np.cumsum(indices(map(len, counts)) // _NODE.itemsize)).astype(_NODE)
    rows = sparse.csr_array((np.ones(len(members), bool), members, starts), shape=(len(counts), n))
    matrix = LabelledMatrix(rows.tocsc().astype(float), range(len(counts)), graph.nodes, "edges")
    return matrix, indices(counts.values()) / samples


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


def _ancestors(edges: Indices, n: int, directed: bool) -> tuple[Sparse, Indices]:
    """For each strong component, by its first node: the nodes with a path to it, and its size."""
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
    if not len(between):
        return members, sizes
    reach = _closure(_links(between[:, ::-1], count), sizes) @ members
    reach.sort_indices()
    return reach, sizes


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
