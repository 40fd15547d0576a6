"""`check_graph`, against statsmodels and SciPy."""

import math
import random
from itertools import combinations

import graphs
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.stats import chi2, chi2_contingency
from statsmodels.stats.multitest import multipletests
from studies import design, simulate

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
        if kind == "categorical" and claim[0] == "cut off" and p_value < 0.05:
            # Each parent gets a test of its own too.
            assert expected[*claim][0] < 0.05
            p_value = expected[*claim][0]
        elif kind == "categorical" and expected[*claim][0] < 0.05:
            # A second test may have raised it.
            assert p_value >= expected[*claim][0] * 0.999
            assert p_value < 1e-3 or expected[*claim][0] > 1e-8
            p_value = expected[*claim][0]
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


def test_too_few_rows_give_nan():
    data = simulate(TRUTH, [set(), {"d"}])[:152]
    table = check_graph(TRUTH, data, "target")
    (untested,) = table[table.p_value.isna()].itertuples()
    assert untested[:3] == (len(table) - 1, "cut off", "d")
    assert np.isnan(untested[-2:]).all()
    assert table.adjusted[0] == pytest.approx(
        min(table.p_value[0] * (len(table) - 1), 1)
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
    with pytest.raises(DataError, match="set 'b', which is not a node"):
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


@pytest.mark.parametrize("kind", ["gaussian", "mixed", "categorical"])
@pytest.mark.parametrize("node", "ab")
def test_one_constant_column_spoils_only_its_own_claims(kind, node):
    data = simulate(TRUTH, [set(), {"d"}], kind=kind)
    data[node] = data[node][0]
    with pytest.warns(nx_mec.InputWarning, match=f"'{node}' never varies"):
        table = check_graph(nx_mec.essential_graph(TRUTH), data, "target")
    is_about = (table.node == node) | (table.other == node)
    assert list(table.p_value.isna()) == list(is_about)


def test_a_check_that_is_mostly_blind_says_so():
    data = simulate(TRUTH, [set(), {"b"}])[[*TRUTH, "target"]].iloc[[0, 150]]
    with pytest.warns(
        nx_mec.MisfitWarning, match="could not test 10 of the graph's 10"
    ):
        check_graph(TRUTH, data, "target")


@pytest.mark.parametrize("seed", range(30))
def test_the_claims_among_measured_nodes(seed):
    rng = random.Random(seed)
    D = graphs.random_dag(rng, 7)
    latent, (target,) = rng.sample(list(D), 2), rng.sample(list(D), 1)
    nx.set_node_attributes(D, dict.fromkeys(latent, True), "latent")
    measured = [v for v in D if v not in latent]
    data = simulate(D, [set(), {target}], rows=20).drop(columns=latent)
    table = check_graph(D, data, "target", perfect=False)
    # An experiment is like one more node that points at its target.
    experiment = frozenset([target])
    whole = nx.DiGraph(D)
    whole.add_edge(experiment, target)

    def can_be_separated(u, v):
        others = set(measured) - {u, v}
        sets = (set(x) for k in range(6) for x in combinations(others, k))
        return any(nx.is_d_separator(whole, u, v, z) for z in sets)

    pairs = combinations([*measured, experiment], 2)
    assert set(zip(table.node, table.other, strict=True)) == {
        pair for pair in pairs if can_be_separated(*pair)
    }
    for claim in table.itertuples():
        assert claim.given <= set(measured)
        assert nx.is_d_separator(whole, claim.node, claim.other, set(claim.given))
    listed, tested = check_graph(D), table[table.claim == "independent"].iloc[:, :4]
    assert list(listed) == ["claim", "node", "other", "given"]
    assert set(listed.itertuples(index=False)) == set(tested.itertuples(index=False))


def test_a_test_of_the_caller_s():
    data, asked = simulate(TRUTH, SETTINGS[:2]), []
    data.loc[3, "a"] = None

    def test(rows, node, other, given):
        asked.append((node, other, given))
        assert list(rows.index) == [i for i in range(150) if i != 3]
        return by_f_test(rows, node, given, [other])[0]

    ours, theirs = (
        check_graph(WRONG, data, "target", missing="drop", test=x) for x in (None, test)
    )
    assert list(theirs.adjusted) == pytest.approx(list(ours.adjusted))
    assert asked == [x[1:] for x in check_graph(WRONG).itertuples(index=False)]
    for answer in True, 2, "0.1", (0.1, 3):
        with pytest.raises(ValueError, match="must return a p-value"):
            check_graph(WRONG, data.dropna(), "target", test=lambda *_, x=answer: x)
    with pytest.raises(ValueError, match="need data="):
        check_graph(WRONG, test=test)
