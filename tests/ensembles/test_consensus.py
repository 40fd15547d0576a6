"""The consensus keeps what is frequent enough, and invents nothing."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import nx_mec
from nx_mec import Ensemble, parse_graph


@pytest.mark.parametrize("weight", [0.1, 1e-15])
def test_a_light_graph_exceeds_the_threshold_0(weight):
    E = Ensemble([parse_graph("a; b; c"), parse_graph("a -> b <- c")], [1, weight])
    assert nx_mec.shd(E.consensus(0).graph, parse_graph("a -> b <- c")) == 0


@pytest.mark.parametrize("seed", range(12))
def test_a_consensus_invents_no_arc(seed):
    """The graphs lack one arc each of a cycle, and have some other arcs."""
    rng = np.random.RandomState(seed)
    n = rng.randint(4, 8)
    extra = np.triu(rng.rand(n, n) < 0.3, 2)
    extra[0, -1] = False
    dags = []
    for first in range(n):
        order = np.roll(range(n), -first).tolist()
        D = nx.path_graph(order, nx.DiGraph)
        D.add_edges_from(
            (u, v)
            for u, v in combinations(order, 2)
            if extra[u, v] and rng.rand() < 0.8
        )
        dags.append(D)
    summary = Ensemble(dags, rng.rand(n) + 1, dags="themselves").consensus()
    assert set(summary.graph.edges) <= {arc for D in dags for arc in D.edges}
    assert nx.is_directed_acyclic_graph(summary.graph)
    assert {kind for *_, kind in summary.changes} == {"removed"}
