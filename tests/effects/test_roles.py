"""Nodes that the graph marks as latent, adjusted for or selected."""

import random
from itertools import combinations

import brute
import differential_effects
import graphs
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_mec
from nx_mec import adjustment_set, adjustment_sets, ida, ida_table, parse_graph

BACK_DOOR = "dag { u [latent] u -> w -> x -> y <- u }"
CONFOUNDED = "dag { u [latent] w -> x -> y <- u -> x }"


def simulated(D, rows=20_000, seed=0, set_node=None):
    """Every arc has the weight 1."""
    rng, data = np.random.RandomState(seed), {}
    for v in nx.topological_sort(D):
        data[v] = rng.normal(size=rows)
        if v != set_node:
            data[v] += sum(data[u] for u in D.pred[v])
    return pd.DataFrame(data)


@pytest.mark.parametrize("observed", ["no", "No", False])
def test_dowhy_marks_what_is_not_observed(observed):
    D = nx.DiGraph(parse_graph(BACK_DOOR).edges)
    nx.set_node_attributes(D, "yes", "observed")
    assert adjustment_set(D, "x", "y") == {"u"}
    D.nodes["u"]["observed"] = observed
    assert adjustment_set(D, "x", "y") == {"w"}


@pytest.mark.parametrize("seed", range(3))
def test_the_optimal_method_keeps_to_measured_nodes(seed):
    rng = random.Random(seed)
    answered = refused = 0
    for _ in range(40):
        G, members = graphs.with_members(rng, rng.randint(4, 6), most=20)
        x, y, *others = rng.sample(list(G), len(G))
        latent = others[: rng.randint(1, 2)]
        nx.set_node_attributes(G, dict.fromkeys(latent, True), "latent")
        full = differential_effects.model_covariance(rng, members[0], len(G))
        cov = pd.DataFrame(full).drop(index=latent, columns=latent)
        measured = others[len(latent) :]
        sets = [Z for k in range(len(G)) for Z in combinations(measured, k)]
        is_estimable = all(
            y not in brute.descendants(D, x)
            or any(brute.is_adjustment_set(D, x, y, set(Z), [x]) for Z in sets)
            for D in members
        )
        if not is_estimable:
            refused += 1
            with pytest.raises(nx_mec.DataError, match="No set of measured nodes"):
                ida(G, x, y, cov=cov, method="optimal")
            continue
        answered += 1
        result = ida(G, x, y, cov=cov, method="optimal")
        estimate = dict(zip(result.parent_sets, result.effects, strict=True))
        for D in members:
            optimal = brute.optimal_set(D, x, y)
            expected = differential_effects.coefficient(full, x, optimal, y)
            assert estimate[brute.parents(D, x)] == pytest.approx(expected, abs=1e-9)
    assert answered > 10
    assert refused


def test_the_local_method_points_to_the_optimal_one():
    D = parse_graph("dag { u [latent] x <- u -> w -> y <- x }")
    data = simulated(D).drop(columns="u")
    with pytest.raises(nx_mec.DataError, match=r"latent 'u'.*method='optimal'"):
        ida(D, "x", "y", data=data)
    result = ida(D, "x", "y", data=data, method="optimal")
    assert result.mean == pytest.approx(1, abs=0.05)


def test_a_measured_set_uses_no_experiment_on_another_node():
    D = parse_graph(BACK_DOOR)
    parts = [simulated(D, set_node=v).assign(target=v) for v in (None, "w")]
    data = pd.concat(parts, ignore_index=True).drop(columns="u")
    seen = []

    def note_targets(rows, cause, effect, adjust_for):
        seen.append((set(rows.target.dropna()), adjust_for))
        return 1.0

    options = {"method": "optimal", "row_targets": "target", "estimator": note_targets}
    ida(D, "x", "y", data=data, **options)
    assert seen == [(set(), {"w"})]


def test_a_table_leaves_open_what_no_measured_set_gives():
    D = parse_graph(CONFOUNDED)
    with pytest.warns(UserWarning, match=r"NaN: \('x', 'y'\)"):
        table = ida_table(D, data=simulated(D).drop(columns="u"))
    table = table.set_index(["cause", "effect"])
    assert sorted(table.index) == [("w", "x"), ("w", "y"), ("x", "y")]
    assert table.loc["x", "y"][["low", "mean", "high"]].isna().all()
    assert not table.identified["x", "y"]
    assert table["mean"]["w"].tolist() == pytest.approx([1, 1], abs=0.06)


def test_a_column_of_a_latent_node_serves_where_nothing_else_does():
    D = parse_graph(CONFOUNDED)
    with pytest.warns(UserWarning, match="No set of measured nodes.*'u'"):
        result = ida(D, "x", "y", data=simulated(D), method="optimal")
    assert result.mean == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("mark", ["adjusted", "a"])
def test_nodes_that_are_adjusted_for_anyway(mark):
    # Adjusting for the collider m opens the path through a and b.
    D = parse_graph(f"dag {{ m [{mark}] x <- a -> m <- b -> y <- x }}")
    assert set(adjustment_sets(D, "x", "y")) == {frozenset("am"), frozenset("bm")}
    assert adjustment_set(D, "x", "y") == {"b", "m"}
    assert list(adjustment_sets(D, "x", "y", including=[])) == [set()]
    assert list(adjustment_sets(D, "a", "m")) == [set()]
    assert adjustment_set(D, "a", "y", including="x") is None
    with pytest.raises(ValueError, match="including= names 'y'"):
        adjustment_set(D, "x", "y", including=["y"])


@pytest.mark.parametrize("mark", ["selected", "s"])
@pytest.mark.parametrize(
    "ask",
    [
        lambda D, data: ida(D, "x", "y", data=data),
        lambda D, data: nx_mec.joint_ida(D, ["x"], "y", data=data),
        lambda D, data: ida_table(D, data=data),
        lambda D, data: adjustment_set(D, "x", "y"),
        lambda D, data: adjustment_sets(D, "x", "y"),
        lambda D, data: nx_mec.is_adjustment_set(D, "x", "y", []),
    ],
)
def test_selection_is_not_modelled(mark, ask):
    D = parse_graph(f"dag {{ c [{mark}] x -> y -> c }}")
    with pytest.warns(UserWarning, match="marks 'c' as selected") as caught:
        ask(D, simulated(D, 50))
    assert len(caught) == 1
