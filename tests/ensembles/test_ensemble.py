"""`Ensemble`: what goes in, and what it says of its graphs."""

import pickle
import random
from collections import Counter

import brute
import graphs
import networkx as nx
import numpy as np
import pytest
from differential_distributions import check_ensemble, random_ensemble
from scipy.stats import chisquare

import nx_mec
from nx_mec import Ensemble, parse_graph

CYCLE = "a -> b -> c -> a"


def of(*texts, **options):
    return Ensemble(map(parse_graph, texts), **options)


def arcs(G):
    return {u + v for u, v in G.edges}


@pytest.mark.parametrize("seed", range(40))
def test_every_question_against_listing(seed):
    check_ensemble(random.Random(seed))


def test_samples_follow_the_weights():
    E, chances = random_ensemble(random.Random(5), 4)
    assert len(chances) > 3
    nodes = E.nodes
    stack = E.sample_matrices(20_000, seed=1)
    for drawn in (
        [frozenset((nodes[u], nodes[v]) for u, v in np.argwhere(A)) for A in stack],
        [brute.arcs_of(nx_mec.sample_dag(E, seed=seed)) for seed in range(1500)],
    ):
        seen = Counter(drawn)
        assert seen.keys() <= chances.keys()
        expected = [float(p) * len(drawn) for p in chances.values()]
        assert chisquare([seen[dag] for dag in chances], expected).pvalue > 1e-4
    assert np.array_equal(stack, E.sample_matrices(20_000, seed=1))


@pytest.mark.parametrize("coding", graphs.SPELLINGS)
@pytest.mark.slow
def test_a_stack_of_several_batches(coding):
    rng = random.Random(1)
    found = [graphs.with_members(rng, 6) for _ in range(25)] * 60
    A = np.array([graphs.matrix_of(G, coding) for G, _ in found], dtype=np.int8)
    E = Ensemble(A, coding=coding, dags="themselves")
    closed = [graphs.pdag(brute.union(dags), nodes=range(6)) for _, dags in found]
    shares = Counter()
    for _, dags in found:
        for arc, times in Counter(arc for dag in dags for arc in dag).items():
            shares[arc] += times / len(dags) / len(found)
    for same in E, pickle.loads(pickle.dumps(E)):
        assert same.sizes == [len(dags) for _, dags in found]
        assert same.edge_probabilities() == pytest.approx(shares)
        expected = [graphs.matrix_of(G, coding) for G in closed]
        assert np.array_equal(nx_mec.to_matrix(same, coding), expected)
        assert graphs.matrix_arcs(same[-1].graph) == brute.arcs_of(closed[-1])
    assert Ensemble(list(A), coding=coding, dags="themselves").sizes == E.sizes


def test_graphs_of_any_type_in_any_order():
    G = parse_graph("a -> b <- c; d")
    backwards = nx.DiGraph()
    backwards.add_nodes_from("dcba")
    backwards.add_edges_from(G.edges)
    matrix = nx_mec.Matrix(nx_mec.to_matrix(G, "pcalg", kind="pandas"), "pcalg")
    E = Ensemble([G, graphs.to_igraph(backwards), nx_mec.MEC(backwards), matrix])
    assert E.edge_probabilities() == {("a", "b"): 1, ("c", "b"): 1}
    assert Ensemble([G], nodes="dcba").nodes == (*"dcba",)
    assert nx_mec.to_matrix(E, "gadjid", nodes="bacd")[:, 1, 0].tolist() == [1] * 4


@pytest.mark.parametrize("as_stack", [False, True])
def test_what_a_dag_means(as_stack):
    def ensemble(**options):
        given = [parse_graph("0 -> 1 <- 2"), parse_graph("0 -> 1 -> 2")]
        if as_stack:
            stack = np.array([graphs.matrix_of(G, "pcalg") for G in given])
            return Ensemble(stack, coding="pcalg", **options)
        return Ensemble(given, **options)

    with pytest.raises(nx_mec.NotEssentialError, match=r"Graph 1.*dags='themselves'"):
        ensemble()
    for repair in False, True:
        assert ensemble(dags="themselves", repair=repair).sizes == [1, 1]
        assert ensemble(dags="classes", repair=repair).sizes == [1, 3]
    assert ensemble(repair=True).sizes == [1, 3]


def test_a_marked_dag_is_itself():
    solved = nx_mec.intervene(nx.path_graph(3), 0, [])
    for options in {}, {"repair": True}, {"dags": "classes"}:
        assert Ensemble([solved], **options).sizes == [1]


def test_invalid_graphs():
    texts = ["a -- b -- c", CYCLE, "a; b; c", CYCLE]
    message = "2 of the 4 graphs are invalid; pass repair=True.* graph 1:.*cycle"
    with pytest.raises(nx_mec.NotExtendableError, match=message):
        of(*texts)
    E = of(*texts, repair=True)
    assert (E.repaired, E.sizes) == ([1, 3], [3, 6, 1, 6])
    assert of(*texts, repair=True, dags="themselves").sizes == [3, 1, 1, 1]


def test_bidirected_edges_in_a_stack():
    A = np.zeros((1900, 5, 5), int)
    A[1850, 1, 2] = A[1850, 2, 1] = 1
    with pytest.raises(nx_mec.NotExtendableError, match=r"graph 1850.*'b' and 'c'"):
        Ensemble(A, coding="causal-learn", nodes="abcde")
    assert Ensemble(A, coding="causal-learn", repair=True).repaired == [1850]


def test_knowledge():
    known = nx_mec.Knowledge(tiers=["a", "b"])
    assert of("a -- b -- c", "a; b -- c", knowledge=known).sizes == [1, 2]
    texts = "a -- b -- c", "b -> a <- c"
    with pytest.raises(nx_mec.NotExtendableError, match=r"graph 1.*contradicts"):
        of(*texts, knowledge=known)
    E = pickle.loads(pickle.dumps(of(*texts, knowledge=known, repair=True)))
    assert (E.repaired, arcs(E.consensus().graph)) == ([1], {"ab"})
    with pytest.raises(nx_mec.InvalidGraphError, match=r"^Node 'z'"):
        of(*texts, knowledge=nx_mec.Knowledge([("a", "z")]))


def test_consensus():
    texts = ["a -> b <- c", "a -- b -- c", "a -- b; c"]
    assert arcs(of(*texts, weights=[3, 1, 1]).consensus().graph) == {"ab", "cb"}
    assert arcs(of(*texts, weights=[1, 1, 0]).consensus().graph) == {
        "ab",
        "ba",
        "bc",
        "cb",
    }
    # Just half of the weight does not exceed the threshold, however the sums round.
    E = of(
        *["a -- b; c"] * 5, *["a; b -- c"] * 5, weights=[0.1, 0.2, 0.3, 0.3, 0.1] * 2
    )
    assert (arcs(E.consensus().graph), len(E.consensus(0.4).graph.edges)) == (set(), 4)
    with pytest.raises(ValueError, match="threshold must be a number from 0 to 1"):
        E.consensus(50)


def test_consensus_overrules_the_weakest_arc():
    texts = ["a -> b -> c", "b -> c -> a", "c -> a -> b"]
    fixed = of(*texts, weights=[4, 3, 2], dags="themselves").consensus()
    assert (fixed.changes, fixed.tied) == ([("c", "a", "removed")], False)
    assert arcs(fixed.graph) == {"ab", "bc"}
    assert fixed.differences == [("a", "c", "<-", None)]
    assert nx_mec.mec_size(fixed.graph) == 1


def test_consensus_reverses_an_arc_that_some_graph_has_reversed():
    texts = ["a -> b -> c", "b -> c -> a", "c -> a -> b", "a -> c; b"]
    fixed = of(*texts, weights=[4, 3, 2, 1], dags="themselves").consensus()
    assert fixed.changes == [("a", "c", "reversed")]
    assert arcs(fixed.graph) == {"ab", "bc", "ac"}


TWO = [nx.path_graph(3), nx.path_graph(3)]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Ensemble([]), "no graphs"),
        (lambda: Ensemble(np.zeros((0, 2, 2)), coding="pcalg"), "no graphs"),
        (lambda: Ensemble([*TWO, nx.path_graph(4)]), "only graph 2 has 3"),
        (lambda: Ensemble(TWO, [1, -1]), "weight of graph 1"),
        (lambda: Ensemble(TWO, [np.nan, 1]), "weight of graph 0"),
        (lambda: Ensemble(TWO, [1, "2"]), "weight of graph 1"),
        (lambda: Ensemble(TWO, [0, 0]), "All weights are 0"),
        (lambda: Ensemble(TWO, [1]), "each of the 2 graphs"),
        (lambda: Ensemble(TWO, "pcalg"), "by keyword"),
        (lambda: Ensemble(TWO, dags="both"), "Unknown dags"),
        (lambda: Ensemble(TWO[0]), "not one Graph"),
        (lambda: Ensemble([TWO[0], None]), "In graph 1: Expected a graph"),
        (lambda: Ensemble(np.zeros((2, 2, 2))), "needs coding="),
        (lambda: Ensemble(np.zeros((2, 2, 3)), coding="pcalg"), r"\(2, 2, 3\)"),
        (lambda: Ensemble([np.eye(2) * 0, np.ones((2, 3))], coding="pcalg"), "graph 1"),
        (lambda: Ensemble(np.array([[[0]], [[1]]]), coding="pcalg"), "graph 1.*loop"),
        (lambda: nx_mec.mec_size(TWO), r"Ensemble\(graphs\)"),
        (lambda: nx_mec.edge_probabilities(np.zeros((2, 2, 2))), "Ensemble"),
        (lambda: nx_mec.to_matrix(Ensemble(TWO), "pcalg", kind="scipy"), "Leave kind"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()


@pytest.mark.parametrize(
    "function",
    [
        nx_mec.mec_size,
        nx_mec.MEC,
        nx_mec.Extensions,
        nx_mec.enumerate_dags,
        nx_mec.repair,
        lambda G: nx_mec.sample_dag(G, []),
        lambda G: nx_mec.best_dag(G, lambda *_: 0),
        lambda G: nx_mec.adjustment_set(G, 0, 1),
        lambda G: nx_mec.shd(TWO[0], G),
    ],
)
def test_a_function_of_one_graph_says_what_to_pass(function):
    E = Ensemble(TWO)
    with pytest.raises(TypeError, match=r"\.consensus\(\)\.graph"):
        function(E)
    function(E.consensus().graph)


def test_a_later_format_is_refused():
    state = {**Ensemble(TWO).__getstate__(), "version": 2}
    with pytest.raises(ValueError, match="Upgrade"):
        Ensemble.__new__(Ensemble).__setstate__(state)


def test_a_stack_tells_every_ambiguous_dag():
    dags = [G for G in graphs.all_pdags(4) if not brute.undirected_edges(set(G.edges))]
    dags = list(filter(nx.is_directed_acyclic_graph, dags))
    A = np.array([graphs.matrix_of(D, "pcalg") for D in dags])
    expected = [len(brute.equivalence_class(brute.arcs_of(D))) for D in dags]
    assert Ensemble(A, coding="pcalg", dags="classes").sizes == expected
