"""Influence spread under the independent cascade model."""

from collections.abc import Hashable, Iterable
from typing import Any

from smsc_mip.data.cascades import Reach, sample_cascades
from smsc_mip.data.graphs import read_graph
from smsc_mip.objectives.base import Structured
from smsc_mip.objectives.coverage import Coverage
from smsc_mip.structures import MaxOfRows, Outer, Structure, Sum
from smsc_mip.structures.benefits import weighted_benefits
from smsc_mip.structures.curves import cap_curve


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
        common, behind_hubs = sample_cascades(graph, samples, seed)
        terms: list[tuple[float, Structure]] = [
            (part.repeats / samples, Outer(_reached(part.reach), cap_curve(float(part.size))))
            for part in behind_hubs
        ]
        if len(common.counts):
            terms.append((1.0, _reached(common, samples)))
        Structured.__init__(self, graph.nodes, Sum(terms) if behind_hubs else terms[0][1])


def _reached(reach: Reach, samples: int = 1) -> MaxOfRows:
    return MaxOfRows(weighted_benefits(reach.sources, reach.counts / samples))
