"""`likelihood_score`, against least squares on the rows and against pgmpy."""

import math
import pickle
import warnings
from collections import Counter
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm
from studies import residuals

import nx_mec
from nx_mec import likelihood_score

NODES = ["a", "b", "c", "d"]
FAMILIES = [
    (v, frozenset(parents))
    for v in NODES
    for size in range(4)
    for parents in combinations(set(NODES) - {v}, size)
]
TARGETS = [None] * 60 + ["a"] * 30 + [{"b", "c"}] * 27 + ["d"] * 3


@pytest.fixture
def numbers():
    rng = np.random.default_rng(0)
    data = pd.DataFrame(rng.normal(size=(120, 4)).cumsum(axis=1), columns=NODES)
    return data.assign(b=data.b * 1e4 + 1e8)


@pytest.fixture
def levels():
    rng = np.random.default_rng(0)
    data = pd.DataFrame(rng.integers(0, [2, 3, 3, 2], size=(120, 4)), columns=NODES)
    # This level occurs only where its node was set.
    data.loc[60:65, "a"] = 7
    return data


def not_set(data, v):
    return data[[v not in (target or ()) for target in TARGETS]]


def test_gaussian(numbers):
    numbers.loc[60:89, "a"] *= 1e6
    original = numbers.copy()
    score = likelihood_score(numbers, TARGETS)
    # The rows are not looked at again.
    numbers.iloc[:] = np.nan
    for v, parents in FAMILIES:
        rows = not_set(original, v)
        X = rows[sorted(parents)] - rows[sorted(parents)].mean()
        y = rows[v] - rows[v].mean()
        residuals = y - X @ np.linalg.lstsq(X, y, rcond=None)[0]
        likelihood = norm.logpdf(residuals, scale=residuals.std(ddof=0)).sum()
        penalty = (len(parents) + 2) / 2 * math.log(120)
        assert score(v, parents) == pytest.approx(likelihood - penalty, rel=1e-9)


def predicted_row_by_row(rows, v, parents, levels):
    """The marginal likelihood, as a product of the probabilities of each next row."""
    prior = 1 / math.prod(len(levels[u]) for u in parents)
    seen, total = Counter(), 0
    for *state, value in rows[[*parents, v]].itertuples(index=False):
        state = tuple(state)
        total += math.log(seen[state, value] + prior / len(levels[v]))
        total -= math.log(seen[state] + prior)
        seen.update([(state, value), state])
    return total


def test_categorical(levels):
    pytest.importorskip("pgmpy")
    from pgmpy.structure_score import BDeu

    names = {v: sorted(levels[v].unique()) for v in NODES}
    scores = [
        likelihood_score(levels, TARGETS, kind="categorical"),
        likelihood_score(levels.astype("category"), TARGETS),
        likelihood_score(levels.map("level {}".format), TARGETS),
    ]
    for v, parents in FAMILIES:
        peer = BDeu(not_set(levels, v), equivalent_sample_size=1, state_names=names)
        expected = predicted_row_by_row(not_set(levels, v), v, sorted(parents), names)
        # pgmpy drops a term for a level of the node that these rows lack.
        if v != "a":
            assert peer.local_score(v, tuple(parents)) == pytest.approx(expected)
        assert [score(v, parents) for score in scores] == pytest.approx([expected] * 3)


def test_very_many_states_of_the_parents():
    data = np.tile(np.arange(40)[:, None], 300)
    score = likelihood_score(data, kind="categorical")
    # Each row has a state of its own, in which all 40 levels are equally likely.
    assert score(0, range(1, 300)) == pytest.approx(-40 * math.log(40))


def test_every_way_to_name_the_targets(numbers):
    targets = [None] * 60 + ["a"] * 60
    expected = likelihood_score(numbers, targets)("a", ["b"])
    assert expected != likelihood_score(numbers)("a", ["b"])
    with_column = numbers.assign(target=targets)
    ways = [
        likelihood_score(with_column, "target"),
        likelihood_score(with_column.astype({"target": "category"}), "target"),
        likelihood_score(with_column.convert_dtypes(), "target"),
        likelihood_score(numbers, with_column.convert_dtypes().target),
        likelihood_score(numbers, [math.nan, (), ""] * 20 + [["a"], {"a"}] * 30),
        likelihood_score(numbers.to_numpy(), targets, columns=NODES),
    ]
    assert [score("a", ["b"]) for score in ways] == pytest.approx([expected] * 6)
    by_position = likelihood_score(numbers.to_numpy(), np.repeat([np.nan, 0], 60))
    assert by_position(0, [1]) == pytest.approx(expected)


def test_polars(numbers, levels):
    polars = pytest.importorskip("polars")
    targets = [[] if t is None else sorted(t) for t in TARGETS]
    for data in numbers, levels.map(str):
        frame = polars.DataFrame({**data.to_dict("list"), "set": targets})
        expected = likelihood_score(data, TARGETS)("b", ["a"])
        assert likelihood_score(frame, "set")("b", ["a"]) == pytest.approx(expected)


def test_observations_alone_leave_the_members_equal(numbers, levels):
    G = nx_mec.parse_graph("a -- b -- c -- a; c -- d")
    for score in likelihood_score(numbers), likelihood_score(levels.astype("category")):
        found = nx_mec.Posterior(G, score).edge_probabilities()
        assert found == pytest.approx(nx_mec.edge_probabilities(G))


def test_codes_are_not_silently_numbers(levels):
    with pytest.warns(UserWarning, match="kind='categorical'"):
        likelihood_score(levels)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda d: likelihood_score(d, "target"), "'target' is no column"),
        (lambda d: likelihood_score(d, ["z"] * 120), "'z' of row 0 is no column"),
        (lambda d: likelihood_score(d, ["a"] * 120), "'a' was set in every row"),
        (lambda d: likelihood_score(d, [None] * 5), "each of the 120 rows"),
        (lambda d: likelihood_score(d.to_numpy(), [True] * 120), "True of row 0"),
        (lambda d: likelihood_score(d, pd.Series(TARGETS)[::-1]), "another order"),
        (lambda d: likelihood_score(d.assign(a="x"))("a", []), "'a' is constant"),
        (lambda d: likelihood_score(d.assign(a="x"), kind="gaussian"), "'a'.*numbers"),
        (lambda d: likelihood_score(d, kind="categorical"), "'a' holds fractions"),
        (lambda d: likelihood_score(d.shift(1)), "NaN"),
        (lambda d: likelihood_score(d.gt(0).shift(1), kind="categorical"), "NaN"),
        (lambda d: likelihood_score(d)("X1", []), "no column for 'X1'.*columns="),
        (lambda d: likelihood_score(d.assign(a=0.1))("a", []), "'a' is constant"),
        (lambda d: likelihood_score(d.assign(a=d.b / 3))("a", ["b"]), "determined"),
        (
            lambda d: likelihood_score(d, [None] * 3 + ["a"] * 117)("a", ["b", "c"]),
            r"'a' has too few rows.*\(3\).*'b', 'c'",
        ),
    ],
)
def test_bad_data(numbers, make, message):
    with pytest.raises(nx_mec.DataError, match=message):
        make(numbers)


def test_a_target_that_the_graph_lacks():
    rows = np.random.RandomState(0).normal(size=(40, 3)).cumsum(axis=1)
    targets = [None] * 30 + ["m"] * 10
    score = nx_mec.likelihood_score(rows, targets, columns=["a", "m", "b"])
    with pytest.warns(UserWarning, match="set 'm', which the graph lacks"):
        nx_mec.Posterior(nx_mec.parse_graph("a -- b"), score)
    with warnings.catch_warnings(action="error"):
        nx_mec.Posterior(nx_mec.parse_graph("a -- m -- b"), score)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("unit", [1e-300, 1e-170, 1e153, 1e300])
def test_a_unit_only_shifts_the_score(unit):
    rows = np.random.RandomState(0).normal(size=(50, 4)).cumsum(axis=1)
    rows[:, 3] = 1
    plain, scaled = (
        likelihood_score(rows),
        likelihood_score(rows * [unit, unit, 1, unit]),
    )
    for v, parents in (0, []), (0, [1, 3]), (1, [2]), (2, [0, 1]):
        shift = 50 * math.log(unit) * (v != 2)
        assert scaled(v, parents) == pytest.approx(plain(v, parents) - shift)
    with pytest.raises(nx_mec.DataError, match="3 is constant"):
        scaled(3, [])


@pytest.mark.parametrize("levels", [[600, 2], [3, 520], [520, 510]])
def test_categories_with_very_many_levels(levels):
    rng = np.random.default_rng(0)
    data = pd.DataFrame(rng.normal(size=(3000, 2)), columns=["x", "y"])
    for name, count in zip("ab", levels, strict=True):
        data[name] = pd.Categorical(rng.permutation(3000) % count)
    score = pickle.loads(pickle.dumps(likelihood_score(data, [None] * 2999 + ["y"])))
    for v, parents in ("x", "y"), ("x", "aby"), ("a", "x"), ("b", "a"):
        errors, width = residuals(data, v, parents)
        d, log_volume = errors.shape[1], np.linalg.slogdet(errors.T @ errors / 3000)[1]
        expected = -1500 * (d * math.log(2 * math.pi * math.e) + log_volume)
        expected -= (d * width + d * (d + 1) / 2) / 2 * math.log(3000)
        assert score(v, set(parents)) == pytest.approx(expected)


def test_indicators_that_would_fill_the_memory():
    codes = np.arange(30_000)
    data = pd.DataFrame({"a": pd.Categorical(codes % 10_000), "x": np.sin(codes)})
    with pytest.raises(nx_mec.DataError, match="'a' have 10,000 categories"):
        likelihood_score(data)("a", ["x"])
    assert math.isfinite(likelihood_score(data.assign(a=codes % 9 > 4))("a", ["x"]))
