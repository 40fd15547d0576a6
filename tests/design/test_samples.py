"""With ``samples=``, a part is scored in the cheaper way."""

import networkx as nx
import pytest

import nx_mec
from nx_mec.core._outcomes._scores import VertexScorer
from nx_mec.generators import random_interval_graph

DENSE = random_interval_graph(60, seed=1)


def scores(G, **options):
    return nx_mec.intervention_scores(G, "entropy", **options)


def with_an_arc(G):
    G = nx.DiGraph(G)
    G.remove_edge(0, 1)
    return G


@pytest.mark.parametrize(
    ("G", "candidates"),
    [
        (DENSE, None),
        (with_an_arc(nx.complete_graph(12)), None),
        (nx.complete_graph(12), [{0, 1, 2}, {3, 4}, 5]),
    ],
    ids=["nodes", "known arc", "sets"],
)
def test_a_few_samples_replace_much_exact_work(G, candidates):
    options = {"candidates": candidates, "samples": 3, "seed": 1}
    # No states leave only the samples.
    assert scores(G, **options) == scores(G, max_states=0, **options)


@pytest.mark.parametrize(
    ("G", "samples"), [(random_interval_graph(12, seed=1), 1), (DENSE, 500)]
)
def test_cheap_exact_work_is_done(G, samples):
    assert scores(G, samples=samples) == scores(G)


def test_twins_are_paid_for_once():
    G = nx.lexicographic_product(
        random_interval_graph(24, seed=1), nx.complete_graph(6)
    )
    assert scores(G, samples=2) == scores(G)


def test_each_part_takes_its_own_way():
    G = nx.disjoint_union(DENSE, nx.path_graph(5))
    found, exact = scores(G, samples=3, seed=1), scores(G)
    assert [v for v in G if found[v] == exact[v]] == [60, 61, 62, 63, 64]


def test_exact_work_that_would_not_last_is_not_begun(monkeypatch):
    monkeypatch.delattr(VertexScorer, "loss")
    assert nx_mec.best_intervention(DENSE, "entropy", samples=3, seed=1) in DENSE


def test_workers_share_one_allowance():
    joblib = pytest.importorskip("joblib")
    G, sets = nx.path_graph(200), [{u, u + 9} for u in range(40, 160, 10)]
    options = {"candidates": sets, "samples": 2, "seed": 1}
    # Each worker's own set is cheap enough.
    assert scores(G, **options | {"candidates": sets[:1]}) == scores(
        G, candidates=sets[:1]
    )
    with joblib.parallel_config("threading"):
        found = scores(G, n_jobs=len(sets), **options)
    assert found == scores(G, **options) == scores(G, max_states=0, **options)


@pytest.mark.parametrize("samples", [10, 30, 60, 100])
@pytest.mark.slow
def test_processes_take_the_same_way(samples):
    pytest.importorskip("joblib")
    options = {"samples": samples, "seed": 1}
    assert scores(DENSE, n_jobs=2, **options) == scores(DENSE, **options)


@pytest.mark.parametrize("candidates", [[0], [{0, 1}], []])
def test_a_component_may_have_no_candidate(candidates):
    G = nx.disjoint_union(nx.complete_graph(3), nx.path_graph(3))
    found = scores(G, candidates=candidates, samples=5, seed=1)
    assert found == scores(G, candidates=candidates)
