"""Edge probabilities in a clique with many known arcs."""

import random
from collections import Counter
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

import nx_mec
from nx_mec.core._orders import _precedence


def random_arcs(rng, nodes, count):
    return rng.sample(list(combinations(rng.sample(nodes, len(nodes)), 2)), count)


def clique_with(n, arcs):
    G = nx.complete_graph(n, nx.DiGraph)
    G.remove_edges_from((v, u) for u, v in arcs)
    return G


def known_graph(n, arcs):
    """`clique_with`, and the DAG of its arcs alone."""
    D = nx.empty_graph(n, nx.DiGraph)
    D.add_edges_from(arcs)
    return clique_with(n, arcs), D


@pytest.mark.parametrize("seed", range(60))
def test_small_cliques_match_a_list_of_all_orders(seed):
    rng = random.Random(seed)
    n = rng.randint(5, 8)
    G, D = known_graph(n, random_arcs(rng, range(n), rng.randint(n - 1, n + 2)))
    orders = list(nx.all_topological_sorts(D))
    before = Counter(pair for order in orders for pair in combinations(order, 2))
    assert nx_mec.edge_probabilities(G, exact=True) == {
        arc: Fraction(before[arc], len(orders)) for arc in G.edges
    }


def shapes():
    rng = random.Random(1)
    sparse = random_arcs(rng, range(18), 30)
    chain = [(i, i + 1) for i in range(18, 69)]
    return {
        "sparse": (20, sparse),
        "two pieces": (28, sparse + random_arcs(rng, range(18, 27), 14)),
        "beside a tree": (23, [*sparse, (18, 19), (20, 19), (20, 21), (22, 21)]),
        "twins": (23, sparse + [(u, v) for u in (0, 1, 2) for v in range(18, 22)]),
        "one last node": (20, sparse + [(v, 18) for v in range(18)]),
        "two words": (70, [*sparse[:22], *chain, (18, 0), (1, 69), (2, 69)]),
    }


@pytest.mark.parametrize("name", shapes())
def test_larger_cliques_match_a_count_for_each_pair(name):
    n, arcs = shapes()[name]
    G, D = known_graph(n, arcs)
    shares = nx_mec.edge_probabilities(G, exact=True)
    total = nx_mec.count_topological_orders(D)
    open_pairs = [pair for pair, share in shares.items() if 0 < share < 1]
    for pair in random.Random(1).sample(open_pairs, 40):
        count = nx_mec.count_topological_orders(known_graph(n, [*arcs, pair])[1])
        assert shares[pair] == Fraction(count, total)


def test_the_pairs_are_not_counted_one_by_one(monkeypatch):
    answers, all_at_once = [], _precedence._all_at_once

    def spy(*args):
        answers.append(all_at_once(*args))
        return answers[-1]

    monkeypatch.setattr(_precedence, "_all_at_once", spy)
    nx_mec.edge_probabilities(clique_with(*shapes()["sparse"]))
    assert answers
    assert None not in answers


def test_without_room_for_the_table_few_pairs_are_counted_and_many_refused(monkeypatch):
    G = clique_with(*shapes()["sparse"])
    expected = nx_mec.edge_probabilities(G, exact=True)
    monkeypatch.setattr(_precedence, "_BYTES_PER_STATE", 1)
    monkeypatch.setattr(_precedence, "MAX_STATES", 0)
    tight = nx_mec.Extensions(G, max_states=10_000)
    monkeypatch.setattr(_precedence, "_RECOUNTED_PER_STATE", 1000)
    assert tight.edge_probabilities(exact=True) == expected
    monkeypatch.setattr(_precedence, "_RECOUNTED_PER_STATE", 0)
    with pytest.raises(nx_mec.BudgetExceededError, match=r"edge probab.*Extensions"):
        tight.edge_probabilities()
    roomy = nx_mec.Extensions(G, max_states=10**30)
    assert roomy.edge_probabilities(exact=True) == expected


@pytest.mark.parametrize("name", ["sparse", "two pieces", "twins"])
def test_in_a_clique_a_causal_path_is_as_likely_as_its_arc(name):
    G = clique_with(*shapes()[name])
    arcs = nx_mec.edge_probabilities(G, exact=True)
    paths = nx_mec.ancestor_probabilities(G, exact=True)
    assert paths == {arc: p for arc, p in arcs.items() if p}
