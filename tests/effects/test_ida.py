import math
import random
from fractions import Fraction

import brute
import graphs
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import nx_mec

# These arrays are all in node order.
pytestmark = pytest.mark.filterwarnings("ignore:An array goes by")

PATH = graphs.pdag(edges=["ab", "bc"])


def frame(G, rows=60):
    rng = np.random.default_rng(0)
    values = rng.normal(size=(rows, len(G))) @ rng.normal(size=(len(G), len(G))) + 5
    return pd.DataFrame(values, columns=list(G))


def regression(data, dag, cause, effect):
    parents = brute.parents(dag, cause)
    if effect in parents:
        return 0
    X = np.column_stack([data[[cause, *parents]], np.ones(len(data))])
    return np.linalg.lstsq(X, data[effect], rcond=None)[0][0]


@given(graphs.seeded(graphs.random_pdag, range(2, 7)))
def test_against_a_regression_in_each_dag(G):
    members = brute.extensions(G)
    data = frame(G)
    cause, effect = random.Random(G.size()).sample(list(G), 2)
    if not members:
        with pytest.raises(nx_mec.NotExtendableError):
            nx_mec.ida(nx_mec.Extensions(G), cause, effect, data=data)
        return
    effects = [regression(data, dag, cause, effect) for dag in members]
    result = nx_mec.ida(nx_mec.Extensions(G), cause, effect, data=data)
    by_parents = dict(zip(result.parent_sets, result.effects, strict=True))
    assert [by_parents[brute.parents(dag, cause)] for dag in members] == pytest.approx(
        effects
    )
    counts = dict(zip(result.parent_sets, result.counts, strict=True))
    assert counts == brute.parent_sets(members, cause)
    assert result.mean == pytest.approx(np.mean(effects))
    assert result.bounds == pytest.approx((min(effects), max(effects)))
    for q in 0, 0.25, 0.5, 1:
        assert result.quantile(q) == pytest.approx(
            np.quantile(effects, q, method="inverted_cdf")
        )


def test_every_form_of_input_agrees():
    G = graphs.DIAMOND
    data = frame(G)
    expected = sorted(regression(data, dag, 2, 4) for dag in brute.extensions(G))
    shuffled = data[[4, 2, 1, 3]].assign(note="unused")
    for graph in G, graphs.to_igraph(G), nx_mec.MEC(G):
        for given_as in (
            {"data": shuffled},
            {"data": data.to_numpy()},
            {"cov": shuffled.cov(numeric_only=True)},
            {"cov": np.cov(data.T)},
        ):
            result = nx_mec.ida(graph, 2, 4, **given_as)
            assert sorted(np.repeat(result.effects, result.counts)) == pytest.approx(
                expected
            )


def test_counts_beyond_the_range_of_floats():
    G = nx.union(PATH, nx.complete_graph(200, nx.DiGraph))
    cov = np.eye(len(G))
    cov[0, 1] = cov[1, 0] = 0.6
    result = nx_mec.ida(G, "a", "b", cov=cov)
    assert result.counts == [math.factorial(200), 2 * math.factorial(200)]
    assert result.mean == pytest.approx(0.2)
    assert [result.quantile(q) for q in (0.5, Fraction(2, 3), 0.7)] == [0, 0, 0.6]
    assert "2 parent sets" in repr(result)


@pytest.mark.parametrize(
    ("change", "message", "witness"),
    [
        (lambda d: d.drop(columns="a"), "no column", "a"),
        (lambda d: d.assign(a=np.nan), "NaN", "a"),
        (lambda d: d.assign(a=pd.array([None] * 60, dtype="Float64")), "NaN", "a"),
        (lambda d: d.assign(c=np.inf), "NaN or infinity", "c"),
        (lambda d: d.assign(a=3 * d.b + 1), "singular", "ab"),
        (lambda d: d.assign(b=0.1), "singular", "b"),
        (lambda d: d.head(2), "singular", "ab"),
        (lambda d: d.assign(a=1j), "real numbers", "a"),
        (lambda d: pd.concat([d, d.a], axis=1), "More than one", "a"),
        (lambda d: d.cov(), "cov=", ""),
        (lambda d: d.to_numpy().T, "shape", ""),
    ],
)
def test_bad_data(change, message, witness):
    with pytest.raises(nx_mec.DataError, match=message) as error:
        nx_mec.ida(PATH, "b", "c", data=change(frame(PATH)))
    assert sorted(error.value.witness) == list(witness)


def test_bad_arguments():
    with pytest.raises(ValueError, match="exactly one"):
        nx_mec.ida(PATH, "a", "b")
    with pytest.raises(ValueError, match="both 'a'"):
        nx_mec.ida(PATH, "a", "a", cov=np.eye(3))
    with pytest.raises(nx_mec.DataError, match="symmetric"):
        nx_mec.ida(PATH, "a", "b", cov=np.tri(3))
    with pytest.raises(ValueError, match="between 0 and 1"):
        nx_mec.ida(PATH, "a", "b", cov=np.eye(3)).quantile(2)
    with pytest.raises(nx_mec.BudgetExceededError):
        nx_mec.ida(nx.complete_graph(40), 0, 1, cov=np.eye(40))


def test_a_covariance_that_no_data_has():
    cov = [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]
    with pytest.raises(nx_mec.DataError, match="semidefinite"):
        nx_mec.ida(PATH, "a", "c", cov=cov)


def test_an_array_for_shuffled_numbers_warns():
    with pytest.warns(UserWarning, match="columns are taken to be 1, 2, 0"):
        nx_mec.ida(nx.Graph([(1, 2), (0, 1)]), 0, 2, cov=np.eye(3))
