"""Arcs that experiments gave last through the bootstrap, repair and the consensus."""

import pickle
import random
import warnings
from itertools import combinations

import brute
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import pdag

import nx_mec
from nx_mec import Ensemble, bootstrap, parse_graph

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

LEARNT = parse_graph("a -- b -> c -> d -> e")
CLASS = parse_graph("a -- b -- c -- d -- e")
TARGETS = [None, "c"] * 400


@pytest.fixture(scope="module")
def data():
    """From a -> b -> c -> d -> e, where c is set in every other row."""
    noise = np.random.RandomState(0).normal(size=(800, 5))
    frame = pd.DataFrame(noise, columns=[*"abcde"])
    frame["b"] += frame.a
    frame["c"] += np.where(frame.index % 2, 0, frame.b)
    frame["d"] += frame.c
    frame["e"] += frame.d
    frame.insert(1, "target", TARGETS)
    return frame


def arcs(G):
    if isinstance(G, nx_mec.Extensions):
        return {arc for dag in G for arc in dag.edges}
    return set(G.edges)


@pytest.mark.parametrize("seed", range(40))
def test_a_graph_becomes_its_essential_graph_under_the_experiments(seed):
    rng = random.Random(seed)
    pairs = combinations(rng.sample("abcde", 5), 2)
    dag = pdag([arc for arc in pairs if rng.random() < 0.6], nodes="abcde")
    targets = [set(rng.sample("abcde", rng.randint(0, 2))) for _ in range(2)]
    expected = set(brute.union(brute.equivalence_class(set(dag.edges), targets)))
    frame = pd.DataFrame(np.eye(3, 5), columns=[*"abcde"])
    for G in dag, pdag(expected, nodes="abcde"):
        E = bootstrap(frame, lambda _, G=G: G, 1, row_targets=[None, *targets])
        assert arcs(E[0]) == arcs(E.consensus().graph) == expected


@pytest.mark.parametrize("target", "abcde")
def test_an_undirected_edge_gets_no_arbitrary_direction(data, target):
    E = bootstrap(data, lambda _: CLASS, 1, row_targets=[None, target] * 400)
    assert arcs(E[0]) == arcs(CLASS)


def test_gies(data):
    gies = pytest.importorskip("gies")

    def learn(rows):
        values, is_set = rows.drop(columns="target").to_numpy(), rows.target == "c"
        A, _ = gies.fit_bic([values[~is_set], values[is_set]], [[], [2]])
        return nx_mec.Matrix(A, "row-to-column")

    E = bootstrap(data, learn, 5, row_targets="target", seed=0)
    assert E.nodes == (*"abcde",)
    assert E.edge_probabilities()["b", "c"] == 1
    assert arcs(E.consensus().graph) == arcs(LEARNT)
    effect = nx_mec.ida(E, "c", "d", data=data, row_targets="target")
    assert effect.quantile(0.01) == pytest.approx(1, abs=0.2)


def test_rows_stay_in_their_setting_and_with_their_graph(data):
    seen = []

    def learn(rows):
        seen.append(rows)
        return LEARNT

    E = bootstrap(data, learn, 4, row_targets="target", shuffle_columns=True, seed=0)
    assert len(seen) == 4
    for i, rows in enumerate(seen):
        assert rows.target.equals(data.target)
        assert 400 < rows.a.nunique() < 600
        one = pickle.loads(pickle.dumps(E[i : i + 1]))
        effect = nx_mec.ida(one, "d", "e", data=data).quantile(0.5)
        X = rows[["d", "c"]].assign(one=1)
        assert effect == pytest.approx(np.linalg.lstsq(X, rows.e, rcond=None)[0][0])


def test_what_is_made_of_an_ensemble_keeps_its_arcs(data):
    E = bootstrap(data, lambda _: LEARNT, 3, row_targets="target")
    posterior = nx_mec.Posterior(E, lambda *_: 0)
    for made in E, E[::-2], Ensemble(E, repair=True), posterior:
        for copy in made, pickle.loads(pickle.dumps(made)):
            assert arcs(copy.consensus().graph) == arcs(LEARNT)


def test_themselves_keeps_what_repair_need_not_change():
    G = parse_graph("a -- b -> c -> d -> e; x -> y")
    K = nx_mec.Knowledge(required=[("y", "x")])
    E = Ensemble([G], repair=True, dags="themselves", knowledge=K)
    assert arcs(E[0]) == arcs(E.consensus().graph) == arcs(LEARNT) | {("y", "x")}


def test_the_warning_comes_once_and_its_remedies_work(data):
    with pytest.warns(UserWarning, match=r"\('b', 'c'\).*row_targets=") as caught:
        bootstrap(data, lambda _: LEARNT, 3).consensus()
    assert len(caught) == 1
    for remedy, expected in [
        ({"dags": "themselves"}, LEARNT),
        ({"row_targets": TARGETS}, LEARNT),
        ({"dags": "classes"}, CLASS),
    ]:
        E = bootstrap(data, lambda _: LEARNT, 3, **remedy)
        assert arcs(E.consensus().graph) == arcs(expected)


def test_only_the_loss_of_an_arc_of_most_graphs_warns():
    Ensemble([LEARNT, CLASS], repair=True)
    Ensemble([LEARNT, CLASS]).consensus()
    Ensemble([LEARNT], dags="classes").consensus()
    with pytest.warns(UserWarning, match="Repair keeps"):
        Ensemble([LEARNT, LEARNT, CLASS], repair=True)
    E = Ensemble([LEARNT, CLASS], [2, 1])
    for summarised in E, nx_mec.Posterior(E, lambda *_: 0):
        with pytest.warns(UserWarning, match=r"consensus keeps.*\('b', 'c'\)"):
            summarised.consensus()


def test_arcs_of_v_structures_that_the_consensus_lacks_do_not_warn():
    texts = ["a -> b <- c; d", "a -> b <- d; c"]
    summary = Ensemble(map(parse_graph, texts)).consensus().graph
    assert arcs(summary) == {("a", "b"), ("b", "a")}


def test_the_column_of_targets_is_no_node(data):
    with pytest.raises(nx_mec.InvalidGraphError, match="'target' holds the targets"):
        bootstrap(data, lambda d: nx.empty_graph(list(d)), 1, row_targets="target")
    with pytest.raises(nx_mec.DataError, match="no column"):
        bootstrap(data, lambda _: LEARNT, 1, row_targets="set")


def test_targets_must_be_known_among_the_nodes():
    with pytest.raises(nx_mec.InvalidGraphError, match="Pass a DataFrame"):
        bootstrap(np.eye(2, 5), lambda _: LEARNT, 1, row_targets=[None, 2])


@pytest.mark.parametrize("some", [np.s_[1:], np.s_[::-1], np.s_[-1:], np.s_[:9:2]])
def test_a_slice_has_the_graphs_weights_and_repairs(some):
    texts = ["a -- b; c", "a -> b -> c -> a", "a -> b <- c", "a; b; c"]
    weights = np.array([1, 2, 3, 4])
    E = Ensemble(map(parse_graph, texts), weights, repair=True)
    part = E[some]
    assert list(map(arcs, part)) == list(map(arcs, E))[some]
    assert part.sizes == [2, 6, 1, 1][some]
    assert part.weights == pytest.approx(weights[some] / weights[some].sum())
    assert part.repaired == [i for i, x in enumerate(texts[some]) if x == texts[1]]


def test_a_slice_needs_a_graph_with_weight():
    E = Ensemble([CLASS, CLASS], [0, 1])
    with pytest.raises(ValueError, match="slice has none"):
        E[2:]
    with pytest.raises(ValueError, match="All weights are 0"):
        E[:1]


def test_a_cpdag_has_no_arcs_to_lose_when_knowledge_breaks_its_collider():
    G = nx_mec.parse_graph("a -> b <- c")
    knowledge = nx_mec.Knowledge(forbidden=[("b", "c"), ("c", "b")])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        E = Ensemble([G] * 3, repair=True, knowledge=knowledge)
    assert set(E[0].graph.edges) == {("a", "b"), ("b", "a")}
