"""Columns that vary in the data, but not in a resample or in the rows that count."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import nx_mec
from nx_mec import DataError, Ensemble, ida, ida_table, joint_ida, parse_graph

G = parse_graph("x -> y; x <- c -> y; x <- z -> y")


@pytest.fixture
def data():
    """Only the first row has c."""
    z, x, y = np.random.default_rng(0).normal(size=(3, 60)).cumsum(axis=0)
    return pd.DataFrame({"c": 1 * (np.arange(60) == 0), "z": z, "x": x, "y": y})


def bootstrapped(data, graph=G):
    seen = []
    E = nx_mec.bootstrap(
        data, lambda d: seen.append(d) or graph, 12, dags="themselves", seed=0
    )
    assert {d.c.nunique() for d in seen} == {1, 2}
    return E, seen


@pytest.mark.filterwarnings("ignore:.*rank.deficient")
@pytest.mark.parametrize(
    "form",
    [
        lambda d: d,
        lambda d: d.astype({"c": "category"}),
        lambda d: d.assign(z=(d.z > 0) + d.c * 2).astype({"z": "category"}),
        lambda d: d.assign(z=(d.z > 0) + 3.0 * (d.index == 1), w=d.z > 0),
    ],
    ids=["number", "category", "absent level", "collinear"],
)
def test_what_is_adjusted_for_need_not_vary_in_a_resample(data, form):
    data = form(data)
    graph = G.copy()
    if "w" in data:
        graph.add_edges_from([("w", "x"), ("w", "y")])
    E, seen = bootstrapped(data, graph)
    formula = "y ~ " + "+".join(graph.pred["y"])
    slopes = sorted(smf.ols(formula, d).fit().params["x"] for d in seen)
    assert sorted(ida(E, "x", "y", data=data).effects) == pytest.approx(slopes)
    assert joint_ida(E, ["x"], "y", data=data).mean == pytest.approx(np.mean(slopes))
    table = ida_table(E, data=data, causes=["x"])
    assert table["mean"].item() == pytest.approx(np.mean(slopes))


def test_a_rare_outcome_has_the_slope_0_in_some_resamples(data):
    E, seen = bootstrapped(data, parse_graph("x -> c"))
    slopes = [smf.ols("c ~ x", d).fit().params["x"] for d in seen]
    assert ida(E, "x", "c", data=data).mean == pytest.approx(np.mean(slopes))


def test_the_resample_in_which_the_cause_is_constant_is_named(data):
    E, seen = bootstrapped(data)
    first = [d.c.any() for d in seen].index(False)
    message = rf"resample of graph {first}\b.*'c' does not vary.*Ensemble\(list\(E\)\)"
    with pytest.raises(DataError, match=message):
        ida(E, "c", "y", data=data)
    with pytest.raises(DataError, match=message):
        ida_table(E, data=data)
    assert ida(Ensemble(list(E)), "c", "y", data=data).mean == pytest.approx(
        smf.ols("y ~ c", data).fit().params["c"]
    )
    assert ida(E, "c", "z", data=data, method="optimal").bounds == (0, 0)
    with pytest.raises(ValueError, match=rf"nan in the resample of graph {first}\b"):
        ida(E, "c", "y", data=data, estimator=lambda d, *_: d.c.max() or np.nan)


@pytest.mark.parametrize("column", "xy")
def test_a_fault_of_the_data_is_not_blamed_on_a_resample(data, column):
    E, _ = bootstrapped(data)
    with pytest.raises(DataError, match=f"^The data is singular.*Leave '{column}'"):
        ida_table(E, data=data.assign(**{column: 1}), causes=["x"])


@pytest.mark.parametrize("pair", ["cx", "xc"])
def test_constant_in_the_rows_that_count(data, pair):
    targets = ["z"] + [None] * 59
    with pytest.raises(DataError, match=r"59 rows that can be used.*'c' does not vary"):
        ida(parse_graph(" -> ".join(pair)), *pair, data=data, row_targets=targets)


def test_a_category_with_one_level_left(data):
    data = data.astype({"c": "category"})[1:]
    expected = smf.ols("y ~ x + z", data).fit().params["x"]
    assert ida(G, "x", "y", data=data).mean == pytest.approx(expected)


@pytest.fixture
def pooled():
    """x -> m -> y, where m was set in every other row."""
    x, m, y = np.random.default_rng(0).normal(size=(3, 400))
    is_set = np.arange(400) % 2
    m += x * (1 - is_set)
    columns = {"x": x, "m": m, "y": y + m, "set": np.where(is_set, "m", None)}
    return pd.DataFrame(columns, index=np.arange(400)[::-1] + 100)


def slope(rows):
    return smf.ols("y ~ x", rows).fit().params["x"]


def test_a_mask_is_not_silently_taken_for_nodes(pooled):
    chain, values = parse_graph("0 -> 2 -> 1"), pooled[["x", "y", "m"]].to_numpy()
    mask = 1 * pooled["set"].notna().to_numpy()
    by_node = np.outer(mask, [0, 0, 1])
    options = {"data": values, "columns": [0, 1, 2], "method": "optimal"}
    for given in (
        *(mask, mask.tolist(), 1.0 * mask, pd.Series(mask), mask[:, None]),
        *(by_node, by_node.tolist()),
    ):
        with (
            pytest.warns(nx_mec.InputWarning, match="like a mask"),
            suppress(DataError),
        ):
            ida(chain, 0, 1, row_targets=given, **options)
        with (
            pytest.warns(nx_mec.InputWarning, match="like a mask"),
            suppress(DataError),
        ):
            nx_mec.likelihood_score(values, given)
    with pytest.warns(nx_mec.InputWarning, match="like a mask"), suppress(DataError):
        nx_mec.likelihood_score(np.column_stack([values, mask]), 3)
    with pytest.raises(DataError, match="not a table"):
        nx_mec.likelihood_score(values, pd.DataFrame(by_node))
    for advised in (
        [2 if flag else None for flag in mask],
        [{flag} for flag in mask],
        # As pandas reads a column of lists from Parquet.
        pd.Series([np.array([flag]) for flag in mask]),
    ):
        effect = ida(chain, 0, 1, row_targets=advised, **options)
        assert effect.mean == pytest.approx(slope(pooled[mask == 0]))


@pytest.mark.parametrize("method", ["local", "optimal"])
@pytest.mark.parametrize("estimator", [None, lambda rows, *_: slope(rows)])
def test_a_target_that_is_no_node_may_be_a_mediator(pooled, method, estimator):
    edge, seen = parse_graph("x -> y"), []
    options = {"row_targets": "set", "method": method, "estimator": estimator}
    expected = pytest.approx(slope(pooled[pooled["set"].isna()]))
    assert ida(edge, "x", "y", data=pooled, **options).mean == expected
    assert ida_table(edge, data=pooled, **options)["mean"].item() == expected
    E = nx_mec.bootstrap(pooled, lambda d: seen.append(d) or edge, 3, dags="themselves")
    assert ida(E, "x", "y", data=pooled, **options).mean == pytest.approx(
        np.mean([slope(d[d["set"].isna()]) for d in seen])
    )


@pytest.mark.parametrize("options", [{"missing": "drop"}, {"row_targets": "set"}])
def test_an_estimator_gets_the_index_except_in_a_resample(pooled, options):
    chain, seen = parse_graph("x -> m -> y"), []
    data = pooled.assign(y=pooled.y.where(pooled["set"].isna()))
    options = {"estimator": lambda rows, *_: seen.append(rows) or 1, **options}
    ida(chain, "x", "y", data=data, **options)
    pd.testing.assert_frame_equal(seen[0], data[data.y.notna()])
    E = nx_mec.bootstrap(data, lambda _: chain, 1, dags="themselves")
    ida(E, "x", "y", data=data, **options)
    assert list(seen[1].index) == list(range(len(seen[1])))
