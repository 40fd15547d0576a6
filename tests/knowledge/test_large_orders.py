"""Orders that are counted, or refused, without visiting every state."""

import math
import random
from fractions import Fraction
from itertools import combinations, product

import brute
import graphs
import networkx as nx
import pytest

import nx_mec
from nx_mec.core._orders._foresight import Foresight


def connected_up_sets(D, groups):
    """Those of two or more nodes that hold the last of any twins."""
    count = 0
    for sizes in product(*(range(len(group) + 1) for group in groups)):
        S = {v for group, k in zip(groups, sizes, strict=True) for v in group[:k]}
        is_closed = len(S) > 1 and all(set(D[v]) <= S for v in S)
        count += is_closed and nx.is_weakly_connected(D.subgraph(S))
    return count


@pytest.mark.parametrize("seed", range(40))
def test_the_states_are_foreseen_exactly(seed):
    D = nx.transitive_closure(nx_mec.generators.random_dag(10, 0.25, seed=seed))
    twins = {}
    for v in D:
        twins.setdefault((frozenset(D[v]), frozenset(D.pred[v])), []).append(v)
    later, earlier = (
        [sum(1 << w for w in rows[v]) for v in range(10)] for rows in (D, D.pred)
    )
    related = [a | b for a, b in zip(later, earlier, strict=True)]
    sizes = {group[0]: len(group) for group in twins.values()}
    expected = connected_up_sets(D, list(twins.values()))
    assert Foresight(later, earlier, related, sizes).states(10**9) == expected
    assert (
        min(5, expected)
        <= Foresight(later, earlier, related, sizes).states(5)
        <= expected
    )


def test_a_hopeless_count_is_refused_on_foresight(monkeypatch):
    foreseen = []
    states = Foresight.states

    def spy(self, enough):
        foreseen.append(states(self, enough) >= enough)
        return states(self, enough)

    monkeypatch.setattr(Foresight, "states", spy)
    with pytest.raises(nx_mec.BudgetExceededError):
        nx_mec.count_topological_orders(
            nx_mec.generators.random_dag(100, 0.05, seed=1), max_states=10**6
        )
    assert foreseen == [True]


def test_a_long_chain_of_diamonds_needs_no_budget():
    steps = (0, 1), (0, 2), (1, 3), (2, 3)
    D = nx.DiGraph((3 * i + a, 3 * i + b) for i in range(16_000) for a, b in steps)
    assert nx_mec.count_topological_orders(D, max_states=100) == 2**16_000


def composed(rng, depth):
    """Small DAGs in series and in parallel, with their orders."""
    if not depth:
        D = nx_mec.generators.random_dag(rng.randint(1, 7), 0.3, seed=rng)
        return D, brute.topological_orders(D)
    (A, a), (B, b) = composed(rng, depth - 1), composed(rng, depth - 1)
    D = nx.disjoint_union(A, B)
    if depth % 3 == 0:
        return D, a * b * math.comb(len(D), len(A))
    sinks = [v for v in range(len(A)) if not D.out_degree(v)]
    sources = [v for v in range(len(A), len(D)) if not D.in_degree(v)]
    D.add_edges_from(product(sinks, sources))
    return D, a * b


@pytest.mark.parametrize("seed", range(3))
def test_large_dags_split_in_series_and_in_parallel(seed):
    D, count = composed(random.Random(seed), 10)
    assert nx_mec.count_topological_orders(D, max_states=20_000) == count


def random_tree(rng, nodes):
    return [rng.sample([v, rng.choice(nodes[:i])], 2) for i, v in enumerate(nodes) if i]


@pytest.mark.parametrize("seed", range(8))
def test_edge_probabilities_in_a_clique_of_known_trees(seed):
    rng = random.Random(seed)
    cut = rng.choice([6, 11, 12])
    D = nx.empty_graph(12, nx.DiGraph)
    D.add_edges_from(random_tree(rng, range(cut)) + random_tree(rng, range(cut, 12)))
    known = nx.transitive_closure(D) if seed % 2 else D
    chances = nx_mec.edge_probabilities(
        nx_mec.topological_orders_to_pdag(known), exact=True
    )
    total = brute.topological_orders(D)
    for u, v in combinations(D, 2):
        orders = brute.topological_orders(graphs.pdag([*D.edges, (u, v)], nodes=D))
        assert chances.get((u, v), 0) == Fraction(orders, total)


def test_known_trees_need_no_states():
    zigzag = nx.DiGraph((v, v + 1)[:: (-1) ** v] for v in range(29))
    dags = nx_mec.Extensions(nx_mec.topological_orders_to_pdag(zigzag), max_states=1)
    share = dags.edge_probabilities(exact=True)[3, 20]
    zigzag.add_edge(3, 20)
    assert share * dags.size == nx_mec.count_topological_orders(zigzag)
