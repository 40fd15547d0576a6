import random

import brute
import differential_comparing
import graphs
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import pdag

import nx_mec


@pytest.mark.parametrize("seed", range(4))
def test_against_each_member(seed):
    rng = random.Random(seed)
    for _ in range(40):
        differential_comparing.check_comparing(
            rng, *graphs.with_members(rng, rng.randint(2, 9), 300)
        )


@pytest.mark.parametrize("seed", range(10))
def test_sid_by_its_definition(seed):
    rng = random.Random(seed)
    truth, guess = (graphs.random_dag(rng, 6) for _ in "ab")
    arcs = brute.arcs_of(truth)
    wrong = sum(
        y in brute.descendants(arcs, x)
        if y in guess.pred[x]
        else not brute.is_adjustment_set(arcs, x, y, set(guess.pred[x]))
        for x in truth
        for y in set(truth) - {x}
    )
    assert nx_mec.sid(truth, guess).high == wrong


def test_a_planted_member_of_a_large_class_is_found():
    G = graphs.random_chordal(random.Random(1), 400)
    truth = nx_mec.sample_dag(G, seed=1)
    # The large common term would swallow the others in floats.
    best = nx_mec.best_dag(G, lambda v, parents: 1e15 + (parents == set(truth.pred[v])))
    assert set(best.edges) == set(truth.edges)
    assert nx_mec.sid(truth, G).low == 0


def test_the_budget_comes_before_any_score():
    G = nx.complete_graph(9)
    with pytest.raises(nx_mec.BudgetExceededError, match="larger max_states"):
        nx_mec.best_dag(G, lambda *_: pytest.fail("scored"), max_states=300)
    assert nx_mec.mean_score(
        G, lambda _, ps: len(ps), max_states=3000
    ) == pytest.approx(36)


def test_knowledge_makes_a_wide_clique_easy():
    D = nx.path_graph(range(1, 40), nx.DiGraph)
    D.add_node(0)
    G = nx_mec.topological_orders_to_pdag(D)
    best = nx_mec.best_dag(G, lambda v, parents: v == 0 and len(parents) == 7)
    assert set(best.pred[0]) == set(range(1, 8))


@pytest.mark.parametrize("value", [float("nan"), float("inf"), None, "1"])
def test_a_score_that_is_no_number(value):
    with pytest.raises(ValueError, match=r"score\(0, set\(\)\)"):
        nx_mec.best_dag(nx.path_graph(2), lambda *_: value)


@pytest.mark.parametrize("distance", [nx_mec.shd, nx_mec.sid])
def test_different_nodes_are_named(distance):
    with pytest.raises(nx_mec.InvalidGraphError, match=r"only .* 'c'") as error:
        distance(pdag(["ab", "bc"]), pdag(["ab", "bd"]))
    assert set(error.value.witness) == {"c", "d"}


def test_shd_takes_invalid_graphs_and_sets():
    assert nx_mec.shd(pdag(["ab", "bc", "ca"]), pdag(["ab"], ["bc"])) == 2
    assert nx_mec.shd(nx_mec.Extensions(pdag(["ab"], ["bc"])), pdag(["ab", "bc"])) == 0


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_the_scores_of_other_libraries():
    estimators = pytest.importorskip("pgmpy.estimators")
    scores = pytest.importorskip("causallearn.score.LocalScoreFunction")
    values = np.random.default_rng(0).normal(size=(200, 3)).cumsum(axis=1)
    bic = estimators.BICGauss(pd.DataFrame(values, columns=list("abc")))
    G = nx.path_graph("abc")
    # BIC is the same for all members of a class.
    mean = nx_mec.mean_score(G, lambda v, parents: bic.local_score(v, tuple(parents)))
    assert mean == pytest.approx(sum(map(bic.local_score, "abc", [(), ("a",), ("b",)])))

    def local(v, parents):
        return scores.local_score_BIC(values, v, list(parents))

    chain = np.sum([local(0, []), local(1, [0]), local(2, [1])])
    assert nx_mec.mean_score(nx.path_graph(3), local) == pytest.approx(chain)
