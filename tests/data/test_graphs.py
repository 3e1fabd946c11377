"""Graphs for Influence."""

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

import smsc_mip as sm

EDGES = [(0, 1, 0.5), (0, 2, 0.2), (1, 2, 0.9), (2, 3, 0.4)]
FRAME = pd.DataFrame(EDGES, columns=["source", "target", "probability"])
ADJACENCY = sparse.coo_array((FRAME.probability, (FRAME.source, FRAME.target)), shape=(4, 4))


def spreads(edges, *arguments, **more):
    f = sm.Influence(edges, *arguments, samples=20, seed=3, **more)
    return {node: f([node]) for node in f.items}


def graph(kind, attribute):
    made = kind()
    made.add_weighted_edges_from(EDGES, attribute)
    return made


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize(
    "edges",
    [
        np.array(EDGES),
        FRAME.assign(remark="seen").iloc[:, ::-1],
        pl.from_pandas(FRAME),
        ADJACENCY,
        sparse.csc_matrix(ADJACENCY),
        graph(nx.DiGraph, "probability"),
        graph(nx.MultiDiGraph, "weight"),
    ],
)
def test_one_graph_has_one_sample(edges, directed):
    assert spreads(edges, directed=directed) == spreads(EDGES, directed=directed)


def test_an_undirected_edge_has_one_chance():
    expected = spreads(EDGES, directed=False)
    assert spreads(graph(nx.Graph, "p")) == expected
    assert spreads(ADJACENCY + ADJACENCY.T, directed=False) == expected
    with pytest.raises(sm.InputError, match="same probability both ways"):
        spreads(ADJACENCY + ADJACENCY.T / 2, directed=False)


def test_one_probability_for_all_edges():
    expected = spreads([edge[:2] for edge in EDGES], 0.3)
    assert spreads(7 * ADJACENCY, 0.3) == spreads(graph(nx.DiGraph, "weight"), 0.3) == expected
    with pytest.raises(sm.InputError, match="need a probability"):
        spreads(nx.path_graph(3))


def test_nodes_keep_their_labels_even_without_edges():
    grid = nx.grid_2d_graph(1, 2)
    grid.add_node("alone")
    assert spreads(grid, 1) == pytest.approx({(0, 0): 2, (0, 1): 2, "alone": 1})
    assert spreads(ADJACENCY, 1, items=[*"abcd"]) == pytest.approx({"a": 4, "b": 3, "c": 2, "d": 1})


@pytest.mark.parametrize("form", [np.array, list, pd.DataFrame])
def test_a_dense_adjacency_matrix_is_not_an_edge_list(form):
    with pytest.warns(sm.InputWarning, match=r"adjacency matrix.*csr_array"):
        assert sm.Influence(form([[0, 1, 0], [0, 0, 1], [1, 0, 0]])).items == (0, 1)
    with pytest.raises(sm.InputError, match="csr_array"):
        sm.Influence(form(np.eye(4).tolist()))
    assert sm.Influence(form([[0, 1, 0.5], [1, 2, 0.5], [2, 0, 0.5]])).items == (0, 1, 2)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_a_seed_draws_one_number_for_each_edge_in_turn(seed, directed):
    edges = np.random.default_rng(seed).integers(12, size=(30, 2))
    f = sm.Influence(edges, 0.4, samples=5, seed=seed, directed=directed, items=range(12))
    reached = np.zeros(12)
    for live in np.random.default_rng(seed).random((5, 30)) < 0.4:
        cascade = nx.empty_graph(12, nx.DiGraph if directed else nx.Graph)
        cascade.add_edges_from(edges[live].tolist())
        reach = [nx.descendants(cascade, node) | {node} for node in range(12)]
        reached += [len(each | reach[0]) for each in reach]
    assert [f({0, node}) for node in range(12)] == pytest.approx(reached / 5)
