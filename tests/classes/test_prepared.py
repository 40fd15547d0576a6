"""Listing, probabilities, parent sets, pickles and threads."""

import copy
import pickle
import pickletools
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import islice

import brute
import graphs
import networkx as nx
import pytest
from graphs import pdag

import nx_mec


def with_knowledge(n, seed):
    G = nx_mec.generators.random_subtree_graph(n, 3, seed=seed).to_directed()
    G.remove_edges_from(
        [(v, u) for u, v in list(nx_mec.sample_dag(G, seed=seed).edges)[::7]]
    )
    return G


def test_listing_is_lazy():
    G = nx.disjoint_union_all([nx.complete_graph(10)] * 160)
    assert nx_mec.mec_size(G) > 10**1000
    first = list(islice(nx_mec.enumerate_dags(G), 5))
    assert len({frozenset(D.edges) for D in first}) == 5
    assert all(map(nx.is_directed_acyclic_graph, first))


@pytest.mark.parametrize("seed", range(20))
def test_listing_meets_no_dead_end_under_knowledge(seed):
    rng = random.Random(seed)
    D = graphs.random_amo(rng, 16)
    G = pdag(D.edges, [e for e in D.edges if rng.random() < 0.7], D)
    dags = nx_mec.Extensions(G)
    listed = list(dags)
    assert len({frozenset(D.edges) for D in listed}) == len(listed) == dags.size
    assert not any(brute.v_structures(set(D.edges)) for D in listed[:50])


def test_tiny_probabilities_keep_their_digits():
    # Two cliques that overlap; an order rarely starts in the smaller one.
    G = nx.complete_graph(120)
    G.update(nx.complete_graph(range(60, 121)))
    G.update(nx.complete_graph(range(100, 122)))
    G = G.to_directed()
    size = nx_mec.mec_size(G)
    probabilities = nx_mec.edge_probabilities(G)
    for u, v in (121, 120), (120, 60), (121, 100), (0, 60):
        assert probabilities[u, v] == graphs.count_with_arc(G, u, v) / size
    assert 0 < probabilities[121, 120] < 1e-20


@pytest.mark.parametrize("seed", range(3))
def test_probabilities_equal_ratios_of_counts(seed):
    G = with_knowledge(40, seed)
    dags = nx_mec.Extensions(G)
    assert dags.edge_probabilities(exact=True) == {
        arc: Fraction(graphs.count_with_arc(G, *arc), dags.size) for arc in G.edges
    }


def test_too_many_parent_sets():
    G = nx.complete_graph(60, nx.DiGraph)
    known = nx.restricted_view(G, [], [(1, 2)])
    for dags in nx_mec.MEC(G), nx_mec.Extensions(known):
        with pytest.raises(nx_mec.BudgetExceededError, match="parent sets of 0"):
            dags.parent_sets(0)
    assert len(nx_mec.MEC(nx.complete_graph(4)).parent_sets(0, max_states=8)) == 8


def test_knowledge_leaves_few_parent_sets_in_a_wide_clique():
    D = nx.path_graph(range(1, 50), nx.DiGraph)
    D.add_node(0)
    found = nx_mec.Extensions(nx_mec.topological_orders_to_pdag(D)).parent_sets(0)
    assert found == {frozenset(range(1, k)): 1 for k in range(1, 51)}


@pytest.mark.parametrize("convert", [lambda G: G, graphs.to_igraph])
@pytest.mark.parametrize(
    "prepare",
    [
        lambda G: nx_mec.MEC(G, []),
        lambda G: nx_mec.MEC(G, list(range(12))),
        lambda G: nx_mec.Extensions(nx_mec.essential_graph(G), oracle=lambda D: 1),
    ],
)
def test_pickles_round_trip(prepare, convert):
    dags = prepare(convert(graphs.random_dag(random.Random(1), 12)))
    dags.sample()
    stored = pickle.dumps(dags)
    loaded = pickle.loads(stored)
    assert (loaded.size, loaded.nodes) == (dags.size, dags.nodes)
    assert (loaded.sample_orders(5, seed=1) == dags.sample_orders(5, seed=1)).all()
    assert type(loaded.sample()) is type(dags.sample())
    modules = {
        text for _, text, _ in pickletools.genops(stored) if "nx_mec" in str(text)
    }
    assert modules == {"nx_mec"}
    assert set(dags.__getstate__()) == {"version", "graph"}


def test_a_pickle_from_the_future_is_refused():
    with pytest.raises(ValueError, match="version 2"):
        nx_mec.MEC.__new__(nx_mec.MEC).__setstate__({"version": 2})


def test_a_loaded_set_takes_a_new_oracle():
    G = pdag(["ab"], ["bc", "ac"])
    loaded = pickle.loads(pickle.dumps(nx_mec.Extensions(G)))
    calls = []
    assert nx_mec.Extensions(loaded, oracle=lambda D: calls.append(D) or 1).size == 3
    assert len(calls) == 1


@pytest.mark.parametrize("kind", [nx_mec.MEC, nx_mec.Extensions])
def test_threads_share_one_object(kind):
    G = with_knowledge(30, 1)
    G = nx_mec.essential_graph(G) if kind is nx_mec.MEC else G
    quiet = sorted(G, key=G.degree)[:8]

    def work(dags, i):
        return (
            dags.sample_orders(20, seed=i).tolist(),
            dags.edge_probabilities(),
            dags.parent_sets(quiet[i]),
            [set(D.edges) for D in islice(dags, 5)],
        )

    shared = pickle.loads(pickle.dumps(kind(G)))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            together = list(pool.map(work, [shared] * 8, range(8)))
    finally:
        sys.setswitchinterval(interval)
    assert together == [work(kind(G), i) for i in range(8)]


def test_only_an_empty_set_is_false():
    assert not nx_mec.Extensions(nx.cycle_graph(4))
    assert nx_mec.MEC(nx.Graph())


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_copy_keeps_the_oracle(duplicate):
    asked = []

    def oracle(D):
        asked.append(D)
        return nx_mec.count_topological_orders(D)

    dags = duplicate(
        nx_mec.Extensions(graphs.pdag(["ab"], ["bc", "ac"]), oracle=oracle)
    )
    asked.clear()
    assert dags.edge_probabilities()["a", "b"] == 1
    assert asked


def test_the_objects_of_the_core_pickle_by_public_names():
    path = 3, [(0, 1), (1, 2)]
    stored = pickle.dumps((nx_mec.core.AMOs(*path), nx_mec.core.clique_tree(*path)))
    assert b"_chordal" not in stored
    amos, tree = pickle.loads(stored)
    assert (amos.size, tree.cliques) == (3, [{0, 1}, {1, 2}])
