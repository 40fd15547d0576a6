"""A `Posterior` over an ensemble, and the experiments that either chooses."""

import math
import pickle
import random
from collections import Counter

import brute
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from differential_distributions import check_posterior_of_many
from scipy.stats import chisquare

import nx_mec
from nx_mec import Ensemble, Posterior, parse_graph
from nx_mec.core._weighing import _weighed_dags, _weighed_graphs

PATH, COLLIDER = parse_graph("a -- b -- c"), parse_graph("a -> b <- c")
BOTH = Ensemble([PATH, COLLIDER])


@pytest.mark.parametrize("seed", range(4))
def test_against_the_list_of_all_dags(seed):
    rng = random.Random(seed)
    for _ in range(8):
        check_posterior_of_many(rng)


def test_samples_follow_the_probabilities():
    P = Posterior(BOTH, beliefs={("c", "b"): 0.75})
    # The members of the path get 1/4, 1/4 and 3/4 of 1/3, and the collider 3/4.
    expected = {"ab bc": 1, "ba bc": 1, "ba cb": 3, "ab cb": 9}
    rng = random.Random(0)
    drawn = (brute.arcs_of(P.sample(rng)) for _ in range(1400))
    seen = Counter(" ".join(sorted(map("".join, dag))) for dag in drawn)
    counts = [seen[dag] for dag in expected]
    assert chisquare(counts, [100 * x for x in expected.values()]).pvalue > 1e-3


@pytest.mark.parametrize(("count", "kept"), [(50, 10), (150, 20)])
def test_by_default_a_fifth_of_the_graphs_stay_in_play(count, kept):
    E = Ensemble([COLLIDER] + [PATH] * (count - 1))
    P = Posterior(E, lambda node, parents: 1000.0 * (len(parents) == 2))
    assert P.effective_graphs == pytest.approx(kept)
    assert f"{count} graphs on 3 nodes: {kept}.0 effective graphs, tempered" in repr(P)
    bayes = Posterior(P, min_graphs=0)
    assert bayes.weights[0] == 1
    assert "1.0 effective graphs, weighed by Bayes' rule" in repr(bayes)
    assert bayes.edge_probabilities()["b", "a"] > 0
    assert bayes.probability(nx.DiGraph(["ab", "bc"])) > 0


def test_one_graph_has_the_same_summaries():
    P = Posterior(parse_graph("a -- b -> c"), beliefs={("a", "b"): 0.8})
    assert (P.tempering, P.effective_graphs, list(P.weights)) == (1, 1, [1])
    table = P.edge_table().set_index(["tail", "head"])
    assert list(table.loc["a", "b"]) == pytest.approx([1, 0.8, 0])
    assert list(table.loc["b", "c"]) == [1, 1, 1]
    assert nx_mec.shd(P.consensus().graph, P.graph) == 0


def test_the_likeliest_of_huge_classes_that_overlap_need_no_list():
    G = nx.DiGraph(nx.Graph((2 * i, 2 * i + 1) for i in range(80)))
    variants = [G.copy() for _ in range(3)]
    for H, arc in zip(variants, [(0, 1), (1, 0), (2, 3)], strict=True):
        H.remove_edge(*arc)
    ranked = Posterior(Ensemble(variants)).most_likely(2)
    assert [p * 2**79 for _, p in ranked] == pytest.approx([2 / 3, 2 / 3])
    assert all(D.has_edge(3, 2) for D, _ in ranked)


def overlapping(G, count, rng):
    """Copies of G, each with a few arcs of a random member."""
    members = [sorted(dag) for dag in brute.extensions(nx.DiGraph(G))]
    known = [rng.sample(rng.choice(members), rng.randint(0, 3)) for _ in range(count)]
    graphs = [nx_mec.add_background_knowledge(G, arcs) for arcs in known]
    inside = [[frozenset(x) for x in members if set(k) <= set(x)] for k in known]
    return Ensemble(graphs, dags="themselves"), inside


@pytest.mark.parametrize("is_cheap", [True, False])
@pytest.mark.parametrize("seed", range(8))
def test_the_sharp_search_against_the_list_of_all_dags(seed, is_cheap, monkeypatch):
    monkeypatch.setattr(_weighed_graphs, "_PLAIN_WORK", -1)
    monkeypatch.setattr(_weighed_dags.Weigher, "is_cheap", lambda *_: is_cheap)
    rng = random.Random(seed)
    G = nx.disjoint_union(nx.complete_graph(4), nx.path_graph(3))
    E, inside = overlapping(G, 9, rng)

    def score(v, parents):
        is_ruled_out = seed > 5 and (v, parents) == (0, {1})
        return -math.inf if is_ruled_out else seed % 3 * ((v + 3 * sum(parents)) % 5)

    weight = Counter()
    for dags in inside:
        for dag in dags:
            log = sum(score(v, {u for u, w in dag if w == v}) for v in G)
            weight[dag] += math.exp(log) / len(dags)
    P, total = Posterior(E, score, min_graphs=0), weight.total()
    for k in 1, 5, 100:
        found = P.most_likely(k)
        expected = [w / total for _, w in (+weight).most_common(k)]
        assert [p for _, p in found] == pytest.approx(expected)
        dags = dict.fromkeys(frozenset(D.edges) for D, _ in found)
        assert [weight[dag] / total for dag in dags] == pytest.approx(expected)


def opposed_on_each_edge(edges):
    G = nx.Graph((2 * i, 2 * i + 1) for i in range(edges))
    graphs = [nx_mec.add_background_knowledge(G, [arc]) for arc in nx.DiGraph(G).edges]
    return Ensemble(graphs, dags="themselves")


def test_graphs_that_oppose_each_other_need_no_long_search(monkeypatch):
    monkeypatch.setattr(_weighed_graphs, "_PLAIN_WORK", 100)
    [(_, chance)] = Posterior(opposed_on_each_edge(25)).most_likely()
    assert chance * 2**25 == pytest.approx(1)


def test_the_search_has_a_budget_and_keeps_nothing(monkeypatch):
    monkeypatch.setattr(_weighed_graphs, "_PLAIN_WORK", 0)
    monkeypatch.setattr(_weighed_graphs, "MAX_OUTCOMES", 0)
    E, _ = overlapping(nx.complete_graph(5), 12, random.Random(0))
    P = Posterior(E, max_states=10**6)
    parts = len(P._weigher._parts)
    with pytest.raises(nx_mec.BudgetExceededError, match="larger max_states"):
        Posterior(E, max_states=10).most_likely()
    [(dag, chance)] = P.most_likely()
    assert pickle.loads(pickle.dumps(P)).most_likely()[0][1] == chance
    assert chance == pytest.approx(P.probability(dag))
    assert len(P._weigher._parts) == parts
    assert len(Posterior(BOTH, max_states=0).most_likely(4)) == 4


def test_a_check_whose_search_is_cut_short_tests_a_likely_dag(monkeypatch):
    monkeypatch.setattr(_weighed_graphs._Search, "_is_spent", lambda _: True)
    rows = np.random.RandomState(0).normal(size=(400, 4))
    rows[200:, 0] += 3
    rows[:, 1] += rows[:, 0]
    targets = [None] * 200 + [0] * 200
    with pytest.warns(nx_mec.InexactWarning, match="cut short"):
        P = Posterior(opposed_on_each_edge(2), nx_mec.likelihood_score(rows, targets))
    with pytest.warns(nx_mec.InexactWarning, match="cut short"):
        table = nx_mec.check_graph(P, rows, targets)
    assert table.query("claim == 'unchanged' and node == 1").given.item() == {0}


def test_the_graphs_have_a_budget_together(monkeypatch):
    monkeypatch.setattr(_weighed_dags, "MAX_OUTCOMES", 0)
    G, asked = nx.complete_graph(8), []
    graphs = [nx_mec.add_background_knowledge(G, [(0, v)]) for v in range(1, 8)]
    for graph in graphs:
        Posterior(graph, max_states=1000)
    with pytest.raises(nx_mec.BudgetExceededError, match="too many together"):
        Posterior(Ensemble(graphs), lambda *x: asked.append(x), max_states=1000)
    assert not asked
    assert Posterior(Ensemble(graphs), max_states=10_000).effective_graphs > 6


def test_a_clique_that_graphs_share_counts_once(monkeypatch):
    monkeypatch.setattr(_weighed_dags, "MAX_OUTCOMES", 0)
    graphs = [
        nx.disjoint_union(nx.complete_graph(8), nx.empty_graph(9)) for _ in range(8)
    ]
    for v, G in enumerate(graphs, 9):
        G.add_edge(8, v)
    assert Posterior(Ensemble(graphs), max_states=1000).effective_graphs > 7


def test_hasattr_never_raises():
    P = Posterior(BOTH)
    for many in BOTH, P, pickle.loads(pickle.dumps(P)):
        missing = {name for name in dir(many) if not hasattr(many, name)}
        assert missing == (set() if many is BOTH else {"size", "graph"})
    assert (Posterior(PATH).size, getattr(P, "size", None)) == (3, None)


@pytest.mark.parametrize("min_graphs", [-1, math.nan, 2.5])
def test_min_graphs_out_of_range(min_graphs):
    with pytest.raises(ValueError, match="min_graphs must be from 0 to the 2 graphs"):
        Posterior(BOTH, min_graphs=min_graphs)


def test_evidence_that_rules_out_graphs():
    P = Posterior(BOTH, beliefs={("b", "a"): 1}, min_graphs=2)
    assert list(P.weights) == [1, 0]
    with pytest.raises(nx_mec.InvalidGraphError, match="every graph has weight 0"):
        Posterior(P, beliefs={("a", "b"): 1})
    with pytest.raises(nx_mec.InvalidGraphError, match="no such edge"):
        Posterior(BOTH, beliefs={("a", "c"): 0.5})


def test_the_budget_names_its_graph_before_any_score():
    E = Ensemble([nx.path_graph(12), nx.complete_graph(12)])
    asked = []
    with pytest.raises(nx_mec.BudgetExceededError, match=r"^In graph 1: "):
        Posterior(E, lambda *family: asked.append(family), max_states=100)
    assert not asked
    with pytest.raises(nx_mec.BudgetExceededError, match=r"^In graph 1: .*samples="):
        nx_mec.best_intervention(E, max_states=100)
    assert nx_mec.best_intervention(E, max_states=100, samples=50, seed=0) in range(12)


def test_what_needs_one_graph_points_to_the_consensus():
    P = Posterior(BOTH, beliefs={("c", "b"): 0.9})
    for ask in lambda P: P.graph, nx_mec.mec_size, nx_mec.plan_experiments:
        with pytest.raises(TypeError, match=r"\.consensus\(\)\.graph"):
            ask(P)
    with pytest.raises(ValueError, match=r"\.consensus\(\)\.graph"):
        nx_mec.best_intervention(P, "minmax")
    assert nx_mec.mec_size(P.consensus().graph) == 1


def test_the_resamples_are_forgotten():
    rows = np.random.RandomState(0).normal(size=(50, 3)).cumsum(axis=1)
    data = pd.DataFrame(rows, columns=list("abc"))
    P = Posterior(nx_mec.bootstrap(data, lambda _: PATH, 5, seed=0))
    slope = np.polyfit(data.a[:30], data.b[:30], 1)[0]
    assert nx_mec.ida(P, "a", "b", data=data[:30]).high == pytest.approx(slope)
