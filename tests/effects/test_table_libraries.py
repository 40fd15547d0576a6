"""The same numbers give the same effect, or refusal, in every kind of table."""

from importlib import import_module

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import nx_mec

CONFOUNDED = nx.DiGraph([("a", "x"), ("b", "x"), ("x", "y")])


def library(name):
    pytest.importorskip("pyarrow")
    pytest.importorskip(name)
    return import_module(name)


def arrow_backed(data):
    library("pyarrow")
    return data.convert_dtypes(dtype_backend="pyarrow")


KINDS = {
    "plain": lambda data: data,
    "nullable": lambda data: data.convert_dtypes(),
    "sparse": lambda data: data.astype(pd.SparseDtype(data.dtypes.iloc[0])),
    "arrow-backed": arrow_backed,
    "objects": lambda data: pd.DataFrame(
        {x: pd.Series(list(data[x].to_numpy()), data.index, object) for x in data}
    ),
    "polars": lambda data: library("polars").from_pandas(data),
    "lazy": lambda data: library("polars").from_pandas(data).lazy(),
    "pyarrow": lambda data: library("pyarrow").table(dict(data.items())),
}
in_every_kind = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)


@pytest.fixture
def data():
    values = np.random.default_rng(0).normal(100, size=(200, 4))
    return pd.DataFrame(values, columns=list("abxy"))


def slope(data):
    X = np.column_stack([data[["x", "a", "b"]], np.ones(len(data))])
    return np.linalg.lstsq(X, data.y, rcond=None)[0][0]


@in_every_kind
def test_the_effect(data, kind):
    for given in {"data": kind(data)}, {"cov": kind(data.cov())}:
        effect = nx_mec.ida(CONFOUNDED, "x", "y", **given)
        assert effect.mean == pytest.approx(slope(data))


@in_every_kind
def test_a_covariance_is_no_data(data, kind):
    for matrix in data.cov(), data.corr(), (1000 * data.cov()).round():
        with pytest.raises(nx_mec.DataError, match="cov="):
            nx_mec.ida(CONFOUNDED, "x", "y", data=kind(matrix.reset_index(drop=True)))


def test_a_rearranged_covariance_is_no_data(data):
    for matrix in data.cov()[::-1], data.cov().reset_index():
        with pytest.raises(nx_mec.DataError, match="cov="):
            nx_mec.ida(CONFOUNDED, "x", "y", data=matrix)


@in_every_kind
def test_collinear_in_single_precision(data, kind):
    data = data.astype(np.float32)
    data["x"] = np.float32(0.3) * data.a - np.float32(1.7) * data.b
    with pytest.raises(nx_mec.DataError, match="singular"):
        nx_mec.ida(CONFOUNDED, "x", "y", data=kind(data))


@in_every_kind
def test_a_missing_value(data, kind):
    data.loc[3, "b"] = np.nan
    with pytest.raises(nx_mec.DataError, match="NaN") as error:
        nx_mec.ida(CONFOUNDED, "x", "y", data=kind(data))
    assert error.value.witness == ("b",)


@pytest.mark.parametrize("unit", ["timedelta64[s]", "datetime64[s]"])
def test_times(data, unit):
    data = (1000 * data).round()
    times = data.to_numpy().astype(int).astype(unit)
    options = {"columns": list(data)}
    effect = nx_mec.ida(CONFOUNDED, "x", "y", data=times, **options)
    assert effect.mean == pytest.approx(slope(data))
    times[5, 0] = "NaT"
    for table in times, pd.DataFrame(times):
        with pytest.raises(nx_mec.DataError, match="NaN"):
            nx_mec.ida(CONFOUNDED, "x", "y", data=table, **options)


def test_other_arrays(data):
    options = {"columns": list(data)}
    sparse = scipy.sparse.csr_array(data.to_numpy())
    effect = nx_mec.ida(CONFOUNDED, "x", "y", data=sparse, **options)
    assert effect.mean == pytest.approx(slope(data))
    with pytest.raises(nx_mec.DataError, match="differ in length"):
        nx_mec.ida(CONFOUNDED, "x", "y", data=[[1, 2, 3, 4], [1]], **options)


@pytest.mark.parametrize("text", ["x -> y", "x -- y", "x <- y"])
def test_one_pair_and_the_table_agree_on_a_constant(data, text):
    G, data = nx_mec.parse_graph(text), data.assign(y=0.1)
    for given in {"data": data}, {"cov": data.assign(y=0).cov()}:
        with pytest.raises(nx_mec.DataError, match="constant") as of_pair:
            nx_mec.ida(G, "x", "y", **given)
        with pytest.raises(nx_mec.DataError) as of_table:
            nx_mec.ida_table(G, **given)
        assert str(of_pair.value) == str(of_table.value)


def test_the_table_says_which_rows_are_estimates():
    G = nx.union(nx.complete_graph(12), nx.Graph([(12, 13)]))
    table = nx_mec.ida_table(G, cov=np.eye(14) + 1, samples=50, seed=0, max_states=20)
    assert list(table.exact) == list(table.cause >= 12)


@pytest.mark.filterwarnings("error")
def test_columns_that_would_mix_up_the_labels_of_a_frame(data):
    G = nx.relabel_nodes(CONFOUNDED, dict(zip("abxy", [3, 2, 1, 0], strict=True)))
    values, expected = data.to_numpy(), pytest.approx(slope(data))
    effect = nx_mec.ida(G, 1, 0, data=pd.DataFrame(values), columns=[3, 2, 1, 0])
    assert effect.mean == expected
    assert nx_mec.ida(G, 1, 0, data=values, columns=[3, 2, 1, 0]).mean == expected
    labelled = pd.DataFrame(values, columns=[3, 2, 1, 0])
    with pytest.raises(nx_mec.DataError, match="would rename"):
        nx_mec.ida(G, 1, 0, data=labelled, columns=[0, 1, 2, 3])
    assert nx_mec.ida(G, 1, 0, data=labelled).mean == expected
