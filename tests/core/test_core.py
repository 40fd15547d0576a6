from itertools import combinations

import brute
import graphs
import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from nx_mec import clique_tree, core, generators


def test_chordality_of_every_graph_of_up_to_seven_nodes():
    for G in nx.graph_atlas_g():
        cycle = core.chordless_cycle(len(G), G.edges)
        assert core.is_chordal(len(G), G.edges) == (cycle is None) == nx.is_chordal(G)
        assert cycle is None or brute.is_chordless_cycle(G, cycle)


@given(graphs.seeded(graphs.random_chordal, [1, 5, 30]))
def test_clique_tree(G):
    cliques, parents = core.clique_tree(len(G), G.edges)
    assert sorted(map(sorted, cliques)) == sorted(map(sorted, nx.find_cliques(G)))
    tree = nx.empty_graph(len(cliques))
    tree.add_edges_from((k, p) for k, p in enumerate(parents) if p is not None)
    assert nx.is_forest(tree)
    assert parents.count(None) == nx.number_connected_components(G)
    for v in G:
        assert nx.is_connected(tree.subgraph(k for k in tree if v in cliques[k]))


def is_perfect_elimination_order(G, order):
    later = ([w for w in order[i:] if w in G[v]] for i, v in enumerate(order))
    return sorted(order) == sorted(G) and all(
        G.has_edge(*pair) for nodes in later for pair in combinations(nodes, 2)
    )


def test_elimination_order_of_every_chordal_graph_of_up_to_seven_nodes():
    for G in filter(nx.is_chordal, nx.graph_atlas_g()):
        order = core.clique_tree(len(G), G.edges).elimination_order()
        assert is_perfect_elimination_order(G, order)


@given(graphs.seeded(graphs.random_chordal, [5, 30]))
def test_elimination_order_with_labels(G):
    G = nx.relabel_nodes(G, str)
    assert is_perfect_elimination_order(G, clique_tree(G).elimination_order())


@given(graphs.seeded(graphs.random_chordal, range(1, 8)))
def test_amos(G):
    def directed(order):
        return frozenset(
            e for e in brute.arcs_of(G) if order.index(e[0]) < order.index(e[1])
        )

    amos = core.AMOs(len(G), np.array(G.edges))
    members = brute.extensions(G)
    assert (
        amos.size == core.count_amos(len(G), G.edges) == len(list(amos)) == len(members)
    )
    assert set(map(directed, amos)) == set(members)
    assert directed(amos.sample_order(seed=1)) in members


@pytest.mark.parametrize(
    "function",
    [
        core.AMOs,
        core.chordless_cycle,
        core.clique_tree,
        core.count_amos,
        core.is_chordal,
    ],
)
@pytest.mark.parametrize(
    ("n", "edges", "error", "message"),
    [
        (-1, [], ValueError, "negative"),
        (2**40, [], ValueError, "below"),
        (2.0, [], TypeError, "integer"),
        (2, [(0, 2)], core.InvalidGraphError, "outside"),
        (2, [(-1, 0)], core.InvalidGraphError, "outside"),
        (2, [(0, 2**70)], core.InvalidGraphError, "outside"),
        (2, [(0, 1.0)], core.InvalidGraphError, "pair of integers"),
        (3, [(0, 1, 2)], core.InvalidGraphError, "pair of integers"),
        (2, [None], core.InvalidGraphError, "pair of integers"),
        (2, [(1, 1)], core.InvalidGraphError, "self-loop"),
        (2, [(0, 1), (1, 0)], core.InvalidGraphError, "parallel.*only once"),
    ],
)
def test_integer_input_is_checked(function, n, edges, error, message):
    with pytest.raises(error, match=message):
        function(n, edges)


@pytest.mark.parametrize("n", [0, 1, 2, 60])
@pytest.mark.parametrize(
    ("generate", "is_valid"),
    [
        (generators.random_subtree_graph, nx.is_chordal),
        (
            generators.random_interval_graph,
            lambda G: nx.is_chordal(G) and nx.is_at_free(G),
        ),
        (
            lambda n, seed: generators.random_dag(n, 0.2, seed=seed),
            nx.is_directed_acyclic_graph,
        ),
    ],
)
def test_generators(generate, is_valid, n):
    G = generate(n, seed=1)
    assert list(G) == list(range(n))
    assert is_valid(G)
    assert list(G.edges) == list(generate(n, seed=1).edges)
    assert n < 60 or list(G.edges) != list(generate(n, seed=2).edges)


def test_generator_densities():
    assert nx.density(generators.random_interval_graph(400, seed=1)) == pytest.approx(
        2 / 3, abs=0.06
    )
    for p in 0, 0.1, 1:
        D = generators.random_dag(200, p, seed=1)
        assert nx.density(D.to_undirected()) == pytest.approx(p, abs=0.01)
    with pytest.raises(ValueError, match="p must"):
        generators.random_dag(3, 2)
    with pytest.raises(ValueError, match="k must"):
        generators.random_subtree_graph(3, 0)
