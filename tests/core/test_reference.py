from collections import Counter
from itertools import permutations

import brute
import graphs
import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

import nx_mec
from nx_mec import reference


@pytest.mark.parametrize("labelling", [reference.MCS, reference.LEX_BFS])
def test_clique_picking_against_brute_force(labelling):
    for G in graphs.small_chordal_graphs(6):
        assert reference.clique_picking(G, labelling) == len(brute.extensions(G))


@given(graphs.seeded(graphs.random_dag, [5]), st.sets(st.integers(1, 4)))
def test_phi_prime_against_brute_force(D, sizes):
    R = [set(range(size)) for size in sizes]
    allowed = [
        p for p in permutations(range(5)) if not any(set(p[: len(X)]) == X for X in R)
    ]
    obeying = [p for p in allowed if all(p.index(u) < p.index(v) for u, v in D.edges)]
    assert reference.phi(range(5), R) == len(allowed)
    assert reference.phi_prime(range(5), R, D) == len(obeying)
    assert reference.phi_prime(range(5), R, D.edges, brute.topological_orders) == len(
        obeying
    )


def test_sampler_is_uniform():
    G = graphs.DIAMOND.to_undirected()
    orders = [reference.sample_order(G, seed=seed) for seed in range(400)]
    seen = Counter(
        frozenset(
            (u, v) for u, v in graphs.DIAMOND.edges if order.index(u) < order.index(v)
        )
        for order in orders
    )
    assert set(seen) == set(brute.extensions(G))
    assert chisquare(list(seen.values())).pvalue > 0.001


def test_bad_input():
    with pytest.raises(nx_mec.NotChordalError):
        reference.clique_picking(nx.cycle_graph(4))
    with pytest.raises(nx_mec.InvalidGraphError, match="undirected"):
        reference.clique_picking(nx.DiGraph([(0, 1)]))
    with pytest.raises(nx_mec.InvalidGraphError, match="clique"):
        reference.subproblems(nx.path_graph(3), {0, 2})
    with pytest.raises(ValueError, match="nested"):
        reference.phi({1, 2, 3}, [{1}, {2}])
