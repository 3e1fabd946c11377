"""OR-Library's p-median files (Beasley, 1985)."""

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats
from smsc_mip.errors import InputError
from smsc_mip.instances.lines import finite_numbers, numbered_words
from smsc_mip.limits import require_dense_fits
from smsc_mip.objectives.facility_location import CostSaving, FacilityLocation
from smsc_mip.output import StrPath


def load_pmedian(path: StrPath) -> tuple[CostSaving, int]:
    """The objective and p. Items are the file's node numbers, and `f.cost(S)` is the distance."""
    cost, p = read_pmedian(path)
    return FacilityLocation.from_costs(cost, items=range(1, len(cost) + 1)), p


def read_pmedian(path: StrPath) -> tuple[Floats, int]:
    """The shortest-path distances and p, from `n edges p` and then `i j cost` for each edge."""
    from scipy.sparse.csgraph import shortest_path

    lines = numbered_words(path)
    header = finite_numbers(lines[0], "nodes edges p", path)
    n, count, p = map(int, header)
    if [n, count, p] != header or not 1 <= p <= n:
        raise InputError(f"{path} must start with three whole numbers, with p from 1 to nodes")
    if len(lines) - 1 != count:
        raise InputError(f"{path} announces {count:,} edges but holds {len(lines) - 1:,}")
    require_dense_fits(n, n, f"the distance matrix of {path}")

    edges = {}  # of repeated edges, the last counts
    for line in lines[1:]:
        *ends, length = finite_numbers(line, "i j cost", path)
        if length < 0 or not all(end.is_integer() and 1 <= end <= n for end in ends):
            raise InputError(f"{path}, line {line[0]}: needs nodes from 1 to {n} and a cost ≥ 0")
        edges[min(ends) - 1, max(ends) - 1] = length
    pairs = np.array(list(edges), dtype=np.int32).reshape(-1, 2)
    graph = sparse.csr_array((list(edges.values()), tuple(pairs.T)), shape=(n, n))
    cost: Floats = shortest_path(graph, directed=False)
    if np.isinf(cost[0]).any():
        raise InputError(f"{path} has no path from node 1 to node {cost[0].argmax() + 1}")
    return cost, p


def read_optima(path: StrPath) -> dict[str, float]:
    """The published optima in `pmedopt.txt`, by instance name."""
    return {
        name: finite_numbers((place, rest), "optimum", path)[0]
        for place, (name, *rest) in numbered_words(path)[1:]
    }
