import math
import random

import brute
import cliquepicking
import differential
import graphs
import networkx as nx
import pytest
from hypothesis import given

import nx_mec


def peer(G):
    return cliquepicking.mec_size(list(G.to_directed().edges))


def test_every_chordal_graph_of_up_to_seven_nodes():
    small = graphs.small_chordal_graphs(7)
    assert sum(len(G) > 1 and nx.is_connected(G) for G in small) == 353
    for G in small:
        assert nx_mec.count_amos(G) == len(brute.extensions(G))


@given(graphs.seeded(graphs.random_chordal, range(1, 9)))
def test_against_brute_force(G):
    assert nx_mec.mec_size(G) == len(brute.extensions(G))


@given(graphs.seeded(graphs.random_chordal, range(8, 16)))
def test_against_the_reference(G):
    assert nx_mec.count_amos(G) == nx_mec.reference.clique_picking(G)


@given(graphs.seeded(lambda rng, n: graphs.random_chordal(rng, n, 20), [30, 100, 400]))
def test_against_cliquepicking(G):
    assert nx_mec.count_amos(G) == peer(G)


@pytest.mark.parametrize("seed", range(3))
def test_cliques_wider_than_a_machine_word(seed):
    generators = nx_mec.generators
    for G in (
        generators.random_interval_graph(200, seed=seed),
        generators.random_subtree_graph(200, 40, seed=seed),
        nx.Graph((u, v) for v in range(1, 150 + seed, 2) for u in range(v)),
    ):
        assert nx_mec.count_amos(G) == peer(G)


@pytest.mark.parametrize("seed", range(3))
def test_deep_clique_trees(seed):
    rng = random.Random(seed)
    G, clique = nx.Graph(), [0]
    for v in range(1, 700):
        clique = [*clique[-rng.randint(1, 5) :], v]
        G.add_edges_from((u, v) for u in clique[:-1])
    assert nx_mec.count_amos(G) == peer(G)


def test_closed_forms():
    assert nx_mec.count_amos(nx.complete_graph(70)) == math.factorial(70)
    assert nx_mec.count_amos(nx.random_labeled_tree(3000, seed=1)) == 3000
    assert nx_mec.count_amos(nx.star_graph(3000)) == 3001


@pytest.mark.slow
def test_a_strip_of_100000_nodes():
    # The counts of short strips rise in equal steps, which fixes that of a long one.
    short = [peer(graphs.strip(n)) for n in (20, 21, 22, 200)]
    step = short[1] - short[0]
    assert short[2:] == [short[0] + 2 * step, short[0] + 180 * step]
    G = graphs.strip(100_000)
    mec = nx_mec.MEC(G)
    assert mec.size == short[0] + (100_000 - 20) * step
    D = mec.sample(seed=1)
    assert nx.is_directed_acyclic_graph(D)
    assert D.number_of_edges() == G.number_of_edges()
    assert not any(nx.dag.v_structures(D))


def test_counts_too_long_to_print():
    G = nx.Graph((i, i + 1) for i in range(0, 40_000, 2))
    mec = nx_mec.MEC(G)
    assert type(mec.size) is int
    assert mec.size == 2**20_000
    assert mec.log_size == pytest.approx(20_000 * math.log(2))
    assert repr(mec) == "<MEC of about 10^6020.6 DAGs on 40,000 nodes>"


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_differential(first):
    for seed in range(first, first + 100):
        differential.check(seed)


@pytest.mark.parametrize("seed", range(5))
def test_closed_forms_beside_other_components(seed):
    D = nx_mec.generators.random_dag(400, 2 / 400, seed=seed)
    shapes = [nx.complete_graph(5), nx.diamond_graph(), nx.star_graph(4)]
    G = nx.disjoint_union_all([nx_mec.essential_graph(D), *map(nx.DiGraph, shapes)])
    assert nx_mec.mec_size(G) == nx_mec.MEC(G).size == peer(G)


def test_a_priority_still_reaches_the_dispatcher(caplog):
    with (
        caplog.at_level("DEBUG", "networkx"),
        nx.config.backend_priority(algos=["mec"]),
    ):
        assert nx_mec.mec_size(nx.path_graph(3)) == 3
    assert "backend 'mec'" in caplog.text
