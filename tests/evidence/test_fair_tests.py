"""The tests behind `check_graph` keep their level and power on untidy data."""

import pickle
from itertools import permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.stats import chi2_contingency
from studies import simulate

import nx_mec
from nx_mec import MisfitWarning, check_graph, parse_graph
from nx_mec._evidence._count_tests import Strata

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
CHAIN = parse_graph("a -> b -> c -> d -> e -> f")


def only(table, claim, node, other):
    chosen = (table.claim == claim) & (table.node == node) & (table.other == other)
    return table[chosen].p_value.item()


@pytest.mark.parametrize(
    ("first", "second"),
    [("001", "011"), ("0012", "0101"), ("000112", "012001"), ("000001", "011223")],
)
def test_the_moments_of_pearson_s_statistic_are_those_of_all_shuffles(first, second):
    x, y = (np.array(list(codes), int) for codes in (first, second))

    def statistic(shuffled):
        counts = np.zeros((x.max() + 1, y.max() + 1))
        np.add.at(counts, (x, shuffled), 1)
        return chi2_contingency(counts, correction=False).statistic

    values = [statistic(order) for order in set(permutations(y))]
    expected = statistic(y), np.mean(values), np.var(values)
    two = Strata(np.tile(x, 2), np.tile(y, 2), np.repeat([0, 2], len(x)))
    assert two.pearson() == pytest.approx(2 * np.array(expected))


def test_a_claim_s_test_does_not_depend_on_other_columns():
    numbers = simulate(CHAIN, [set(), {"b"}])
    levels = simulate(CHAIN, [set(), {"b"}], kind="categorical")
    wider = nx.DiGraph(CHAIN)
    wider.add_node("z")
    for data, extra in (numbers, levels.f[::-1]), (levels, numbers.f[::-1]):
        alone = check_graph(CHAIN, data, "target")
        beside = check_graph(wider, data.assign(z=extra.to_numpy()), "target")
        beside = beside[(beside.node != "z") & (beside.other != "z")]
        assert list(beside.p_value) == pytest.approx(list(alone.p_value))


def test_a_number_given_a_category_gets_the_f_test_of_its_indicators():
    data = simulate(parse_graph("a -> b -> c -> d"), [set()], kind="mixed")[[*"abd"]]
    table = check_graph(parse_graph("a -> b; d"), data)
    fit = sm.formula.ols("d ~ C(a)", data).fit()
    assert only(table, "independent", "a", "d") == pytest.approx(fit.f_pvalue)


@pytest.mark.parametrize("rows", [1, 2])
def test_a_tiny_experiment_gets_chow_s_predictive_test(rows):
    data = simulate(CHAIN, [set(), {"b"}])[: 150 + rows]
    table = check_graph(CHAIN, data, "target")
    X = sm.add_constant(data.b.to_numpy())
    own_rows = np.eye(len(data))[:, 150:]
    simple, rich = (sm.OLS(data.c, x).fit() for x in (X, np.hstack([X, own_rows])))
    assert only(table, "unchanged", "c", {"b"}) == pytest.approx(
        rich.compare_f_test(simple)[1]
    )


def chain_of(step, seed, targets):
    """Each node comes from the one before it, and is set to an extreme of its own."""
    rng, targets = np.random.RandomState(seed), np.array(targets, object)
    columns, before = {}, np.zeros(len(targets))
    for i, v in enumerate(CHAIN):
        own, fresh = (step(rng, i, x) for x in (before, np.full(len(before), 2.0)))
        columns[v], before = (np.where(targets == v, fresh, own),) * 2
    return pd.DataFrame(columns).assign(target=targets)


def rare_levels(rng, i, before):
    shifted = rng.rand(len(before)) + 0.6 * (before == 5)
    return np.digitize(shifted, [0.02, 0.05, 0.1, 0.15, 0.8]).astype(int)


STEPS = {
    "t": lambda rng, i, x: 0.7 * x + rng.standard_t(3, len(x)),
    "lognormal": lambda rng, i, x: 0.7 * x + rng.lognormal(size=len(x)),
    "uneven": lambda rng, i, x: 0.7 * x + (0.3 + abs(x)) * rng.normal(size=len(x)),
    "sparse": rare_levels,
    "yes or no": lambda rng, i, x: (
        2 * x > rng.logistic(size=len(x)) if i % 2 else 2 * x + rng.normal(size=len(x))
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize(
    "targets", [["a", "c"] * 100, list(CHAIN)], ids=["large", "screen"]
)
@pytest.mark.parametrize("kind", STEPS)
def test_right_graphs_pass_and_wrong_ones_do_not(kind, targets):
    wrong, refuted = nx.DiGraph(CHAIN), []
    wrong.remove_edge("c", "d")
    for seed in range(20):
        data = chain_of(STEPS[kind], seed, [None] * 300 + targets)
        if kind == "sparse":
            data = data.astype(dict.fromkeys(CHAIN, "category"))
        tables = (check_graph(G, data, "target") for G in (CHAIN, wrong))
        refuted.append([table.adjusted.min() < 0.05 for table in tables])
        nx_mec.Posterior(
            nx_mec.Extensions(CHAIN), nx_mec.likelihood_score(data, "target")
        )
    right, mistaken = np.sum(refuted, axis=0)
    assert right <= 3
    assert mistaken >= 16


@pytest.mark.parametrize("kind", ["t", "yes or no"])
def test_a_posterior_warns_of_a_reversed_arc_also_after_a_pickle(kind):
    data = chain_of(STEPS[kind], 0, [None] * 300 + ["c"] * 300)
    score = pickle.loads(pickle.dumps(nx_mec.likelihood_score(data, "target")))
    with pytest.warns(MisfitWarning, match="experiments refute"):
        nx_mec.Posterior(nx_mec.Extensions(CHAIN.reverse()), score)


def test_one_row_far_off_refutes():
    data = simulate(CHAIN, [set(), {"b"}])[:151]
    data.loc[150, "f"] += 7
    assert tuple(check_graph(CHAIN, data, "target").iloc[0, :2]) == ("unchanged", "f")
    with pytest.warns(MisfitWarning, match="changes how 'f' depends"):
        nx_mec.Posterior(
            nx_mec.Extensions(CHAIN), nx_mec.likelihood_score(data, "target")
        )


@pytest.mark.parametrize("order", ["gxy", "xyg"])
def test_a_category_with_very_many_levels_is_tested_against_numbers(order):
    rng = np.random.RandomState(0)
    g = rng.randint(500, size=2000)
    x = rng.normal(size=500)[g] + rng.normal(size=2000)
    y = x + x * rng.normal(size=2000)
    data = pd.DataFrame({"g": pd.Categorical(g), "x": x, "y": y})
    assert check_graph(parse_graph("g -> x -> y"), data).p_value.item() > 0.01
    G = nx.empty_graph(order, nx.DiGraph)
    G.add_edge("x", "y")
    table = check_graph(G, data)
    assert {table.node[0], table.other[0]} == {"g", "x"}
    assert table.p_value[0] < 1e-10


def test_few_counts_do_not_refute_their_graph():
    refuted = 0
    for seed in range(60):
        rng = np.random.RandomState(seed)
        a = rng.poisson([0.5] * 30 + [6] * 10)
        b = rng.poisson(0.5 + a)
        data = pd.DataFrame({"a": a, "b": b, "target": [None] * 30 + ["a"] * 10})
        table = check_graph(parse_graph("a -> b"), data, "target", kind="gaussian")
        refuted += table.p_value[0] < 0.05
    # At a true level of 0.05, more would happen in one study of a hundred.
    assert refuted <= 7


def test_four_rows_that_fit_by_luck_do_not_refute_a_perfect_experiment():
    values = np.random.RandomState(0).binomial(1, 0.1, (204, 2)).astype(float)
    values[200:] = [[0, 0], [0, 0], [1, 1], [1, 1]]
    data = pd.DataFrame(values, columns=[*"ab"]).assign(t=[None] * 200 + ["b"] * 4)
    table = check_graph(parse_graph("a -> b"), data, "t", kind="gaussian")
    # One of the six orders of b is that of a.
    assert only(table, "cut off", "b", {"b"}) == pytest.approx(1 / 6)


def test_a_reversed_arc_that_shows_only_given_the_other_cause():
    a, b = np.random.RandomState(0).rand(2, 400) < 0.5
    data = pd.DataFrame({"a": a, "b": b, "c": a ^ b, "target": [None, "b"] * 200})
    table = check_graph(parse_graph("a -> c -> b"), data, "target")
    assert only(table, "cut off", "b", {"b"}) < 1e-10
