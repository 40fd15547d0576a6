"""`best_intervention` says why it picks a node that was set already."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest

import nx_mec
from nx_mec import Ensemble, InputWarning, Posterior, best_intervention, parse_graph

EDGE = parse_graph("a -- b; c")


def table(rows, target="a", shift=3.0, slope=1.0):
    """Of a -> b and a lone c: 200 observations, and then an experiment."""
    data = pd.DataFrame(
        np.random.RandomState(0).normal(size=(200 + rows, 3)), columns=list("abc")
    )
    data.loc[200:, "a"] += shift
    if "b" in target:
        data.loc[:199, "b"] += slope * data.a
    else:
        data["b"] += slope * data.a
    return data.assign(target=[None] * 200 + [set(target)] * rows)


def posterior(G, data, **options):
    score = nx_mec.likelihood_score(data, "target")
    return Posterior(G, score, check=False, **options)


def assert_repeats(G, reason, **options):
    with pytest.warns(InputWarning, match=f"set 'a' already.*{reason}") as caught:
        assert best_intervention(G, **options) == "a"
    assert [x.filename for x in caught] == [__file__]


def quietly(G, **options):
    with warnings.catch_warnings(action="error"):
        return best_intervention(G, **options)


def test_too_few_rows():
    P = posterior(EDGE, table(1, shift=0, slope=0.3))
    assert_repeats(P, "directions of its edges")
    assert quietly(P, candidates=["b", "c"]) == "b"
    assert_repeats(posterior(EDGE, table(100)), "you can stop", candidates=["a"])


def test_set_only_with_its_neighbour():
    assert_repeats(posterior(EDGE, table(100, "ab")), "Set it alone")


def test_tempering_whatever_the_rows():
    graphs = map(parse_graph, ["a -> b; c", "b -> a; c"])
    E = Ensemble(graphs, dags="themselves")
    for rows in 50, 5000:
        assert_repeats(posterior(E, table(rows), min_graphs=1.9), "Tempering")


def test_graphs_that_the_rows_do_not_tell_apart():
    graphs = map(parse_graph, ["a -> b; c", "b -> a; c"])
    E = Ensemble(graphs, dags="themselves")
    assert_repeats(posterior(E, table(1, shift=0, slope=0.3)), "graphs disagree")


def test_the_experiments_last_through_more_evidence_and_pickles():
    P = posterior(EDGE, table(1, shift=0, slope=0.3))
    assert_repeats(Posterior(P, beliefs={("a", "b"): 0.6}), "in doubt")
    assert_repeats(pickle.loads(pickle.dumps(P)), "in doubt")


def test_no_warning_without_experiments():
    assert quietly(posterior(EDGE, table(0))) == quietly(Ensemble([EDGE])) == "a"


def test_the_experiments_of_a_bootstrap():
    texts = iter(["a -> b; c", "b -> a; c"] * 2)
    E = nx_mec.bootstrap(
        table(5), lambda _: parse_graph(next(texts)), 4, row_targets="target"
    )
    for G in E, E[:2], Ensemble(E), pickle.loads(pickle.dumps(E)), Posterior(E):
        assert_repeats(G, "graphs disagree")
