"""Influence spread under the independent cascade model."""

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from smsc_mip.arguments import number, whole
from smsc_mip.arrays import Floats, Indices, Sparse, indices
from smsc_mip.errors import InputError
from smsc_mip.objectives.builders import positions_in
from smsc_mip.objectives.coverage import Coverage
from smsc_mip.objectives.data import Matrix, read_matrix


class Influence(Coverage):
    """The mean number of nodes reached from the chosen ones, over sampled cascades.

    `edges` has the columns source, target and, unless `probability` gives one for all, each
    edge's probability. Bounds hold for the sample, not for the expectation that it estimates.
    """

    def __init__(
        self,
        edges: Any,
        probability: float | None = None,
        *,
        samples: int = 100,
        seed: int = 0,
        directed: bool = True,
        items: Iterable[Hashable] | None = None,
    ) -> None:
        table = _edge_table(edges)
        chances = _chances(table, probability)
        ends, nodes = positions_in(table.iloc[:, :2].astype(object).to_numpy().flat, items, "edges")
        rng, samples = np.random.default_rng(whole(seed, "seed")), whole(samples, "samples", 1)
        # A row per distinct set of nodes from which some node is reached, weighted by its count.
        counts: Counter[bytes] = Counter()
        for _ in range(samples):
            live = ends.reshape(-1, 2)[rng.random(len(table)) < chances]
            reach = _ancestors(live if directed else np.vstack([live, live[:, ::-1]]), len(nodes))
            rows = np.split(reach.indices.astype(np.intp), reach.indptr[1:-1])
            counts.update(row.tobytes() for row in rows)
        members = np.frombuffer(b"".join(counts), dtype=np.intp)
        starts = np.append(0, np.cumsum(indices(map(len, counts)) // members.itemsize))
        shape = (len(counts), len(nodes))
        incidence = sparse.csr_array((np.ones(len(members)), members, starts), shape=shape).tocsc()
        weights = indices(counts.values()) / samples
        super().__init__(Matrix(incidence, range(len(counts)), nodes, "edges"), weights)


def _edge_table(edges: Any) -> pd.DataFrame:
    if isinstance(edges, str) or not isinstance(edges, Iterable):
        raise InputError("edges must be a DataFrame or a list of (source, target) pairs")
    table = edges if isinstance(edges, pd.DataFrame) else pd.DataFrame(list(edges), dtype=object)
    if {"source", "target"} <= set(table.columns):
        table = table[["source", "target", *table.columns.drop(["source", "target"])]]
    if table.shape[1] not in (2, 3):
        raise InputError("edges needs the columns source, target and, optionally, probability")
    return table


def _chances(table: pd.DataFrame, probability: float | None) -> Floats | float:
    if (probability is None) == (table.shape[1] == 2):
        raise InputError("edges need a probability in one way: for all, or in a third column")
    if probability is not None:
        return number(probability, "probability", high=1)
    return read_matrix(table.iloc[:, 2:], "edges", entries="probability").dense()[:, 0]


def _ancestors(edges: Indices, n: int) -> Sparse:
    """Row v lists the nodes with a path to v, itself included."""
    back = sparse.csr_array((np.ones(len(edges), bool), (edges[:, 1], edges[:, 0])), shape=(n, n))
    reach = frontier = sparse.eye_array(n, dtype=bool, format="csr")
    while frontier.nnz:
        frontier = (frontier @ back) > reach
        reach = reach + frontier
    reach.sort_indices()
    return reach
