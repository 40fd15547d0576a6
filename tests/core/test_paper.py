"""The worked examples of Wienöbst, Bannach and Liśkiewicz (2023)."""

import brute
import networkx as nx
import pytest
from graphs import DIAMOND, SIX_NODES, pdag

import nx_mec
from nx_mec import reference

# The intervention figure: the parents of node 1, the graph left, and its size.
FIGURE = [
    ({3}, pdag([(3, 1), (1, 2), (2, 4), (3, 4), (3, 2)]), 1),
    ({2}, pdag([(2, 1), (1, 3), (3, 4), (2, 3), (2, 4)]), 1),
    (set(), pdag([(1, 2), (2, 4), (1, 3), (3, 4)], [(2, 3)]), 2),
    ({2, 3}, pdag([(2, 1), (3, 1)], [(2, 3), (2, 4), (3, 4)]), 6),
]


@pytest.mark.parametrize(
    ("G", "count"),
    [(nx.complete_graph(3), 6), (DIAMOND.to_undirected(), 10), (SIX_NODES, 54)],
)
def test_counts(G, count):
    assert nx_mec.count_amos(G) == nx_mec.mec_size(G) == count
    assert reference.clique_picking(G) == count
    assert reference.clique_picking(G, reference.LEX_BFS) == count


def test_phi():
    assert reference.phi({1, 2, 3}, []) == 6
    assert reference.phi({2, 3, 4, 5}, [{2, 3}]) == 20
    assert reference.phi({2, 3, 4, 5}, [{2, 3}, {2, 3, 5}]) == 16


def test_forbidden_prefixes():
    first, second, third = map(frozenset, [{1, 2, 3}, {2, 3, 4, 5}, {2, 3, 5, 6}])
    T = nx.DiGraph([(first, second), (second, third)])
    assert reference.forbidden_prefixes(T, first) == []
    assert reference.forbidden_prefixes(T, third) == [{2, 3}, {2, 3, 5}]


@pytest.mark.parametrize("labelling", [reference.MCS, reference.LEX_BFS])
def test_subproblems(labelling):
    G = nx.complete_graph([1, 2, 3, 4])
    G.add_edges_from([(3, 5), (3, 6), (4, 5), (4, 6), (5, 6), (5, 7), (6, 7)])
    for K, parts in [({1, 2, 3, 4}, [{5, 6}, {7}]), ({4}, [{1, 2, 3, 5, 6}, {7}])]:
        assert [set(H) for H in reference.subproblems(G, K, labelling)] == parts


@pytest.mark.parametrize(("parents", "expected", "size"), FIGURE)
def test_intervention_figure(parents, expected, size):
    members = [D for D in brute.extensions(DIAMOND) if brute.parents(D, 1) == parents]
    assert len(members) == size
    results = [nx_mec.interventional_essential_graph(pdag(D), [{1}]) for D in members]
    for G in [*results, nx_mec.intervene(DIAMOND, 1, parents)]:
        assert set(G.edges) == set(expected.edges)
        assert nx_mec.mec_size(G) == size


def test_active_learning_table():
    mec = nx_mec.MEC(DIAMOND)
    assert sorted(mec.parent_sets(1).values()) == [1, 1, 2, 6]
    assert sorted(mec.parent_sets(2).values()) == [1, 1, 1, 2, 2, 3]
    table = {"minmax": (6, 3), "entropy": (1.57, 2.45), "optsingle": (3, 2)}
    for strategy, (outer, inner) in table.items():
        scores = nx_mec.intervention_scores(DIAMOND, strategy)
        assert scores == pytest.approx(
            {1: outer, 2: inner, 3: inner, 4: outer}, abs=0.005
        )
        assert nx_mec.best_intervention(DIAMOND, strategy) == 2
