"""Categories, holes, rows from experiments, and the caller's own estimator.

Expected effects are the coefficients of a simulation, or those of statsmodels.
"""

import random
from itertools import permutations

import brute
import graphs
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import nx_mec
from nx_mec import ida, ida_table, parse_graph

TRIAL = parse_graph("site -> drug -> y <- site")


@pytest.fixture
def trial():
    rng = np.random.default_rng(0)
    site = rng.integers(3, size=3000)
    drug = np.array([0, 3, 1])[site] + rng.normal(size=3000)
    y = drug + np.array([0, 9, -2])[site] + rng.normal(size=3000)
    return pd.DataFrame({"site": site, "drug": drug, "y": y})


def fitted(formula, data, term):
    fit = smf.ols(formula, data).fit()
    return pytest.approx((fit.params[term], fit.bse[term]))


def estimate(result):
    return result.effects[0], result.standard_errors[0]


def in_polars(data, kind):
    polars = pytest.importorskip("polars")
    frame = polars.DataFrame(data.astype({"site": str}).to_dict("list"))
    kinds = {
        "enum": polars.Enum(["2", "0", "1", "9"]),
        "categorical": polars.Categorical,
    }
    return frame.cast({"site": kinds.get(kind, polars.String)})


def in_arrow(data):
    pyarrow = pytest.importorskip("pyarrow")
    return pyarrow.Table.from_pandas(data.astype({"site": "category"}))


FORMS = {
    "category": lambda d: d.astype({"site": "category"}),
    "renumbered": lambda d: d.assign(site=pd.Categorical((d.site + 1) % 3, range(5))),
    "words": lambda d: d.assign(site=np.array(["north", "east", "west"])[d.site]),
    "digits": lambda d: d.astype({"site": str}),
    "objects": lambda d: d.astype({"site": str}).astype(object),
    "ranked words": lambda d: d.assign(site=pd.cut(d.site, 3, labels=[*"lmh"])),
    "intervals": lambda d: d.assign(site=pd.cut(d.site, 3)),
    "polars": lambda d: in_polars(d, "string"),
    "polars enum": lambda d: in_polars(d, "enum"),
    "polars categorical": lambda d: in_polars(d, "categorical"),
    "pyarrow": in_arrow,
    "arrow-backed": lambda d: in_arrow(d).to_pandas(types_mapper=pd.ArrowDtype),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_categories_are_adjusted_for_by_indicators(trial, form):
    result = ida(TRIAL, "drug", "y", data=form(trial))
    assert estimate(result) == fitted("y ~ drug + C(site)", trial, "drug")
    assert result.mean == pytest.approx(1, abs=0.05)
    with pytest.warns(UserWarning, match="leaves out the effects of and on 'site'"):
        table = ida_table(TRIAL, data=form(trial))
    assert table[["cause", "effect", "mean"]].values.tolist() == [
        ["drug", "y", pytest.approx(result.mean)]
    ]
    for cause, effect in ("site", "y"), ("y", "site"):
        with pytest.raises(nx_mec.DataError, match="'site' has 3 categories"):
            ida(TRIAL, cause, effect, data=form(trial))


def test_numbers_stay_amounts(trial):
    ranked = trial.assign(site=pd.Categorical(trial.site, ordered=True))
    for data in trial, ranked, trial.astype({"drug": str}):
        result = ida(TRIAL, "drug", "y", data=data)
        assert estimate(result) == fitted("y ~ drug + site", trial, "drug")


def test_several_and_nested_categories(trial):
    ward = np.random.default_rng(1).integers(4, size=len(trial))
    data = trial.assign(
        ward=ward + 4 * trial.site, shift=trial.index % 3, size=trial.site**2
    )
    G = nx.DiGraph(
        [(u, v) for u in ("site", "ward", "shift", "size") for v in ("drug", "y")]
    )
    G.add_edge("drug", "y")
    labelled = data.astype(dict.fromkeys(["site", "ward", "shift"], "category"))
    expected = fitted("y ~ drug + C(ward) + C(shift)", data, "drug")
    assert estimate(ida(G, "drug", "y", data=labelled)) == expected
    assert nx_mec.joint_ida(G, ["drug"], "y", data=labelled).mean == pytest.approx(
        1, abs=0.05
    )
    with pytest.raises(nx_mec.DataError, match="'drug' does not vary"):
        ida(G, "drug", "y", data=labelled.assign(drug=data.ward % 5))


def test_the_later_of_two_levels_is_1(trial):
    numeric = trial.assign(drug=1 * (trial.drug > 1), y=1 * (trial.y > 2))
    expected = ida(TRIAL, "drug", "y", data=numeric).mean
    assert expected == pytest.approx(
        smf.ols("y ~ drug + site", numeric).fit().params["drug"]
    )
    words = numeric.assign(y=numeric.y.map({0: "no", 1: "yes"}))
    assert ida(TRIAL, "drug", "y", data=words).mean == pytest.approx(expected)
    turned = words.assign(drug=pd.Categorical.from_codes(1 - words.drug, ["x", "a"]))
    assert ida(TRIAL, "drug", "y", data=turned).mean == pytest.approx(-expected)


@pytest.mark.parametrize("kind", ["float", "category"])
def test_each_regression_drops_its_own_rows(trial, kind):
    data = trial.astype(float)
    data.loc[:40, "site"] = data.loc[30:90, "y"] = np.nan
    given = data.astype({"site": kind})
    with pytest.raises(nx_mec.DataError, match=r"'site'.*missing='drop'"):
        ida(TRIAL, "drug", "y", data=given.assign(y=trial.y))
    term = "site" if kind == "float" else "C(site)"
    result = ida(TRIAL, "drug", "y", data=given, missing="drop")
    assert estimate(result) == fitted(f"y ~ drug + {term}", data, "drug")
    if kind == "float":
        table = ida_table(TRIAL, data=given, missing="drop").set_index(
            ["cause", "effect"]
        )
        slope = smf.ols("drug ~ site", data).fit().params["site"]
        assert table.loc[("site", "drug"), "mean"] == pytest.approx(slope)
        joint = nx_mec.joint_ida(TRIAL, ["drug"], "y", data=given, missing="drop")
        assert joint.mean == pytest.approx(result.mean)


def test_dropping_has_limits(trial):
    with pytest.raises(nx_mec.DataError, match="infinity for 'y'"):
        ida(
            TRIAL,
            "drug",
            "y",
            data=trial.assign(y=trial.y.shift(1) * np.inf),
            missing="drop",
        )
    with pytest.raises(nx_mec.DataError, match="0 rows that can be used: the others"):
        ida(TRIAL, "drug", "y", data=trial.assign(site=np.nan), missing="drop")
    with pytest.raises(ValueError, match="data=, in place of cov="):
        ida(TRIAL, "drug", "y", cov=trial.cov(), missing="drop")
    with pytest.raises(ValueError, match="Unknown missing"):
        ida(TRIAL, "drug", "y", data=trial, missing="impute")


def test_only_the_columns_that_are_used_are_needed(trial):
    G = parse_graph("site -> drug -> y -> unmeasured; y <- site")
    expected = ida(TRIAL, "drug", "y", data=trial).mean
    for given in {"data": trial}, {"cov": trial.cov()}:
        assert ida(G, "drug", "y", **given).mean == pytest.approx(expected)
        assert len(ida_table(G, effects=["drug", "y"], **given)) == 3
        with pytest.raises(nx_mec.DataError, match="no column for 'unmeasured'"):
            ida_table(G, **given)


def simulate(D, rng, rows, target=None):
    data = pd.DataFrame(rng.normal(size=(rows, len(D))), columns=list(D))
    for v in nx.topological_sort(D):
        data[v] += 0 if v == target else data[list(D.pred[v])].sum(axis=1)
    return data.assign(target=target)


def test_an_experiment_on_a_mediator():
    D, rng = parse_graph("z -> x -> m -> y <- z"), np.random.default_rng(0)
    parts = {target: simulate(D, rng, 5000, target) for target in (None, "m", "x", "z")}
    data = pd.concat(parts.values(), ignore_index=True)
    assert ida(D, "x", "y", data=data, method="optimal").mean < 0.85
    for method, usable in (
        ("optimal", data.target != "m"),
        ("local", data.target.isna()),
    ):
        result = ida(D, "x", "y", data=data, method=method, row_targets="target")
        assert estimate(result) == fitted("y ~ x + z", data[usable], "x")
        assert result.mean == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("seed", range(25))
def test_rows_that_are_left_out_in_any_member(seed):
    rng = random.Random(seed)
    G, members = graphs.with_members(rng, 5)
    data = pd.DataFrame(np.random.default_rng(seed).normal(size=(120, 5)))
    targets = [set(rng.sample(range(5), rng.choice([0, 1, 1, 2]))) for _ in range(120)]
    table = ida_table(G, data=data, row_targets=targets).set_index(["cause", "effect"])
    for x, y in permutations(G, 2):
        effects = []
        for dag in members:
            adjusted = brute.optimal_set(dag, x, y)
            alike = [d for d in members if brute.parents(d, x) == brute.parents(dag, x)]
            on_paths = {y} | {
                v
                for d in alike
                for v in brute.descendants(d, x)
                if y in brute.descendants(d, v)
            }
            rows = data[[on_paths.isdisjoint(target) for target in targets]]
            X = np.column_stack([rows[[x, *(adjusted or ())]], np.ones(len(rows))])
            slope = np.linalg.lstsq(X, rows[y], rcond=None)[0][0]
            effects.append(0 if adjusted is None else slope)
        result = ida(G, x, y, data=data, row_targets=targets, method="optimal")
        assert (result.low, result.mean, result.high) == pytest.approx(
            (min(effects), np.mean(effects), max(effects))
        )
        if any(effects):
            assert table.loc[(x, y), "mean"] == pytest.approx(np.mean(effects))


class Recorder:
    def __init__(self):
        self.calls = []

    def __call__(self, data, cause, effect, adjust_for):
        self.calls.append((data, cause, effect, adjust_for))
        return 1 + len(adjust_for), 0.5


@pytest.mark.parametrize(
    "kind", [nx_mec.MEC, nx_mec.Posterior, lambda G: nx_mec.Ensemble([G, G])]
)
def test_an_estimator_is_called_once_for_each_set(kind):
    G, data, own = parse_graph("w -- x -- y; x -- v"), object(), Recorder()
    result = ida(kind(G), "x", "y", data=data, method="optimal", estimator=own)
    assert own.calls == [(data, "x", "y", frozenset())]
    by_parents = dict(zip(result.parent_sets, result.adjustment_sets, strict=True))
    assert by_parents == {
        frozenset(parents): None if parents == "y" else frozenset()
        for parents in ["", *"wyv"]
    }
    assert (result.low, result.mean, result.high) == pytest.approx((0, 0.75, 1))
    assert sorted(result.standard_errors) == [0, 0.5, 0.5, 0.5]
    own.calls.clear()
    table = ida_table(kind(G), data=data, method="local", estimator=own)
    assert len(own.calls) == len(set(own.calls))
    assert table.set_index(["cause", "effect"]).loc[
        ("x", "y"), "mean"
    ] == pytest.approx(1.25)


def test_an_estimator_gets_the_rows_that_count(trial):
    seen, own = [], Recorder()
    E = nx_mec.bootstrap(trial, lambda d: seen.append(d) or TRIAL, 3, dags="themselves")
    ida(E, "drug", "y", data=trial, estimator=own)
    assert [call[0].equals(d) for call, d in zip(own.calls, seen, strict=True)] == [
        True
    ] * 3
    data = trial.assign(y=trial.y.shift(10), target=["y"] * 20 + [None] * 2980)
    for options, rows in ({"missing": "drop"}, 2990), ({"row_targets": "target"}, 2980):
        ida(TRIAL, "drug", "y", data=data, estimator=own, **options)
        assert own.calls[-1][0].shape == (rows, 4)


def test_a_logistic_model(trial):
    chance = 1 / (1 + np.exp(-(trial.drug - np.array([0, 4, 1])[trial.site])))
    cured = np.random.default_rng(1).random(len(trial)) < chance
    data = trial.assign(y=1 * cured).astype({"site": "category"})

    def log_odds(data, cause, effect, adjust_for):
        fit = smf.logit(f"{effect} ~ {'+'.join([cause, *adjust_for])}", data).fit(
            disp=0
        )
        return fit.params[cause]

    result = ida(TRIAL, "drug", "y", data=data, estimator=log_odds)
    assert (result.mean, result.standard_errors) == (pytest.approx(1, abs=0.1), None)


@pytest.mark.parametrize("answer", [None, np.nan, "1", (1, -1), (1, 2, 3), np.ones(3)])
def test_a_bad_answer(trial, answer):
    with pytest.raises(ValueError, match=r"estimator\(data, 'drug', 'y', {'site'}\)"):
        ida(TRIAL, "drug", "y", data=trial, estimator=lambda *_: answer)


@pytest.mark.parametrize("form", ["pyarrow", "arrow-backed", "digits", "intervals"])
def test_the_higher_of_two_ranks_is_1(trial, form):
    ranks = pd.cut(trial.drug, 2, labels=["low", "high"])
    expected = fitted("y ~ drug + C(site)", trial.assign(drug=ranks.cat.codes), "drug")
    data = {
        "digits": trial.assign(drug=np.where(ranks == "low", "9", "10")),
        "intervals": trial.assign(drug=pd.cut(trial.drug, 2)),
    }.get(form, trial.assign(drug=ranks))
    data = FORMS.get(form if "arrow" in form else "category")(data)
    assert estimate(ida(TRIAL, "drug", "y", data=data)) == expected


def test_an_experiment_on_a_node_without_a_column():
    D, rng = parse_graph("x -> m -> y"), np.random.default_rng(0)
    parts = [simulate(D, rng, 100, target) for target in (None, "m")]
    data = pd.concat(parts, ignore_index=True).drop(columns="m")
    for method in "local", "optimal":
        result = ida(D, "x", "y", data=data, method=method, row_targets="target")
        assert estimate(result) == fitted("y ~ x", parts[0], "x")


def test_rows_are_dropped_for_an_estimator_whatever_a_column_holds(trial):
    days = pd.to_datetime(trial.site.shift(10), unit="D").dt.date
    own = Recorder()
    ida(TRIAL, "drug", "y", data=trial.assign(site=days), missing="drop", estimator=own)
    assert len(own.calls[0][0]) == 2990
