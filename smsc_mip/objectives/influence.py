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
    """The mean number of a graph's nodes that the chosen nodes reach, themselves included.

    This is the independent cascade model. In each cascade, every edge passes influence on with its
    own probability. The cascades are drawn once, when the objective is built. So bounds hold for
    that sample, and not for the expectation that it estimates.

    Args:
        edges: The graph. It is a table or list of edges with the columns source, target and
            probability, or a sparse adjacency matrix, or a networkx graph.
        probability: One probability for all the edges, which then need none of their own.
        samples: How many cascades to draw.
        seed: The seed from which they are drawn.
        directed: False lets each edge work in both directions, with one draw for both.
        items: The labels of all the nodes. By default they are those of the graph.

    Raises:
        InputError: The graph cannot be read, or a probability is missing or not from 0 to 1.

    Examples:
        >>> f = sm.Influence([("a", "b"), ("b", "c")], probability=1.0)
        >>> f(["a"]), f(["b"])
        (3.0, 2.0)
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
