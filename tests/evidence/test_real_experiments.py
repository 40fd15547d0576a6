"""Scores of experiments that are not perfect, and of mixed tables with holes."""

import math
import pickle
import random
import sys

import brute
import graphs
import networkx as nx
import numpy as np
import pytest
from scipy.stats import multivariate_normal
from studies import residuals, simulate

import nx_mec
from nx_mec import DataError, Posterior, likelihood_score, parse_graph

KINDS = ["gaussian", "categorical", "mixed"]
D = parse_graph("a -> b -> c <- a; c -> d")
SETTINGS = [set(), {"b"}, {"b", "c"}]


def by_definition(data, node, parents, all_rows):
    errors, width = residuals(data, node, parents)
    d = errors.shape[1]
    covariance = errors.T @ errors / len(data)
    likelihood = multivariate_normal(np.zeros(d), covariance).logpdf(errors).sum()
    return likelihood - (d * width + d * (d + 1) / 2) / 2 * math.log(all_rows)


def groups_of(data, node, perfect):
    groups = [data[[node not in x for x in data.target]]]
    if not perfect:
        groups += [data[[x == s for x in data.target]] for s in SETTINGS if node in s]
    return groups


@pytest.mark.parametrize("perfect", [True, False])
@pytest.mark.parametrize("kind", ["gaussian", "mixed"])
def test_linear_scores_by_their_definition(kind, perfect):
    data = simulate(D, SETTINGS, kind=kind)
    score = pickle.loads(
        pickle.dumps(likelihood_score(data, "target", perfect=perfect))
    )
    assert kind in repr(score).lower()
    for node, parents in ("a", ""), ("b", "a"), ("c", "ab"), ("b", "acd"), ("d", "c"):
        expected = sum(
            by_definition(rows, node, parents, len(data))
            for rows in groups_of(data, node, perfect)
        )
        assert score(node, set(parents)) == pytest.approx(expected)


def test_a_categorical_score_adds_up_its_groups():
    data = simulate(D, SETTINGS, kind="categorical")
    score = likelihood_score(data, "target", perfect=False)
    groups = [rows.drop(columns="target") for rows in groups_of(data, "b", False)]
    expected = sum(likelihood_score(rows)("b", {"a"}) for rows in groups)
    assert score("b", {"a"}) == pytest.approx(expected)


@pytest.mark.parametrize("perfect", [True, False])
@pytest.mark.parametrize("kind", KINDS)
def test_equivalent_dags_score_equally(kind, perfect):
    rng, classes = random.Random(kind), 0
    for experiments in [], [{0}], [{1, 2}], [{0, 3}, {0}], [], [{0, 1, 2}]:
        truth = graphs.random_dag(rng, 5)
        data = simulate(truth, [set(), *experiments], kind=kind)
        score = likelihood_score(data, "target", perfect=perfect)
        totals = [
            sum(score(v, brute.parents(dag, v)) for v in truth)
            for dag in brute.equivalence_class(brute.arcs_of(truth), experiments)
        ]
        assert totals == pytest.approx([totals[0]] * len(totals), rel=1e-12)
        classes += len(totals) > 1
    assert classes > 1


def test_numbers_alone_are_gaussian_under_either_name():
    data = simulate(D, SETTINGS)
    mixed, plain = (likelihood_score(data, "target", kind=k) for k in ("mixed", None))
    assert mixed("c", {"a", "b"}) == plain("c", {"a", "b"})


@pytest.mark.parametrize("kind", KINDS)
def test_rows_with_holes_are_left_out_for_all_nodes(kind):
    data = simulate(D, SETTINGS, kind=kind)
    if kind != "gaussian":
        data.loc[3, "a"] = "only here"
    data.loc[[3, 200], "d"] = None
    data.loc[7, "a"] = None
    with pytest.raises(DataError, match=r"'a', 'd'.*missing='drop'"):
        likelihood_score(data, "target")
    score = likelihood_score(data, "target", missing="drop")
    complete = likelihood_score(data.dropna(), "target")
    for node, parents in ("a", set()), ("b", {"a"}):
        assert score(node, parents) == pytest.approx(complete(node, parents))


def test_an_experiment_that_is_all_holes():
    data = simulate(D, [set(), {"b"}])
    data.loc[150:, "d"] = np.nan
    with pytest.warns(UserWarning, match="Every row of the experiment on 'b' lacks"):
        likelihood_score(data, "target", missing="drop")
    data.loc[:150, "a"] = np.nan
    with pytest.raises(DataError, match="No row has a value of every node"):
        likelihood_score(data, "target", missing="drop")


def test_a_shift_misleads_the_perfect_score_but_not_silently():
    data = simulate(nx.DiGraph(["ab"]), [set(), {"b"}], rows=500, shift=True)
    G, score = parse_graph("a -- b"), likelihood_score(data, "target")
    with pytest.warns(UserWarning, match="setting 'b'.*perfect=False") as caught:
        Posterior(G, score)
    assert len(caught) == 1
    assert "bootstrap" in str(caught[0].message)
    with pytest.warns(UserWarning, match=r"refute.*unmeasured"):
        Posterior(nx_mec.Ensemble([G, G]), score)


@pytest.mark.filterwarnings("error")
def test_the_advice_of_the_warning_works():
    data = simulate(nx.DiGraph(["ab"]), [set(), {"b"}], rows=500, shift=True)
    G = parse_graph("a -- b")
    Posterior(G, likelihood_score(data, "target"), check=False)
    P = Posterior(G, likelihood_score(data, "target", perfect=False))
    assert P.edge_probabilities()["a", "b"] > 0.99
    table = nx_mec.check_graph(P, data, "target", perfect=False)
    assert (table.adjusted > 0.01).all()


def test_a_posterior_says_when_it_cannot_test(monkeypatch):
    score = likelihood_score(simulate(D, SETTINGS), "target")
    monkeypatch.setitem(sys.modules, "scipy.special", None)
    with pytest.warns(UserWarning, match="not tested.*scipy.*check=False"):
        Posterior(nx_mec.essential_graph(D), score)


def test_a_group_that_cannot_be_scored_is_named():
    data = simulate(D, [set(), {"b"}])
    data.loc[150:, "b"] = 3.0
    with pytest.raises(DataError, match=r"constant.*experiment on 'b'.*perfect=True"):
        likelihood_score(data, "target", perfect=False)("b", {"a"})
    assert math.isfinite(likelihood_score(data, "target", perfect=True)("b", {"a"}))
    with pytest.raises(TypeError, match="perfect must be True or False"):
        likelihood_score(data, "target", perfect="no")


@pytest.mark.parametrize("perfect", [True, False])
@pytest.mark.parametrize("levels", [["high", "low"], ["low", "low"]])
def test_a_group_that_lacks_a_level(levels, perfect):
    data = simulate(nx.DiGraph(["ab", "bc", "ac"]), [set(), {"b", "c"}])
    data["b"] = np.where(data.b > 0, *levels)
    data.loc[150:, "b"] = "off"
    score = likelihood_score(data, "target", perfect=perfect)
    assert score("b", ["a"]) + score("c", ["a", "b"]) == pytest.approx(
        score("c", ["a"]) + score("b", ["a", "c"])
    )
    if perfect and levels[0] != levels[1]:
        # Three levels have two columns, so a parent costs twice half a logarithm.
        fits = [residuals(data[:150], "b", parents)[0] for parents in ("", "a")]
        gain = 75 * math.log(fits[0].var() / fits[1].var()) - math.log(300)
        assert score("b", ["a"]) - score("b", []) == pytest.approx(gain)
