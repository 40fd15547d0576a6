"""A question pays only for the components that it touches."""

import copy
import dataclasses
import pickle
import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import nx_mec
from nx_mec.core._dag_sets import _dag_set


def chain_beside_clique(n, arcs):
    """The chain 0 - 1 - 2, a clique with known arcs, and a covariance matrix."""
    G = nx.disjoint_union(nx.path_graph(3), nx.complete_graph(n)).to_directed()
    known = random.Random(1).sample(list(combinations(range(3, n + 3), 2)), arcs)
    G.remove_edges_from((v, u) for u, v in known)
    return G, np.eye(n + 3) + 1


QUESTIONS = {
    "ida": lambda G, cov: nx_mec.ida(G, 1, 2, cov=cov).weights.tolist(),
    "repr": lambda G, cov: repr(nx_mec.ida(G, 1, 2, cov=cov, method="optimal")),
    "samples": lambda G, cov: nx_mec.ida(G, 0, 2, cov=cov, samples=9).quantile(0.5),
    "joint": lambda G, cov: nx_mec.joint_ida(G, [0, 1], 2, cov=cov).mean.tolist(),
    "table": lambda G, cov: nx_mec.ida_table(G, cov=cov, causes=[0]).values.tolist(),
    "parent sets": lambda G, _: nx_mec.Ensemble([G]).parent_sets(1),
    "adjustment": lambda G, _: nx_mec.adjustment_set(G, 0, 2),
    "scores": lambda G, _: nx_mec.intervention_scores(G, candidates=[0, {0, 2}]),
    "best": lambda G, _: nx_mec.best_intervention(G, "minmax", candidates=[0, 1]),
    "paths": lambda G, _: nx_mec.ancestor_probabilities(G, causes=[0]),
}


@pytest.fixture(scope="module")
def too_hard():
    G, cov = chain_beside_clique(120, 300)
    with pytest.raises(nx_mec.BudgetExceededError):
        nx_mec.count_extensions_pdag(G)
    return G, cov


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_chain_has_the_same_answers_beside_a_hard_component(name, too_hard):
    G, cov = too_hard
    ask = QUESTIONS[name]
    assert ask(G, cov) == ask(nx.path_graph(3), cov[:3, :3])


def test_counts_past_the_budget_are_none(too_hard):
    G, cov = too_hard
    result = nx_mec.ida(G, 0, 2, cov=cov)
    for each in pickle.loads(pickle.dumps(result)), result:
        assert each.counts is None
        assert each.to_frame()["weight"].tolist() == [1 / 3, 2 / 3]


@pytest.mark.parametrize(
    "through",
    [
        lambda x: x,
        copy.copy,
        dataclasses.replace,
        lambda x: pickle.loads(pickle.dumps(x)),
    ],
)
@pytest.mark.parametrize("arcs", [0, 3])
def test_counts_are_of_the_whole_graph(arcs, through):
    G, cov = chain_beside_clique(4, arcs)
    known = nx.DiGraph([(u, v) for u, v in G.edges if not G.has_edge(v, u)])
    known.add_nodes_from(range(3, 7))
    orders = len(list(nx.all_topological_sorts(known)))
    assert through(nx_mec.ida(G, 0, 2, cov=cov)).counts == [orders, 2 * orders]
    assert through(nx_mec.joint_ida(G, [0, 1], 2, cov=cov)).counts == [orders] * 3


def test_other_components_are_not_counted_until_counts_are_read(monkeypatch):
    G, cov = chain_beside_clique(4, 3)
    monkeypatch.setattr(_dag_set, "counts_of", None)
    result = nx_mec.ida(G, 0, 2, cov=cov, rows=100)
    assert result.low <= result.mean <= result.interval()[1]
    assert "2 parent sets" in repr(result)
