"""`discover`, against the best of all DAGs and against the truth behind the rows."""

import math
import os
import random
import signal
import sys
import threading
from itertools import product

import brute
import graphs
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from best_of_all import KINDS, finds_the_best
from studies import simulate

import nx_mec
from nx_mec import DataError, InputWarning, Knowledge, discover, parse_graph
from nx_mec._discovery import _products
from nx_mec.core._discovery import _families

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
D = parse_graph("a -> b -> c -> d; a -> c; a -> e -> f")


def same(G, H):
    return (list(G), set(G.edges), G.graph) == (list(H), set(H.edges), H.graph)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::nx_mec.InputWarning")
@pytest.mark.parametrize("kind", KINDS)
def test_it_finds_the_best_of_all_dags(kind):
    cases = product(range(10), [kind], [False, True], [False, True], [6])
    found = [finds_the_best(*case) for case in cases]
    assert sum(found) >= 0.95 * len(found)


@pytest.mark.parametrize("experiments", [[], [{"b"}], [{"a", "b"}, {"f"}]])
@pytest.mark.parametrize("known", [None, Knowledge([("a", "e")], tiers=["c", "d"])])
def test_the_result_is_the_marked_class(experiments, known):
    data = simulate(D, [set(), *experiments], rows=1500)
    targets = [[x for x in D if x in nodes] for nodes in experiments]
    expected = nx_mec.interventional_essential_graph(D, targets)
    if known:
        expected = nx_mec.add_background_knowledge(expected, knowledge=known)
    assert same(discover(data, "target", knowledge=known, seed=0), expected)


def test_units_do_not_matter():
    for seed in range(5):
        truth = graphs.random_dag(random.Random(seed), 15)
        data = simulate(truth, [set(), {0}, {1, 2}], rows=60, seed=seed)
        values = data.drop(columns="target").to_numpy()
        units = 10.0 ** np.random.RandomState(seed).randint(-250, 250, 15)
        tables = values, (values + 1000) * units
        assert same(*(discover(x, data.target, restarts=2, seed=1) for x in tables))


def test_a_covariance_gives_what_its_rows_give():
    data = simulate(D, [set()], rows=300).drop(columns="target")
    G = discover(data, seed=0)
    for cov in data.cov(), data.corr(), data.corr()[::-1]:
        assert same(discover(cov=cov, rows=300, seed=0), G)
        found, expected = (
            nx_mec.check_graph(G, cov=cov, rows=300),
            nx_mec.check_graph(G, data),
        )
        assert list(found.p_value) == pytest.approx(list(expected.p_value))
    score = nx_mec.likelihood_score(
        cov=data.cov().to_numpy(), rows=300, columns=list(D)
    )
    assert score("c", ["a", "b"]) == pytest.approx(
        nx_mec.likelihood_score(data)("c", ["a", "b"])
    )
    for function in discover, nx_mec.likelihood_score:
        with pytest.raises(ValueError, match="needs rows="):
            function(cov=data.cov())
        with pytest.raises(ValueError, match="exactly one"):
            function(data, cov=data.cov(), rows=300)
        with pytest.raises(DataError, match="not positive semidefinite"):
            function(cov=1.9 * np.eye(3) - 0.9, rows=300)


@pytest.mark.parametrize("kind", ["gaussian", "categorical", "mixed"])
def test_the_penalty(kind):
    data = simulate(D, [set(), {"b"}], kind=kind)
    one, three = (nx_mec.likelihood_score(data, "target", penalty=p) for p in (1, 3))
    # In the mixed table a and c have three levels, and so two columns each.
    parameters = {"gaussian": 4, "categorical": 2, "mixed": 2 * 4 + 3}[kind]
    cost = one("c", ["a", "b"]) - three("c", ["a", "b"])
    assert cost == pytest.approx(parameters * math.log(300))
    assert not discover(data, "target", penalty=1000).edges
    with pytest.raises(ValueError, match="above 0"):
        discover(data, "target", penalty=0)


def screen(n, rows_each, observations=200):
    rng = np.random.RandomState(0)
    truth = nx.DiGraph([(rng.randint(v), v) for v in range(1, n)])
    targets = np.r_[[-1] * observations, np.repeat(range(n), rows_each)]
    values = rng.normal(size=(len(targets), n))
    for v in range(n):
        values[:, v] += 0.8 * values[:, list(truth.pred[v])].sum(axis=1)
        values[targets == v, v] = -4
    return truth, values, [None if v < 0 else {v} for v in targets.tolist()]


@pytest.mark.parametrize("rows_each", [1, 2, 10])
def test_a_knockout_screen(rows_each, monkeypatch):
    truth, values, targets = screen(20, rows_each)
    G = discover(values, targets, seed=0)
    assert nx_mec.mec_size(G) == 1
    assert nx_mec.shd(G, truth) <= 2
    # With no room for a matrix for each experiment, its rows are subtracted on demand.
    monkeypatch.setattr(_products, "_MOST_CELLS", 799 if rows_each < 10 else 3000)
    assert same(discover(values, targets, seed=0), G)


def test_an_experiment_far_from_the_observations():
    data = simulate(D, [set(), {"f"}], rows=500)
    # Beside these values, a difference of sums would lose all of f's own variance.
    far = data.assign(f=data.f + 1e9 * (data.index >= 500))
    expected = nx_mec.interventional_essential_graph(D, ["f"])
    assert set(discover(far, "target", seed=0).pred["f"]) == set(expected.pred["f"])


@pytest.mark.slow
def test_more_columns_than_rows():
    truth, values, _ = screen(80, 0, observations=60)
    with pytest.warns(InputWarning, match="80 columns and only 60 rows.*penalty=4"):
        G = discover(values, restarts=1, seed=0)
    found, true = set(map(frozenset, G.edges)), set(map(frozenset, truth.edges))
    assert len(found & true) > 0.7 * 79
    assert len(found) < 2 * 79
    G = discover(values, penalty=4, restarts=1, seed=0)
    assert len(set(map(frozenset, G.edges)) - true) < len(found - true) / 2


def test_forgetting_families_changes_nothing(monkeypatch):
    _, values, targets = screen(15, 2)
    G = discover(values, targets, seed=0)
    monkeypatch.setattr(_families, "_BYTES_KEPT", 0)
    assert same(discover(values, targets, seed=0), G)


@pytest.mark.parametrize("rows", [1, 2])
def test_a_tiny_experiment_counts_as_perfect(rows):
    data = simulate(D, [set(), {"a", "b"}])[: 150 + rows]
    with pytest.warns(InputWarning, match="on 'a', 'b' is too small.*perfect=True"):
        score = nx_mec.likelihood_score(data, "target", perfect=False)
    assert score("b", ["a"]) == nx_mec.likelihood_score(data, "target")("b", ["a"])
    with pytest.warns(InputWarning, match="treated as perfect"):
        G = discover(data, "target", perfect=False, seed=0)
    assert same(G, discover(data, "target", seed=0))


@pytest.mark.parametrize("rows", [3, 4])
@pytest.mark.parametrize("targets", [{3}, {0, 1, 2, 3}, {2, 3}])
def test_equivalent_dags_score_equally_beside_a_small_experiment(rows, targets):
    complete = nx.DiGraph(nx.complete_graph(4).edges)
    data = simulate(complete, [set(), targets], shift=True)[: 150 + rows]
    score = nx_mec.likelihood_score(data, "target", perfect=False)
    dags = brute.equivalence_class(brute.arcs_of(complete), [targets])
    with pytest.warns(InputWarning, match="too small for a regression"):
        totals = [
            sum(score(v, brute.parents(dag, v)) for v in complete) for dag in dags
        ]
    assert len(totals) > 1
    assert totals == pytest.approx([totals[0]] * len(totals))


@pytest.mark.parametrize("kind", ["gaussian", "categorical", "mixed"])
def test_constants_and_copies_are_named(kind):
    data = simulate(D, [set(), {"b"}], kind=kind)
    copy = data.a * -3 + 1 if kind == "gaussian" else data.a.str[::-1]
    for learn in discover, lambda rows, x: nx_mec.bootstrap(rows, row_targets=x):
        with pytest.raises(DataError, match=r"'z'.*(constant|never varies)"):
            learn(data.assign(z=data.a[0]), "target")
        with pytest.raises(DataError, match="'a' and 'z' are copies"):
            learn(data.assign(z=copy), "target")


def test_a_node_that_varies_only_where_it_was_set():
    data = simulate(D, [set(), {"b"}])
    with pytest.raises(DataError, match="'b' never varies"):
        discover(data.assign(b=data.b.mask(data.index < 150, 0.1)), "target")


def test_a_sum_of_columns_is_named():
    data = simulate(D, [set()])
    with pytest.warns(InputWarning, match="determined exactly") as caught:
        discover(data.assign(z=data.d + data.f), "target", seed=0)
    assert all(repr(v) in str(caught[0].message) for v in "zdf")


@pytest.mark.parametrize(
    "known",
    [
        Knowledge([("a", "b"), ("b", "c"), ("c", "a")]),
        Knowledge([("a", "b")], [("a", "b")]),
        Knowledge([("a", "b")], tiers=["b", "a"]),
    ],
)
def test_contradictory_knowledge_gets_the_error_of_repair(known):
    with pytest.raises(nx_mec.NotExtendableError) as expected:
        nx_mec.repair(nx.empty_graph(D), knowledge=known)
    with pytest.raises(nx_mec.NotExtendableError) as found:
        discover(simulate(D, [set()]), "target", knowledge=known)
    assert str(found.value) == str(expected.value)


def test_a_required_pattern_directs_edges_and_adds_none():
    module = pytest.importorskip("causallearn.utils.PCUtils.BackgroundKnowledge")
    known = module.BackgroundKnowledge().add_required_by_pattern("f", "[de]")
    G = discover(simulate(D, [set()], rows=1500), "target", knowledge=known, seed=0)
    assert [arc for arc in G.edges if "f" in arc] == [("f", "e")]


def test_what_is_too_large_is_refused_before_it_is_read():
    for shape in (10, 10_000), (10**7, 100):
        for learn in discover, nx_mec.bootstrap:
            with pytest.raises(nx_mec.BudgetExceededError, match="2 GB"):
                learn(np.broadcast_to(0.0, shape))


def test_the_smallest_tables():
    assert list(discover(np.arange(9.0)[:, None])) == [0]
    with pytest.raises(DataError, match="two rows"):
        discover(np.ones((1, 3)))
    with pytest.raises(DataError, match="a column for each node"):
        discover(pd.DataFrame({"target": [None] * 5}), "target")


def test_progress_changes_nothing(capsys):
    data = simulate(D, [set(), {"b"}], rows=30)
    shown = discover(data, "target", restarts=4, seed=0, progress=True)
    assert "5/5" in capsys.readouterr().err
    assert same(shown, discover(data, "target", restarts=4, seed=0))


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_another_thread_runs_and_can_interrupt():
    _, values, targets = screen(20, 1)
    timer = threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT])
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):  # noqa: PT012
            timer.start()
            discover(values, targets, restarts=10**9)
    finally:
        signal.signal(signal.SIGINT, previous)


def test_a_sum_of_columns_is_named_beside_categories():
    data = simulate(D.subgraph("abc"), [set()]).drop(columns="target")
    data = data.assign(total=data.a + data.b, c=data.c > 0)
    with pytest.warns(InputWarning, match="determined exactly") as caught:
        discover(data, seed=0)
    assert all(repr(x) in str(caught[0].message) for x in ("a", "b", "total"))
