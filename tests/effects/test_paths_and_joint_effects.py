"""Causal paths, adjustment sets, and effects beyond local IDA."""

import random
import tracemalloc
from fractions import Fraction

import differential_effects
import graphs
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import pdag

import nx_mec


@pytest.mark.parametrize("seed", range(6))
def test_against_each_member(seed):
    rng = random.Random(seed)
    for _ in range(15):
        differential_effects.check_effects(
            rng, *graphs.with_members(rng, rng.randint(3, 7))
        )


@pytest.mark.parametrize("seed", range(4))
def test_ancestors_behind_wide_separators(seed):
    rng = random.Random(seed)
    for _ in range(10):
        differential_effects.check_ancestors(*graphs.with_members(rng, 9, most=400))


def test_a_tiny_share_of_paths_keeps_its_digits():
    # 0 reaches the far node iff it points at 1 or 2.
    G = nx.complete_graph(range(1, 60))
    G.add_edges_from([(0, 1), (0, 2)])
    shares = nx_mec.ancestor_probabilities(G, [0], exact=True)
    neither = nx_mec.add_background_knowledge(G, [(1, 0), (2, 0)])
    expected = 1 - Fraction(nx_mec.count_extensions_pdag(neither), nx_mec.mec_size(G))
    assert shares[0, 59] == expected
    assert nx_mec.ancestor_probabilities(G, 0)[0, 59] == float(expected)


def test_the_intervals_cover_at_their_rate():
    D = pdag([(0, 1), (0, 2), (1, 2), (2, 4), (3, 4)], nodes=range(5))
    paths = np.linalg.inv(np.eye(5) - 0.7 * nx.to_numpy_array(D))
    rng = np.random.default_rng(0)
    errors = {"local": [], "optimal": []}
    for _ in range(600):
        data = rng.normal(size=(200, 5)) @ paths
        for method, found in errors.items():
            result = nx_mec.ida(D, 1, 4, data=data, method=method)
            found.append((result.effects[0] - paths[1, 4], result.standard_errors[0]))
    for found in errors.values():
        assert (
            0.92 < np.mean([abs(miss) < 1.96 * error for miss, error in found]) < 0.98
        )
    assert np.mean(errors["optimal"], axis=0)[1] < np.mean(errors["local"], axis=0)[1]


def test_standard_errors_need_the_rows():
    data = np.random.default_rng(0).normal(size=(12, 2))
    G = nx.path_graph(2)
    expected = pytest.importorskip("scipy.stats").linregress(*data.T).stderr
    for given in {"data": data}, {"cov": np.cov(data.T), "rows": 12}:
        frame = nx_mec.ida(G, 0, 1, **given).to_frame()
        assert list(frame) == ["parents", "effect", "standard_error", "count", "weight"]
        assert list(frame.standard_error) == pytest.approx([expected, 0])
    assert nx_mec.ida(G, 0, 1, cov=np.cov(data.T)).standard_errors is None


def test_summaries_of_joint_effects():
    # Setting 1 cuts 0 off from 2, and 1 points at 2 in two of the three DAGs.
    cov = [[1, 1, 2], [1, 2, 4], [2, 4, 9]]
    result = nx_mec.joint_ida(nx.path_graph(3), [0, 1], 2, cov=cov)
    assert result.mean == pytest.approx([0, 4 / 3])
    assert [*result.quantile(0.5), *result.bounds[1]] == pytest.approx([0, 2, 0, 2])
    assert list(result.to_frame())[1:3] == ["effect of 0", "effect of 1"]
    for causes in [], [0, 0], [0, 2]:
        with pytest.raises(ValueError, match=r"distinct|both"):
            nx_mec.joint_ida(nx.path_graph(3), causes, 2, cov=cov)


@pytest.mark.parametrize(
    "mean",
    [
        lambda G, **options: nx_mec.ida(G, 0, 1, **options).mean,
        lambda G, **options: nx_mec.joint_ida(G, [0, 2], 1, **options).mean[0],
        lambda G, **options: nx_mec.ida_table(G, causes=0, effects=1, **options)[
            "mean"
        ][0],
    ],
)
def test_samples_stand_in_past_the_budget(mean):
    G, cov = nx.complete_graph(6), np.eye(6) + 1
    with pytest.raises(nx_mec.BudgetExceededError, match="samples="):
        mean(G, cov=cov, max_states=10)
    estimate = mean(G, cov=cov, max_states=10, samples=3000, seed=1)
    assert 0 < abs(estimate - mean(G, cov=cov)) < 0.015
    assert estimate == mean(G, cov=cov, max_states=10, samples=3000, seed=1)
    assert mean(G, cov=cov, samples=5) == mean(G, cov=cov)


def test_a_sampled_result_says_so():
    result = nx_mec.ida(nx.complete_graph(40), 0, 1, cov=np.eye(40), samples=50)
    assert (result.exact, sum(result.counts)) == (False, 50)


def test_parts_of_the_table(capsys):
    G, cov = nx.path_graph(4), np.eye(4) + 1
    whole = nx_mec.ida_table(G, cov=cov).set_index(["cause", "effect"])
    part = nx_mec.ida_table(G, cov=cov, causes=[1, 3], effects=[3], progress=True)
    assert part.set_index(["cause", "effect"]).equals(whole.loc[[(1, 3)]])
    assert "2/2" in capsys.readouterr().err
    assert nx_mec.ida_table(nx.empty_graph(4), cov=cov).shape == (0, 7)


class Tensor(np.ndarray):
    """As gCastle's: an array with the attribute ``columns``."""


def tensor(values, columns):
    array = np.asarray(values).view(Tensor)
    array.columns = array.index = pd.Index(columns)
    return array


@pytest.fixture
def frame():
    values = np.random.default_rng(0).normal(size=(50, 2)).cumsum(axis=1)
    return pd.DataFrame(values, columns=["x", "y"])


@pytest.mark.filterwarnings("error")
def test_columns_go_by_name_in_every_kind_of_table(frame):
    G = pdag(["xy"], nodes="yx")
    slope = pytest.approx(np.polyfit(frame.x, frame.y, 1)[0])
    for given in (
        {"data": frame.to_numpy(), "columns": frame.columns},
        {"cov": frame.cov().to_numpy(), "columns": ["x", "y"]},
        {"data": frame.set_axis([5, 6], axis=1), "columns": ["x", "y"]},
        {"data": tensor(frame, ["x", "y"])},
        {"cov": tensor(frame.cov(), ["x", "y"])},
    ):
        assert nx_mec.ida(G, "x", "y", **given).mean == slope
    for array in frame.to_numpy(), tensor(frame, range(2)):
        with pytest.warns(UserWarning, match="'y', 'x'.*columns="):
            nx_mec.ida(G, "x", "y", data=array)


def test_polars(frame):
    polars = pytest.importorskip("polars")
    slope = pytest.approx(np.polyfit(frame.x, frame.y, 1)[0])
    G = pdag(["xy"], nodes="yx")
    data = polars.DataFrame({"note": ["text"] * 50, **frame.to_dict("list")})
    assert nx_mec.ida(G, "x", "y", data=data).mean == slope
    cov = polars.DataFrame(frame.cov().to_dict("list"))
    assert nx_mec.ida(G, "x", "y", cov=cov).mean == slope


@pytest.mark.parametrize("seed", range(10))
def test_singular_in_single_precision(seed):
    data = np.random.default_rng(seed).normal(100, size=(200, 4)).astype(np.float32)
    data[:, 2] = 0.3 * data[:, 0] - 1.7 * data[:, 1]
    D = pdag([(0, 2), (1, 2), (2, 3)], nodes=range(4))
    cov = np.cov(data.T).astype(np.float32)
    for given in {"data": data}, {"cov": cov}, {"cov": pd.DataFrame(cov)}:
        with pytest.raises(nx_mec.DataError, match="singular"):
            nx_mec.ida(D, 2, 3, **given)


@pytest.mark.slow
def test_a_hub_needs_no_full_covariance():
    n = 3000
    G, data = nx.star_graph(n - 1), np.random.default_rng(0).normal(size=(20, n))
    tracemalloc.start()
    result = nx_mec.ida(G, 0, 1, data=data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(result.counts) == n
    assert peak < 8 * n * n / 2


def test_columns_does_not_rename_a_frame_against_its_own_names():
    G = nx_mec.parse_graph("x -> y")
    cov = pd.DataFrame([[5, 2], [2, 1]], ["y", "x"], ["y", "x"])
    with pytest.raises(nx_mec.DataError, match="leave out columns="):
        nx_mec.ida(G, "x", "y", cov=cov, columns=["x", "y"])
    assert nx_mec.ida(G, "x", "y", cov=cov).mean == pytest.approx(2)


def test_errors_about_the_cause_say_what_to_pass():
    G = nx_mec.parse_graph("X1 -> X2")
    cov = [[1, 2], [2, 5]]
    with pytest.raises(nx_mec.InvalidGraphError, match=r"'X1', 'X2'.*node_names="):
        nx_mec.ida(G, "dose", "X2", cov=cov)
    with pytest.raises(nx_mec.InvalidGraphError, match="joint_ida"):
        nx_mec.ida(G, ["X1"], "X2", cov=cov)
    assert nx_mec.joint_ida(G, ["X1"], "X2", cov=cov).mean == pytest.approx([2])
