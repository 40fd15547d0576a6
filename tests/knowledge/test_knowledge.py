import math
import random
from itertools import combinations

import brute
import differential
import graphs
import networkx as nx
import pytest
from graphs import pdag
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_mec


@pytest.mark.parametrize("n", [1, 2, 3, 4])
@pytest.mark.slow
def test_every_partially_directed_graph(n):
    for G in graphs.all_pdags(n):
        differential.check_pdag(G)


@settings(max_examples=200)
@given(graphs.seeded(graphs.random_pdag, range(5, 9)))
def test_random_partially_directed_graphs(G):
    differential.check_pdag(G)


def test_knowledge_between_the_components_that_a_clique_leaves():
    # Starting at a -- b forces c -> d, although neither node is in that clique.
    G = pdag(["dc"], ["ab", "bc", "bd", "ac"])
    assert nx_mec.count_extensions_pdag(G) == len(brute.extensions(G))


@pytest.mark.parametrize("seed", range(4))
def test_large_counts_split_at_any_edge(seed):
    rng = random.Random(seed)
    G = nx_mec.generators.random_subtree_graph(100, seed=seed).to_directed()
    arcs = rng.sample(list(nx_mec.sample_dag(G, seed=seed).edges), 25)
    total = nx_mec.mec_size(G)
    for u, v in arcs:
        other_way = graphs.count_with_arc(G, v, u)
        G.remove_edge(v, u)
        total -= other_way
        assert nx_mec.count_extensions_pdag(G) == total > 0


class TestFaultsSeenInOtherTools:
    def test_a_sink_may_have_parents_that_are_not_adjacent(self):
        G = pdag(["ac", "bc", "ad", "bd"], ["cd"])
        assert nx_mec.count_extensions_pdag(G) == 2
        assert nx_mec.is_cpdag(G)

    def test_a_maximally_oriented_graph_need_not_be_a_cpdag(self):
        G = pdag(["ab"], ["ac"])
        assert set(nx_mec.meek_closure(G).edges) == set(G.edges)
        assert not nx_mec.is_cpdag(G)

    def test_conversion_keeps_undirected_edges(self):
        G = nx_mec.from_matrix([[0, 1, 0], [1, 0, 1], [0, 1, 0]], "row-to-column")
        assert nx_mec.mec_size(G) == 3

    @pytest.mark.parametrize("nodes", ["abcdef", "fedcba"])
    def test_rule_one_runs_to_the_end_in_any_node_order(self, nodes):
        G = pdag(["ab"], ["bc", "cd", "de", "ef"], nodes)
        assert set(nx_mec.meek_closure(G).edges) == set(nx.utils.pairwise("abcdef"))

    @pytest.mark.parametrize("nodes", ["abc", "cab", "bca"])
    def test_reversible_edges_do_not_depend_on_the_node_order(self, nodes):
        assert nx_mec.essential_graph(pdag(["ab", "bc", "ac"], nodes=nodes)).size() == 6

    def test_a_directed_cycle_from_pc(self):
        G = pdag(["ab", "bc", "ca"], ["cd"])
        assert nx_mec.count_extensions_pdag(G) == 0
        with pytest.raises(nx_mec.CycleError):
            nx_mec.consistent_extension(G)

    def test_mutual_arcs_are_one_edge(self):
        assert nx_mec.count_amos(graphs.to_igraph(pdag(edges=["ab"]))) == 2

    def test_a_five_cycle_has_no_clique_tree(self):
        with pytest.raises(nx_mec.NotChordalError):
            nx_mec.clique_tree(nx.cycle_graph(5))


def test_an_empty_set_says_why():
    G = pdag(["ab", "dc", "xa", "by", "cy"], ["bc"])
    dags = nx_mec.Extensions(G)
    assert (dags.size, dags.log_size, list(dags)) == (0, -math.inf, [])
    for call in dags.sample, dags.edge_probabilities, lambda: dags.sample_orders(1):
        with pytest.raises(nx_mec.NotExtendableError) as error:
            call()
        assert sorted(error.value.witness) == list("abcd")


@given(graphs.seeded(graphs.random_pdag, range(2, 8)), st.integers(0, 1000))
def test_background_knowledge_against_brute_force(G, seed):
    rng = random.Random(seed)
    arcs = list(G.to_undirected().to_directed().edges)
    required, forbidden = (
        rng.sample(arcs, min(len(arcs), rng.randint(0, 2))) for _ in "rf"
    )
    tier = {v: rng.randint(0, 2) for v in G if rng.random() < 0.3}
    tiers = [[v for v in tier if tier[v] == i] for i in range(3)]
    backwards = [(u, v) for u in tier for v in tier if tier[u] > tier[v]]
    everything = brute.extensions(G)
    members = [
        D
        for D in everything
        if set(required) <= D and D.isdisjoint(forbidden + backwards)
    ]
    if members:
        closed = nx_mec.add_background_knowledge(G, required, forbidden, tiers)
        assert brute.arcs_of(closed) == brute.union(members)
        assert nx_mec.count_extensions_pdag(closed) == len(members)
    elif everything:
        with pytest.raises(nx_mec.NotExtendableError) as error:
            nx_mec.add_background_knowledge(G, required, forbidden, tiers)
        conflict = set(error.value.witness)
        assert not any(conflict <= D for D in everything)
        assert all(any(conflict - {arc} <= D for D in everything) for arc in conflict)


def test_conflicts_name_their_arcs():
    G = pdag(edges=["ab", "bc", "cd", "xy"])
    with pytest.raises(
        nx_mec.NotExtendableError, match=r"'a' -> 'b'.*'d' -> 'c'"
    ) as error:
        nx_mec.add_background_knowledge(G, [("x", "y"), ("a", "b")], [("c", "d")])
    assert error.value.witness == (("a", "b"), ("d", "c"))
    with pytest.raises(nx_mec.NotExtendableError, match="no such edge"):
        nx_mec.add_background_knowledge(G, [("a", "d")])
    with pytest.raises(nx_mec.InvalidGraphError, match="two tiers"):
        nx_mec.add_background_knowledge(G, tiers=[["a"], ["a"]])
    with pytest.raises(ValueError, match="pairs"):
        nx_mec.add_background_knowledge(G, ("a", "b"))


def test_the_oracle_sees_connected_pieces_by_their_labels():
    seen = []

    def oracle(D):
        seen.append(sorted(D.edges))
        return brute.topological_orders(D)

    G = pdag(edges=combinations("abcdef", 2))
    assert nx_mec.count_extensions_pdag(G, oracle=oracle) == 720
    assert seen == []
    G.remove_edges_from([("b", "a"), ("c", "a"), ("e", "d")])
    assert nx_mec.count_extensions_pdag(G, oracle=oracle) == 720 // 3 // 2
    assert seen == [[("a", "b"), ("a", "c")], [("d", "e")]]


@given(graphs.seeded(graphs.random_pdag, [6, 7]))
def test_everything_works_through_an_oracle(G):
    dags = nx_mec.Extensions(G, oracle=brute.topological_orders)
    differential.check_set(dags, G, brute.extensions(G))


@pytest.mark.parametrize(
    ("answer", "error"), [(1.0, TypeError), (0, ValueError), (3, ValueError)]
)
def test_an_impossible_oracle_is_caught(answer, error):
    with pytest.raises(error, match="oracle"):
        nx_mec.count_extensions_pdag(pdag(["ab"]), oracle=lambda D: answer)
