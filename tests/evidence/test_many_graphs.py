"""A `Posterior` over an ensemble, and the experiments that either chooses."""

import math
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
    assert "1.0 effective graphs, not tempered" in repr(bayes)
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
