"""`Posterior`, against the list of all members."""

import math
import pickle
import random
from collections import Counter
from itertools import product

import brute
import graphs
import networkx as nx
import numpy as np
import pytest
from differential_distributions import check_posterior, random_posterior, summed
from scipy.stats import chisquare

import nx_mec
from nx_mec import Posterior

PATH = nx_mec.parse_graph("a -- b -- c")


def constant(node, parents):
    return -10_000.0


@pytest.mark.parametrize("seed", range(50))
def test_every_question_against_listing(seed):
    check_posterior(random.Random(seed))


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.slow
def test_parent_sets_of_larger_graphs(seed):
    rng = random.Random(seed)
    G, members = graphs.with_members(rng, rng.randint(6, 9), most=400)
    if seed < 3:
        # One clique with many separators inside it.
        G = graphs.hairy(rng, 5, 30, 4)
        members = [brute.arcs_of(D) for D in nx_mec.enumerate_dags(G)]
    P, chances = random_posterior(rng, G, members)
    for v in G:
        expected = summed(chances, lambda dag, v=v: [brute.parents(dag, v)])
        assert P.parent_sets(v) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    "G",
    [
        nx.star_graph(300),
        nx.path_graph(3000),
        graphs.hairy(random.Random(1), 8, 150, 7),
        graphs.random_chordal(random.Random(1), 200),
        nx_mec.add_background_knowledge(
            nx.complete_graph(70), [(v, v + 1) for v in range(68)]
        ),
    ],
    ids=["star", "path", "hairy", "sparse", "chain in a clique"],
)
def test_a_constant_score_gives_equal_weights(G):
    P, equal = Posterior(G, constant), nx_mec.Extensions(G)
    assert P.log_evidence == pytest.approx(-10_000 * len(G), rel=1e-13)
    assert P.edge_probabilities() == pytest.approx(equal.edge_probabilities(), rel=1e-9)
    assert P.probability(equal.sample(1)) == pytest.approx(1 / equal.size, rel=1e-9)
    assert P.sample(1) in equal
    if len(G) < 1000:
        scores = nx_mec.intervention_scores(equal, "entropy")
        assert nx_mec.intervention_scores(P, "entropy") == pytest.approx(scores)
        best = nx_mec.best_intervention(equal, "entropy")
        assert nx_mec.best_intervention(P, "entropy") == best


def test_the_sampler():
    def score(v, parents):
        return -math.inf if (v, parents) == (1, {2}) else math.sin(v + sum(parents))

    G, nodes = graphs.SIX_NODES, list(graphs.SIX_NODES)
    weights = {
        dag: math.exp(sum(score(v, brute.parents(dag, v)) for v in G))
        for dag in brute.extensions(G)
    }
    possible = [dag for dag in weights if weights[dag]]
    stack = Posterior(G, score).sample_matrices(30_000, seed=1)
    seen = Counter(
        frozenset((nodes[u], nodes[v]) for u, v in np.argwhere(A)) for A in stack
    )
    assert seen.keys() <= set(possible) < weights.keys()
    expected = [30_000 * weights[dag] / sum(weights.values()) for dag in possible]
    assert chisquare([seen[dag] for dag in possible], expected).pvalue > 1e-4


def test_the_likeliest_of_a_huge_class():
    G = nx.Graph((2 * i, 2 * i + 1) for i in range(200))
    beliefs = {(2 * i, 2 * i + 1): 0.999 for i in range(200)}
    beliefs.update({(0, 1): 0.6, (2, 3): 0.7})
    rest = 0.999**198
    found = [p for _, p in Posterior(G, beliefs=beliefs).most_likely(4)]
    assert found == pytest.approx([rest * p for p in (0.42, 0.28, 0.18, 0.12)])


def test_a_stranger_has_no_probability():
    P = Posterior(PATH)
    for text in "a -> b <- c", "a -- b -- c", "a -> b; c", "a -> b -> z":
        assert P.probability(nx_mec.parse_graph(text)) == 0
    assert P.probability(
        graphs.to_igraph(nx_mec.parse_graph("c -> b -> a"))
    ) == pytest.approx(1 / 3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"score": lambda v, ps: -math.inf if v == "b" else 0},
            "weight 0.*'a', 'b', 'c'",
        ),
        ({"beliefs": {("a", "b"): 1, ("c", "b"): 1}}, "weight 0"),
        ({"score": lambda v, ps: math.nan}, r"score\('a', set\(\)\) is nan"),
        ({"score": lambda v, ps: math.inf}, "is inf"),
        ({"score": {("a", "b"): 0.5}}, "must be a function"),
        ({"beliefs": {("a", "b"): 80}}, "'a', 'b'.* must be a number from 0 to 1"),
        ({"beliefs": {("a", "c"): 0.5}}, "'a', 'c'.*no such edge"),
        ({"beliefs": {("a", "z"): 0.5}}, "'z' is not in the graph"),
        ({"beliefs": [("a", "b")]}, "dictionary"),
    ],
)
def test_bad_evidence(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        Posterior(PATH, **options)


def test_both_ways_of_an_edge_are_two_opinions():
    with pytest.warns(UserWarning, match="only one way"):
        P = Posterior(nx.Graph(["ab"]), beliefs={("a", "b"): 0.8, ("b", "a"): 0.2})
    assert P.edge_probabilities()["a", "b"] == pytest.approx(0.64 / 0.68)


def test_the_budget_comes_before_any_score():
    def score(node, parents):
        raise AssertionError

    cliques = nx.disjoint_union_all([nx.empty_graph(1), *[nx.complete_graph(10)] * 3])
    for G, budget in (nx.complete_graph(40), 500_000), (cliques, 10_000):
        with pytest.raises(nx_mec.BudgetExceededError, match="larger max_states"):
            Posterior(G, score, max_states=budget)
    assert Posterior(cliques, max_states=20_000).log_evidence == pytest.approx(0)


def test_joint_effects_may_need_samples():
    P = Posterior(nx.complete_graph(11), beliefs={(0, 1): 0.9})
    cov = np.eye(11) + 1
    with pytest.raises(nx_mec.BudgetExceededError, match="samples="):
        nx_mec.joint_ida(P, [0, 1], 2, cov=cov)
    result = nx_mec.joint_ida(P, [0, 1], 2, cov=cov, samples=2000, seed=1)
    share = result.weights[[0 in second for _, second in result.parent_sets]].sum()
    assert (result.exact, share) == (False, pytest.approx(0.9, abs=0.03))


@pytest.mark.parametrize(
    "function",
    [
        nx_mec.mec_size,
        nx_mec.enumerate_dags,
        nx_mec.plan_experiments,
        lambda G: nx_mec.intervene(G, "a", []),
        lambda G: nx_mec.best_dag(G, constant),
        lambda G: nx_mec.best_intervention(G, "minmax"),
        lambda G: nx_mec.intervention_scores(G, "entropy", candidates=[{"a", "c"}]),
        lambda G: nx_mec.to_matrix(G, "pcalg"),
        lambda G: nx_mec.Ensemble([G]),
    ],
)
def test_other_functions_say_what_to_pass(function):
    P = Posterior(PATH)
    with pytest.raises((TypeError, ValueError), match=r"pass its \.graph"):
        function(P)
    function(P.graph)


def test_a_pickle_has_a_version_and_no_callback():
    P = Posterior(PATH, lambda node, parents: len(node) * ("a" in parents))
    assert P.__getstate__()["version"] == 1
    copy = pickle.loads(pickle.dumps(P))
    assert copy.edge_probabilities()["a", "b"] == pytest.approx(math.e / (math.e + 2))
    assert copy.log_evidence == pytest.approx(math.log((math.e + 2) / 3))


def test_only_an_impossible_member_has_the_probability_0():
    G = nx_mec.parse_graph("a -- b; c -- d; e -- f")

    def score(node, parents):
        return {"a": -500.0, "c": -500.0, "e": -math.inf}.get(node, 0) if parents else 0

    P = nx_mec.Posterior(G, score)
    ranked = P.most_likely(8)
    assert len(ranked) == 4
    assert all(chance > 0 and P.probability(D) == chance for D, chance in ranked)
    assert P.probability(nx.DiGraph(["ab", "cd", "fe"])) == 0
    joint = nx_mec.joint_ida(P, ["a", "c"], "e", cov=np.eye(6), columns=list(G))
    assert (joint.weights > 0).all()


def test_a_posterior_of_one_graph_counts_and_holds_its_members():
    P = Posterior(graphs.DIAMOND, beliefs={(1, 2): 1})
    members = set(brute.extensions(graphs.DIAMOND))
    assert P.size == pickle.loads(pickle.dumps(P)).size == len(members)
    edges = list(nx.Graph(graphs.DIAMOND).edges)
    for ways in product([1, -1], repeat=len(edges)):
        D = nx.DiGraph(edge[::way] for edge, way in zip(edges, ways, strict=True))
        assert (D in P) == (brute.arcs_of(D) in members)
    assert PATH not in P


def test_a_posterior_of_many_graphs_says_what_to_ask_instead():
    E = nx_mec.Ensemble([PATH, nx_mec.parse_graph("a -> b <- c")])
    P, dag = Posterior(E), nx_mec.parse_graph("a -> b -> c")
    with pytest.raises(TypeError, match=r"\.sizes"):
        _ = P.size
    with pytest.raises(TypeError, match=r"P\.probability\(dag\) > 0"):
        _ = dag in P
    assert (E.sizes, P.probability(dag)) == ([3, 1], pytest.approx(1 / 6))
