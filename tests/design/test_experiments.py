import math
import random

import brute
import graphs
import networkx as nx
import pytest
from graphs import DIAMOND, pdag
from hypothesis import given

import nx_mec

STRATEGIES = ["minmax", "entropy", "optsingle"]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_groups_score_like_each_outcome_alone(seed):
    G = nx_mec.generators.random_subtree_graph(16, 3, seed=seed)
    total = nx_mec.mec_size(G)
    scores = [nx_mec.intervention_scores(G, strategy) for strategy in STRATEGIES]
    for v in G:
        cliques = [[], *nx.enumerate_all_cliques(G.subgraph(G[v]))]
        outcomes = [nx_mec.intervene(G, v, parents) for parents in cliques]
        sizes = [nx_mec.mec_size(H) for H in outcomes]
        entropy = -sum(size / total * math.log2(size / total) for size in sizes)
        left = max(len(brute.undirected_edges(set(H.edges))) for H in outcomes)
        assert [s[v] for s in scores] == [max(sizes), pytest.approx(entropy), left]


def test_a_clique_with_too_many_outcomes_to_visit():
    n = 200
    G = nx.complete_graph(n)
    entropy = sum(math.log2(n * math.comb(n - 1, k)) for k in range(n)) / n
    assert nx_mec.intervention_scores(G, "entropy")[0] == pytest.approx(entropy)
    assert nx_mec.intervention_scores(G, "minmax")[0] == math.factorial(n - 1)
    assert nx_mec.intervention_scores(G, "optsingle")[0] == math.comb(n - 1, 2)


@pytest.mark.parametrize("strategy", STRATEGIES)
@given(D=graphs.seeded(graphs.random_dag, [1, 5, 12, 25]))
def test_learning_finds_the_dag_by_the_best_steps(D, strategy):
    G = nx_mec.essential_graph(D)
    result = nx_mec.learn_dag(G, D, strategy)
    assert result.complete
    assert set(result.dag.edges) == set(D.edges)
    assert (
        nx_mec.learn_dag(G, D.predecessors, strategy).interventions
        == result.interventions
    )
    for node in result.interventions:
        assert node == nx_mec.best_intervention(G, strategy)
        G = nx_mec.intervene(G, node, D.pred[node])
    assert nx_mec.best_intervention(G, strategy) is None


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_ties_go_to_the_first_node(strategy):
    G = pdag(edges=DIAMOND.edges, nodes=[4, 3, 2, 1])
    assert nx_mec.best_intervention(G, strategy) == 3
    assert nx_mec.best_intervention(G, strategy, candidates=[1, 4]) == 4


def test_candidates():
    D = pdag(["ab", "cd"], nodes="z")
    G = nx_mec.essential_graph(D)
    assert nx_mec.intervention_scores(G, "minmax", candidates=["z", "b"]) == {
        "z": 4,
        "b": 2,
    }
    assert nx_mec.best_intervention(G, "minmax", candidates=["z"]) is None
    with pytest.warns(UserWarning, match="1 edge undirected"):
        result = nx_mec.learn_dag(G, D, "minmax", candidates=["z", "b"])
    assert (result.interventions, result.complete) == (["b"], False)
    assert set(result.dag.edges) == {("a", "b"), ("c", "d"), ("d", "c")}


@pytest.mark.parametrize(
    ("experiment", "message"),
    [
        (
            lambda node: ["p", "q", "a", "c"],
            "'a' and 'c' cannot both be parents of 'b'",
        ),
        (lambda node: ["p", "q", "z"], "'z' cannot be a parent of 'b'"),
        (lambda node: ["p"], "did not list 'q'"),
        (lambda node: ["nobody"], "'nobody' is not in the graph"),
        (pdag(["ab"]), "not in the graph's class"),
    ],
)
def test_answers_that_the_graph_rules_out(experiment, message):
    G = pdag([(u, v) for u in "pq" for v in "abc"], ["ab", "bc"], "z")
    with pytest.raises(nx_mec.InvalidGraphError, match=message):
        nx_mec.learn_dag(G, experiment, "minmax")


def test_bad_arguments():
    with pytest.raises(ValueError, match="'minmax', 'entropy', 'optsingle'"):
        nx_mec.best_intervention(DIAMOND, "best")
    with pytest.raises(TypeError, match="returned None"):
        nx_mec.learn_dag(DIAMOND, lambda node: None, "minmax")


@pytest.mark.parametrize("n_jobs", [None, 2])
def test_the_budget(n_jobs):
    G = nx.relabel_nodes(nx_mec.generators.random_interval_graph(30, seed=1), str)
    with pytest.raises(nx_mec.BudgetExceededError, match="max_states=10") as error:
        nx_mec.intervention_scores(G, "entropy", max_states=10, n_jobs=n_jobs)
    assert set(error.value.witness) <= set(G)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_any_number_of_workers_gives_the_same_scores(strategy):
    G = graphs.random_chordal(random.Random(1), 60)
    alone = nx_mec.intervention_scores(G, strategy)
    assert list(nx_mec.intervention_scores(G, strategy, n_jobs=2).items()) == list(
        alone.items()
    )


def test_progress_bars(capsys):
    nx_mec.intervention_scores(DIAMOND, "minmax")
    assert capsys.readouterr().err == ""
    nx_mec.intervention_scores(DIAMOND, "minmax", progress=True)
    assert "4/4" in capsys.readouterr().err
    nx_mec.learn_dag(
        DIAMOND, nx_mec.sample_dag(DIAMOND, seed=1), "minmax", progress=True
    )
    assert "5/5" in capsys.readouterr().err


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_node_is_refused_or_scored_whatever_came_before_it(strategy):
    G = nx_mec.generators.random_interval_graph(14, seed=1)

    def scored(nodes, max_states):
        try:
            return nx_mec.intervention_scores(
                G, strategy, candidates=nodes, max_states=max_states
            )
        except nx_mec.BudgetExceededError:
            return None

    refused = set()
    for max_states in range(1, 30):
        alone = [scored([v], max_states) for v in G]
        expected = None if None in alone else {v: s[v] for s in alone for v in s}
        assert scored(list(G), max_states) == expected
        refused.add(expected is None)
    assert refused == {True, False}
