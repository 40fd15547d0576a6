"""With ``samples=``, parent sets are found in the cheaper way."""

import networkx as nx
import numpy as np
import pytest

import nx_mec
from nx_mec.core._dag_sets._dag_set import DagSet


def cov(G):
    return np.eye(len(G)) + 1


@pytest.mark.parametrize("method", ["local", "optimal"])
@pytest.mark.parametrize(
    ("n", "samples", "exact"), [(7, 1, True), (13, 50, False), (13, 50_000, True)]
)
def test_one_cause(n, samples, exact, method):
    G = nx.complete_graph(n)
    result = nx_mec.ida(G, 0, 1, cov=cov(G), method=method, samples=samples)
    assert result.exact == exact


@pytest.mark.parametrize(
    ("n", "samples", "exact"), [(4, 1, True), (8, 50, False), (7, 50_000, True)]
)
def test_joint_causes(n, samples, exact):
    G = nx.complete_graph(n)
    assert nx_mec.joint_ida(G, [0, 1], 2, cov=cov(G), samples=samples).exact == exact


def test_the_regressions_count():
    G = nx.DiGraph(nx.complete_graph(9))
    G.add_edges_from((v, y) for v in range(9) for y in range(9, 60))
    options = {"cov": cov(G), "causes": [0], "samples": 20}
    assert nx_mec.ida_table(G, effects=[9], **options).exact.all()
    assert not nx_mec.ida_table(G, **options).exact.any()


def test_many_samples_that_repeat_one_set_are_cheap():
    # Nearly all members start in the large clique, so few of the 256 sets of 14 show.
    G = nx.complete_graph(14)
    G.add_edges_from((v, 14) for v in range(6, 14))
    G = nx.DiGraph(G)
    G.add_edges_from((14, y) for y in range(15, 80))
    G.add_edges_from((v, y) for v in range(6, 14) for y in range(15, 80))
    assert not nx_mec.ida_table(G, cov=cov(G), causes=[14], samples=1000).exact.any()


def test_causes_share_the_members_of_their_part(monkeypatch):
    draws = []
    sample_ranks = DagSet.sample_ranks

    def counted(dags, count, seed):
        draws.append((dags.essential.n, count))
        return sample_ranks(dags, count, seed)

    monkeypatch.setattr(DagSet, "sample_ranks", counted)
    G = nx.disjoint_union(nx.complete_graph(14), nx.path_graph(3))
    table = nx_mec.ida_table(G, cov=cov(G), samples=40, seed=1)
    assert list(table.exact) == list(table.cause >= 14)
    assert [n for n, count in draws if count == 40] == [14]


def test_samples_across_parts_follow_the_exact_shares():
    G = nx.DiGraph(nx.disjoint_union(nx.complete_graph(4), nx.complete_graph(3)))
    G.remove_edge(1, 0)
    G.add_edges_from((u, v) for u in (0, 4) for v in (7, 8))
    options = {"causes": [5, 1, 7, 2], "effect": 8, "cov": cov(G)}
    exact = nx_mec.joint_ida(G, **options)
    sampled = nx_mec.joint_ida(G, samples=5000, seed=1, max_states=3, **options)

    def shares(result):
        pairs = zip(result.parent_sets, result.counts, strict=True)
        return {sets: count / sum(result.counts) for sets, count in pairs}

    assert not sampled.exact
    assert shares(sampled) == pytest.approx(shares(exact), abs=0.015)
