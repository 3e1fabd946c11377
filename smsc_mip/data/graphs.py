"""Edges with probabilities, from an edge list, a sparse adjacency matrix or a networkx graph."""

import sys
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from smsc_mip.arguments import bounded_list, number
from smsc_mip.arrays import Floats, Indices
from smsc_mip.data.containers import standardised
from smsc_mip.data.labels import positions_in
from smsc_mip.data.matrices import Entries, read_matrix
from smsc_mip.errors import InputError, warn

_ATTRIBUTES = ("probability", "p", "weight")
_AS_ADJACENCY = "For an adjacency matrix, pass scipy.sparse.csr_array(matrix)"


@dataclass(frozen=True)
class Graph:
    """`ends` has a row for each edge: the positions in `nodes` of its source and its target."""

    nodes: Sequence[Hashable]
    ends: Indices
    probability: Floats | float
    directed: bool


def read_graph(
    edges: Any, probability: float | None, directed: bool, items: Iterable[Hashable] | None
) -> Graph:
    """Check a graph. The edges keep their order, on which the sampled cascades depend."""
    if probability is not None:
        probability = number(probability, "probability", high=1)
    if sparse.issparse(edges):
        return _from_adjacency(edges, probability, directed, items)
    if (networkx := sys.modules.get("networkx")) and isinstance(edges, networkx.Graph):
        return _from_networkx(edges, probability, directed, items)
    table = _edge_table(edges, probability)
    if (probability is None) == (table.shape[1] == 2):
        raise InputError("edges need a probability in one way: for all, or in a third column")
    chances = _probabilities(table.iloc[:, 2:]) if probability is None else probability
    pairs = table.iloc[:, :2]
    cells = pairs.to_numpy(None if all(dtype.kind == "i" for dtype in pairs.dtypes) else object)
    ends, nodes = positions_in(cells.ravel(), items, "edges")
    return Graph(nodes, ends.reshape(-1, 2), chances, directed)


def _probabilities(column: pd.DataFrame) -> Floats:
    return read_matrix(column, "edges", entries="probability").dense()[:, 0]


def _edge_table(edges: Any, probability: float | None) -> pd.DataFrame:
    """The columns source, target and perhaps probability, in that order."""
    table = standardised(edges, "edges")
    if isinstance(table, str) or not isinstance(table, Iterable):
        raise InputError(
            "edges must be a DataFrame, a list of (source, target) pairs, a sparse adjacency "
            "matrix or a networkx graph"
        )
    tuples = False
    if isinstance(table, np.ndarray) and table.ndim == 2:
        table = pd.DataFrame(table)
    elif not isinstance(table, pd.DataFrame):
        rows = bounded_list(table, "edges", "rows")
        table, tuples = pd.DataFrame(rows, dtype=object), bool(rows) and isinstance(rows[0], tuple)
    named = {str(column).lower(): column for column in table.columns}
    if "source" in named and "target" in named:
        ends = [named["source"], named["target"]]
        others = list(table.columns.drop(ends))
        if "probability" in named:
            others = [named["probability"]]
        elif probability is not None:
            others = []
        table = table[[*ends, *others]]
    elif not tuples and _looks_like_adjacency(table):
        size = len(table)
        if size != (3 if probability is None else 2):
            raise InputError(f"edges is a {size} × {size} matrix, not a list. {_AS_ADJACENCY}")
        warn(
            f"edges looks like a {size} × {size} adjacency matrix, but is read as a list of "
            f"{size} edges. {_AS_ADJACENCY}; for a list, name the columns source and target"
        )
    if table.shape[1] not in (2, 3):
        advice = f". {_AS_ADJACENCY}" * (table.shape[0] == table.shape[1] > 3)
        raise InputError(
            f"edges needs the columns source, target and, optionally, probability{advice}"
        )
    assert isinstance(table, pd.DataFrame)
    return table


def _looks_like_adjacency(table: pd.DataFrame) -> bool:
    if table.shape not in ((2, 2), (3, 3)):
        return False
    cells = table.to_numpy(object).tolist()
    if cells in ([[0, 1], [1, 0]], [[1, 0], [0, 1]]):  # as a list, two nodes that link each other
        return False
    return all(
        isinstance(cell, int | float | np.number) and 0 <= cell <= 1
        for row in cells
        for cell in row
    )


def _from_adjacency(
    adjacency: Any, probability: float | None, directed: bool, items: Iterable[Hashable] | None
) -> Graph:
    """Entry (i, j) is an edge from i to j, and is its probability unless one is given for all."""
    entries: Entries = "probability" if probability is None else "nonnegative"
    matrix = read_matrix(adjacency, "edges", items, entries)
    if len(matrix.rows) != len(matrix.items):
        raise InputError(f"an adjacency matrix must be square, but edges is {adjacency.shape}")
    values = matrix.csc() if probability is None else matrix.csc().sign()
    if not directed:  # an edge that is stored both ways is still one edge, with one chance
        larger = values.maximum(values.T)
        if ((larger - values).multiply(values) != 0).nnz:
            raise InputError("with directed=False, an edge needs the same probability both ways")
        values = sparse.triu(larger)
    stored = values.tocsr().sorted_indices().tocoo()
    ends = np.column_stack([stored.row, stored.col]).astype(np.intp)
    return Graph(matrix.items, ends, stored.data if probability is None else probability, directed)


def _from_networkx(
    graph: Any, probability: float | None, directed: bool, items: Iterable[Hashable] | None
) -> Graph:
    edges = list(graph.edges(data=True))
    _, nodes = positions_in(list(graph), items, "the graph")
    ends, _ = positions_in([node for edge in edges for node in edge[:2]], nodes, "the graph")
    chances = _edge_attribute(edges) if probability is None else probability
    return Graph(nodes, ends.reshape(-1, 2), chances, directed and graph.is_directed())


def _edge_attribute(edges: list[tuple[Hashable, Hashable, dict[str, Any]]]) -> Floats:
    name = next((name for name in _ATTRIBUTES if any(name in own for *_, own in edges)), None)
    if name is None:
        raise InputError(
            'edges need a probability: give one for all, or each edge the attribute "probability"'
        )
    pairs = pd.Index([edge[:2] for edge in edges], tupleize_cols=False)
    return _probabilities(pd.DataFrame({name: [own.get(name) for *_, own in edges]}, pairs))
