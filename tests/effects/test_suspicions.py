"""A guard that only suspects warns, and what the caller states ends the suspicion."""

import math
import warnings
from collections import Counter
from functools import partial

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import nx_mec
from nx_mec import InputWarning, MisfitWarning, ida, likelihood_score, parse_graph

pytestmark = pytest.mark.filterwarnings("error::nx_mec.MECWarning")
G = parse_graph("z -> x -> y <- z")


@pytest.fixture
def data():
    z, x, y = np.random.default_rng(0).normal(size=(3, 400)).cumsum(axis=0)
    return pd.DataFrame({"z": z, "x": x, "y": y})


def slope(data, formula):
    return pytest.approx(smf.ols(formula, data).fit().params["x"])


def bdeu(values):
    sizes = Counter(values).values()
    prior = 1 / len(sizes)
    cells = sum(math.lgamma(prior + n) - math.lgamma(prior) for n in sizes)
    return pytest.approx(cells - math.lgamma(1 + len(values)))


SUSPECT_LABELS = {
    "other": np.resize([*map(str, range(1, 41)), "Other"], 400),
    "2A": np.resize([*map(str, range(1, 41)), "2A"], 400),
    "lone groups": [f"firm {min(i, 250 + i % 9)}" for i in range(400)],
}


@pytest.mark.parametrize("z", SUSPECT_LABELS.values(), ids=SUSPECT_LABELS)
def test_labels_that_release_1_2_read_rightly(data, z):
    data = data.assign(z=z)
    expected = slope(data, "y ~ x + C(z)")
    with pytest.warns(InputWarning, match="'z'.*categorical dtype") as caught:
        assert ida(G, "x", "y", data=data).mean == expected
    assert len(caught) == 1
    with pytest.warns(InputWarning, match="'z'"):
        assert likelihood_score(data[["z"]])("z", []) == bdeu(z)
    declared = data.astype({"z": "category"})
    assert ida(G, "x", "y", data=declared).mean == expected
    assert likelihood_score(declared[["z"]])("z", []) == bdeu(z)
    assert likelihood_score(data[["z"]], kind="categorical")("z", []) == bdeu(z)


def test_doses_are_categories_if_the_caller_says_so():
    doses = np.resize([0.5, 1.5, 1.5, 2.5], 50)
    assert likelihood_score(doses[:, None], kind="categorical")(0, []) == bdeu(doses)


@pytest.mark.parametrize("as_truth", [False, True])
def test_a_column_of_identifiers_that_is_no_node(as_truth):
    data = pd.DataFrame(
        np.random.default_rng(0).normal(size=(20_000, 2)), columns=[*"xy"]
    )
    data = data > 0 if as_truth else data
    score = likelihood_score(data.assign(id=[f"cell {i}" for i in data.index]))
    assert score("y", ["x"]) == pytest.approx(likelihood_score(data)("y", ["x"]))


def test_targets_that_name_the_nodes_0_and_1(data):
    rows, targets = data.to_numpy(), [0, 1] * 200
    expected = likelihood_score(rows, [{x} for x in targets])(0, [2])
    with pytest.warns(InputWarning, match="read as the nodes 0 and 1"):
        assert likelihood_score(rows, targets)(0, [2]) == expected
    assert likelihood_score(rows, pd.Categorical(targets))(0, [2]) == expected
    with pytest.raises(nx_mec.DataError, match="like a mask"):
        likelihood_score(data, targets)


def test_dicts_of_targets(data):
    is_set = data.index >= 300
    data["x"] = data.x.mask(is_set, 0)
    data["z"] = (data.z > 0) & ~is_set

    def scores(targets):
        score = likelihood_score(data, targets)
        return [score(v, []) for v in data]

    expected = scores([{"x", "z"} if flag else None for flag in is_set])
    assert scores([{"x": b, "z": b, "y": False} for b in is_set]) == expected
    # These are the values that the nodes were set to.
    assert scores([{"x": 0, "z": False} if b else {} for b in is_set]) == expected
    for blank in 0, None, math.nan:
        with pytest.warns(InputWarning, match="for 'y', which counts as set"):
            scores([{"y": blank} if flag else {} for flag in is_set])


@pytest.mark.parametrize("dtype", ["boolean", "object", "string", "category"])
def test_a_node_that_was_set_to_false_has_a_gap(data, dtype):
    is_set = data.index >= 300
    data["z"] = ((data.z > 0) & ~is_set).astype(dtype).mask(data.index == 399)
    as_dicts, as_names = (
        likelihood_score(data, [x if b else None for b in is_set], missing="drop")
        for x in ({"z": False}, "z")
    )
    assert as_dicts("z", []) == as_names("z", [])


def test_false_that_most_rows_of_its_column_hold(data):
    is_set = data.index >= 300
    data["z"] = (data.z > 1) & ~is_set | (data.index == 399)
    with pytest.warns(InputWarning, match="False for 'z', which counts as not set"):
        likelihood_score(data, [{"z": False} if b else {} for b in is_set])
    # A key in every row can only be a flag.
    likelihood_score(data, [{"z": b} for b in is_set])


def test_dates(data):
    days = data.z.round().astype(int)
    dated = data.assign(z=pd.to_datetime(days, unit="D"))
    for use in (
        likelihood_score,
        partial(nx_mec.check_graph, G),
        lambda rows: ida(G, "z", "y", data=rows),
    ):
        with pytest.warns(InputWarning, match="'z' holds dates"):
            use(dated)
        use(data.assign(z=days))
    likelihood_score(dated, kind="gaussian")


def test_a_correlation_matrix_is_no_table_of_rows(data):
    matrix = data.corr()
    for given in matrix, matrix[::-1], matrix.reset_index(drop=True), data.cov():
        for use in (
            likelihood_score,
            partial(nx_mec.check_graph, G),
            lambda rows: nx_mec.bootstrap(rows, lambda _: G, 2, dags="classes"),
        ):
            with pytest.warns(InputWarning, match="correlation matrix"):
                use(given)


def test_rows_that_are_named_after_nodes(data):
    named = data.rename(index=dict(enumerate("xyz"))).rename(index=str)
    assert ida(G, "x", "y", data=named).mean == slope(data, "y ~ x + z")


@pytest.mark.parametrize("unit", [1e-170, 1e153, 1e300])
@pytest.mark.parametrize("targets", [None, [None] * 399 + ["y"]])
def test_effects_in_any_unit(data, unit, targets):
    expected = slope(data if targets is None else data[:-1], "y ~ x + z")
    with warnings.catch_warnings(action="error"):
        assert ida(G, "x", "y", data=data * unit, row_targets=targets).mean == expected
        scaled = data.assign(y=data.y * unit)
        assert (
            ida(G, "x", "y", data=scaled, row_targets=targets).mean / unit == expected
        )


def pooled(seed, bend=0.0):
    """x is set in the second half, where the skewed noise is three times as wide."""
    rng = np.random.default_rng(seed)
    is_set = np.arange(600) >= 300
    x = rng.normal(size=600) + 3 * is_set
    noise = (rng.exponential(size=600) - 1) * (1 + 2 * is_set)
    target = np.where(is_set, "x", None)
    return pd.DataFrame({"x": x, "y": x + bend * x**2 + noise, "target": target})


@pytest.mark.parametrize(
    "function", [partial(ida, cause="x", effect="y"), nx_mec.ida_table]
)
def test_a_slope_that_differs_between_the_pooled_rows(function):
    arc = parse_graph("x -> y")
    estimate = partial(function, arc, row_targets="target", method="optimal")
    for seed in range(30):
        estimate(data=pooled(seed))
    bent = pooled(0, bend=0.5)
    own = smf.ols("y ~ x", bent[:300]).fit().params["x"]
    with pytest.warns(MisfitWarning, match=f"{own:.4g} in the observations"):
        estimate(data=bent)
    found = estimate(data=bent[:300])
    is_table = function is nx_mec.ida_table
    assert (found["mean"].item() if is_table else found.mean) == pytest.approx(own)


def test_an_improbable_member_gives_no_warning():
    data = pooled(0)
    P = nx_mec.Posterior(parse_graph("x -- y"), beliefs={("x", "y"): 1e-6})
    ida(P, "x", "y", data=pooled(0, 0.5), row_targets="target", method="optimal")
    assert ida(P, "x", "y", data=data, row_targets="target").mean < 1e-5
