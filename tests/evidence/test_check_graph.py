"""`check_graph`, against statsmodels and SciPy."""

import math
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.stats import chi2, chi2_contingency
from statsmodels.stats.multitest import multipletests
from studies import design, residuals, simulate

import nx_mec
from nx_mec import DataError, check_graph, parse_graph

TRUTH = parse_graph("a -> b -> c <- a; c -> d <- e")
WRONG = parse_graph("a -> b <- c; c -> d <- e")
SETTINGS = [set(), {"b"}, {"c", "e"}]


def rows_of(data, *settings):
    return data[[x in settings for x in data.target]]


def by_f_test(rows, node, base, added):
    X = np.column_stack([np.ones(len(rows)), design(rows, base)])
    more = X * added[:, None] if isinstance(added, np.ndarray) else design(rows, added)
    simple, rich = (sm.OLS(rows[node], x).fit() for x in (X, np.hstack([X, more])))
    return rich.compare_f_test(simple)[1], 1 - rich.ssr / simple.ssr


def by_likelihood_ratio(rows, node, base, added):
    before, width = residuals(rows, node, base)
    if isinstance(added, np.ndarray):
        fits = [residuals(rows[side], node, base) for side in (added, ~added)]
    else:
        fits = [residuals(rows, node, [*base, *added])]
    after = np.vstack([errors for errors, _ in fits])
    left = np.linalg.det(after.T @ after) / np.linalg.det(before.T @ before)
    freedom = (sum(w for _, w in fits) - width) * before.shape[1]
    return chi2.sf(-len(rows) * math.log(left), freedom), 1 - left


def by_g_test(rows, node, base, added):
    is_regime = isinstance(added, np.ndarray)
    rows = rows.assign(other=added if is_regime else rows[added].sum(axis=1), one=1)
    statistic = freedom = 0
    for _, stratum in rows.groupby(["one", *base]):
        counts = pd.crosstab(stratum[node], stratum.other)
        test = chi2_contingency(counts, correction=False, lambda_="log-likelihood")
        statistic, freedom = statistic + test.statistic, freedom + test.dof
    return chi2.sf(statistic, freedom), 1 - math.exp(-statistic / len(rows))


def expected_claims(D, data, test, perfect):
    claims, observations = {}, rows_of(data, set())
    for u, v in combinations(D, 2):
        if not (D.has_edge(u, v) or D.has_edge(v, u)):
            given = frozenset({*D.pred[u], *D.pred[v]})
            claims["independent", u, v, given] = test(observations, v, given, [u])
    for targets in map(frozenset, SETTINGS[1:]):
        for v in D:
            parents = frozenset(D.pred[v])
            if v not in targets:
                rows = rows_of(data, set(), targets)
                during = np.array([bool(x) for x in rows.target])
                claims["unchanged", v, targets, parents] = test(
                    rows, v, parents, during
                )
            elif perfect and parents:
                rows = rows_of(data, targets)
                claims["cut off", v, targets, parents] = test(rows, v, [], [*parents])
    return claims


@pytest.mark.parametrize(
    ("D", "perfect"), [(TRUTH, True), (WRONG, True), (WRONG, False)]
)
@pytest.mark.parametrize(
    ("kind", "test"),
    [
        ("gaussian", by_f_test),
        ("mixed", by_likelihood_ratio),
        ("categorical", by_g_test),
    ],
)
def test_each_claim(D, perfect, kind, test):
    data = simulate(TRUTH, SETTINGS, rows=600, kind=kind)
    table = check_graph(D, data, "target", perfect=perfect)
    assert list(table) == [
        "claim",
        "node",
        "other",
        "given",
        "p_value",
        "adjusted",
        "size",
    ]
    expected = expected_claims(D, data, test, perfect)
    assert len(table) == len(expected)
    for *claim, p_value, _, size in table.itertuples(index=False):
        assert (p_value, size) == pytest.approx(expected[*claim], rel=1e-6, abs=1e-300)
    assert table.p_value.is_monotonic_increasing
    holm = multipletests(table.p_value, method="holm")[1]
    assert table.adjusted.to_numpy() == pytest.approx(holm, abs=1e-300)


def test_the_member_that_fits_best_is_tested():
    chain = parse_graph("c -> b -> a")
    data = simulate(chain, [set(), {"b"}], rows=400)
    G = parse_graph("a -- b -- c")
    P = nx_mec.Posterior(G, nx_mec.likelihood_score(data, "target"))
    for graph in G, P:
        table = check_graph(graph, data, "target")
        assert list(table.given[table.claim == "cut off"]) == [{"c"}]
        assert table.adjusted.min() > 0.01


@pytest.mark.parametrize("kind", ["gaussian", "mixed", "categorical"])
@pytest.mark.parametrize("library", ["polars", "pyarrow"])
def test_frames_of_any_library(library, kind):
    module = pytest.importorskip(library)
    data = simulate(TRUTH, SETTINGS[:2], kind=kind)
    data["target"] = [min(x, default=None) for x in data.target]
    data.loc[5, "a"] = None
    cells = data.astype(object).where(data.notna(), None).to_dict("list")
    frame = module.DataFrame(cells) if library == "polars" else module.table(cells)
    tables = (check_graph(WRONG, x, "target", missing="drop") for x in (data, frame))
    pd.testing.assert_frame_equal(*tables)


def test_claims_about_latent_nodes_are_left_out():
    D = parse_graph("dag { u [latent] a -> b -> c -> d; u -> d; u -> e; f }")
    data = simulate(D, [set(), {"b"}]).drop(columns="u")
    table = check_graph(D, data, "target")
    pairs = table[table.claim == "independent"]
    assert set(map(frozenset, zip(pairs.node, pairs.other, strict=True))) == {
        frozenset(pair) for pair in ("ac", "af", "bf", "cf")
    }
    assert set(table.node[table.claim != "independent"]) == set("abcf")


def test_too_few_rows_give_nan():
    data = simulate(TRUTH, [set(), {"d"}])[:152]
    table = check_graph(TRUTH, data, "target")
    untested = table[table.p_value.isna()]
    assert set(untested.node) == set("bcd")
    assert list(untested.index) == list(table.index[-3:])
    assert untested[["adjusted", "size"]].isna().all(axis=None)
    assert table.adjusted[0] == pytest.approx(
        min(table.p_value[0] * (len(table) - 3), 1)
    )


def test_columns_that_others_determine():
    data = simulate(TRUTH, [set()]).drop(columns="target")
    data["copy"] = 2 * data.e + 1
    D = nx.DiGraph(TRUTH)
    D.add_node("copy")
    table = check_graph(D, data).set_index(["node", "other"])
    assert list(table.loc["e", "copy"][["p_value", "size"]]) == pytest.approx([0, 1])
    # Given e, the copy has nothing left to share.
    assert math.isnan(table.p_value["d", "copy"])


def test_a_complete_graph_claims_nothing():
    table = check_graph(nx.complete_graph(3), np.random.RandomState(0).rand(9, 3))
    assert table.shape == (0, 7)


def test_bad_input_is_named():
    data = simulate(TRUTH, SETTINGS[:2])
    with pytest.raises(DataError, match="no observations"):
        check_graph(TRUTH, simulate(TRUTH, SETTINGS[1:]), "target")
    with pytest.raises(DataError, match=r"constant column.*'e'"):
        check_graph(TRUTH, data.assign(e=1.5), "target")
    with pytest.raises(DataError, match="set 'b', which is no node"):
        check_graph(TRUTH.subgraph("de"), data, "target")
    with pytest.raises(DataError, match="no column for 'e'"):
        check_graph(TRUTH, data.drop(columns="e"), "target")
    named = data.assign(target=[min(x, default=None) for x in data.target])
    with pytest.warns(UserWarning, match="pass row_targets='target'"):
        check_graph(TRUTH, named)
    with pytest.raises(nx_mec.BudgetExceededError, match="part of one DAG"):
        check_graph(nx.empty_graph(5000), data)


def test_an_ensemble_is_refused_with_advice_that_works():
    data, E = simulate(TRUTH, [set()]), nx_mec.Ensemble([TRUTH], dags="classes")
    with pytest.raises(TypeError, match=r"Posterior.*consensus"):
        check_graph(E, data, "target")
    for G in nx_mec.Posterior(E), E.consensus().graph:
        assert len(check_graph(G, data, "target")) == 5


def test_advice_for_a_level_that_only_an_experiment_has():
    a, noise = np.random.RandomState(0).normal(size=(2, 300))
    data = pd.DataFrame({"a": a, "b": np.where(a + noise > 0, "high", "low")})
    data["target"] = [None] * 200 + ["b"] * 100
    data.loc[200:, "b"] = "off"
    G = parse_graph("a -- b")
    with pytest.raises(DataError, match="merge it with another, or cut the columns"):
        check_graph(G, data, "target")
    for mended in data.replace({"off": "low"}), data.assign(a=a > 0):
        assert "unchanged" in set(check_graph(G, mended, "target").claim)
