"""Influence spread under the independent cascade model."""

from collections.abc import Hashable, Iterable
from typing import Any

from smsc_mip.data.cascades import sample_cascades
from smsc_mip.data.graphs import read_graph
from smsc_mip.objectives.coverage import Coverage


class Influence(Coverage):
    """The mean number of nodes reached from the chosen ones, over sampled cascades.

    `edges` has the columns source, target and, unless `probability` gives one for all, each
    edge's probability; or it is a sparse adjacency matrix or a networkx graph. Bounds hold for the
    sample, not for the expectation that it estimates.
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
        graph = read_graph(edges, probability, directed, items)
        super().__init__(*sample_cascades(graph, samples, seed))
