"""Intervals and quantiles of effects."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

import nx_mec

DATA = pd.DataFrame(
    np.random.default_rng(0).normal(size=(40, 4)).cumsum(axis=1), columns=list("abcd")
)
CHAIN = nx_mec.parse_graph("a -- b -- c -- d")
GRAPHS = [CHAIN, nx.complete_graph("abcd"), nx_mec.parse_graph("a -> b <- c -- d")]


def resampled():
    return nx_mec.bootstrap(DATA, lambda rows: CHAIN, 40, seed=0)


def posterior(G):
    return nx_mec.Posterior(G, nx_mec.likelihood_score(DATA))


KINDS = {
    "graph": lambda: CHAIN,
    "ensemble": lambda: nx_mec.Ensemble(GRAPHS),
    "posterior": lambda: posterior(CHAIN),
    "posterior of many": lambda: posterior(nx_mec.Ensemble(GRAPHS)),
    "posterior of a bootstrap": lambda: posterior(resampled()),
}


def by_root_finding(result, level):
    spread = result.standard_errors > 0
    normals = norm(result.effects[spread], result.standard_errors[spread])
    zero = result.weights[~spread].sum()

    def end(q):
        def excess(t):
            return result.weights[spread] @ normals.cdf(t) + zero * (t >= 0) - q

        return 0 if 0 <= excess(0) <= zero else brentq(excess, -99, 99, xtol=1e-13)

    return pytest.approx((end((1 - level) / 2), end((1 + level) / 2)), rel=1e-7, abs=0)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("method", "level"), [("optimal", 0.95), ("local", 0.62)])
def test_ranges_match_a_root_finder(kind, method, level):
    G, options = KINDS[kind](), {"data": DATA, "method": method}
    table = nx_mec.ida_table(G, interval=level, quantiles=0.5, **options)
    assert len(table) == 12
    for row in table.itertuples():
        result = nx_mec.ida(G, row.cause, row.effect, **options)
        expected = by_root_finding(result, level)
        assert result.interval(level) == expected
        assert (row.lower, row.upper) == expected
        assert row.q500 == pytest.approx(result.quantile(0.5))


@pytest.mark.parametrize("effect", [-5.0, 5.0])
def test_a_tail_that_ends_just_at_the_point(effect):
    effects, errors = np.array([0, effect]), np.array([0, 0.1])
    assert nx_mec.IDAResult([(), ()], effects, [39, 1], errors).interval() == (0, 0)


def test_a_bootstrap_has_its_noise_already():
    E = resampled()
    result = pickle.loads(pickle.dumps(nx_mec.ida(E, "b", "c", data=DATA)))
    assert result.interval() == (result.quantile(0.025), result.quantile(0.975))
    table = nx_mec.ida_table(E, data=DATA, interval=0.95)
    assert table.lower.equals(table.q025)
    assert table.upper.equals(table.q975)


@pytest.mark.parametrize("make", [KINDS["graph"], resampled])
def test_a_covariance_needs_its_rows(make):
    G, options = make(), {"cov": DATA.cov(), "method": "optimal"}
    with pytest.raises(ValueError, match="rows="):
        nx_mec.ida(G, "a", "b", **options).interval()
    with pytest.raises(ValueError, match="rows="):
        nx_mec.ida_table(G, interval=0.95, **options)
    result = nx_mec.ida(CHAIN, "a", "b", data=DATA, method="optimal")
    expected = by_root_finding(result, 0.95)
    assert nx_mec.ida(G, "a", "b", rows=40, **options).interval() == expected
    table = nx_mec.ida_table(G, interval=0.95, rows=40, **options)
    assert (table.lower[0], table.upper[0]) == expected


def test_an_estimator_must_give_errors():
    G = nx.DiGraph(["ab"])
    with pytest.raises(ValueError, match="effect, standard_error"):
        nx_mec.ida(G, "a", "b", data=DATA, estimator=lambda *_: 3).interval()
    result = nx_mec.ida(G, "a", "b", data=DATA, estimator=lambda *_: (3, 2))
    assert result.interval() == pytest.approx(norm(3, 2).interval(0.95))


def test_joint_effects_need_a_bootstrap():
    with pytest.raises(ValueError, match="bootstrap"):
        nx_mec.joint_ida(CHAIN, ["a", "b"], "c", data=DATA).interval()
    result = nx_mec.joint_ida(resampled(), ["a", "b"], "c", data=DATA)
    expected = [result.quantile(0.05), result.quantile(0.95)]
    assert np.array_equal(result.interval(0.9), expected)


def test_zeros_by_the_graph_need_no_errors():
    G, cov = nx.DiGraph([(0, 1), (0, 2)]), np.eye(3)
    assert nx_mec.ida(G, 1, 0, cov=cov).interval() == (0, 0)
    assert not np.any(nx_mec.joint_ida(G, [1, 2], 0, cov=cov).interval())
    table = nx_mec.ida_table(G, cov=cov, causes=[1], interval=0.9)
    assert table[["lower", "upper"]].empty
    with pytest.raises(ValueError, match="rows="):
        nx_mec.ida(G, 0, 1, cov=cov).interval()


def test_an_older_pickle_answers():
    result = nx_mec.ida(CHAIN, "b", "c", data=DATA)
    for name in ("_lacks_noise", "_probabilities", "adjustment_sets"):
        del vars(result)[name]
    assert pickle.loads(pickle.dumps(result)).interval() == by_root_finding(
        result, 0.95
    )


@pytest.mark.parametrize("kind", KINDS)
def test_columns_of_quantiles(kind):
    def added(**options):
        return list(nx_mec.ida_table(KINDS[kind](), data=DATA, **options).columns[7:])

    assert added() == (["q025", "q975"] if kind == "ensemble" else [])
    assert added(quantiles=[]) == []
    names = ["q000", "q00001", "q0125", "q100", "q1000"]
    assert added(quantiles=np.array([0, 1e-5, 0.0125, 0.1, 1])) == names


@pytest.mark.parametrize("bad", [95, -0.1, np.nan, True, "0.5", [2]])
def test_bad_levels_and_quantiles(bad):
    with pytest.raises(ValueError, match="level must"):
        nx_mec.ida(CHAIN, "a", "b", data=DATA).interval(bad)
    for name in ("interval", "quantiles"):
        with pytest.raises((TypeError, ValueError), match=f"{name} must"):
            nx_mec.ida_table(CHAIN, data=DATA, **{name: bad})
