"""The graphs and weights that an ensemble is given, and how many it takes."""

from decimal import Decimal
from fractions import Fraction
from itertools import repeat

import networkx as nx
import numpy as np
import pytest

import nx_mec
from nx_mec import Ensemble, parse_graph


def test_a_set_has_no_order_to_match_the_weights():
    graphs = [parse_graph("a -- b"), parse_graph("a; b")]
    with pytest.raises(TypeError, match="list of graphs, not a set"):
        Ensemble(set(graphs), [3, 1])
    assert Ensemble(graphs, [3, 1]).edge_probabilities()["a", "b"] == 3 / 8


def test_in_is_not_false_for_a_member():
    E = Ensemble([parse_graph("a -- b")])
    dag = E.sample(seed=0)
    with pytest.raises(TypeError, match=r"any\(dag in graph for graph in E\)"):
        _ = dag in E
    assert any(dag in graph for graph in E)


def test_the_way_from_a_stack_to_its_sizes():
    graphs = map(nx_mec.parse_graph, ["a -- b -- c", "a -> b <- c"])
    A = np.stack([nx_mec.to_matrix(G, "causal-learn") for G in graphs], axis=2)
    with pytest.raises(nx_mec.InvalidGraphError, match=r"np.moveaxis\(A, 2, 0\)"):
        Ensemble(A, coding="pcalg")
    A = np.moveaxis(A, 2, 0)
    with pytest.raises(nx_mec.InvalidGraphError, match="the coding 'causal-learn'"):
        Ensemble(A, coding="pcalg")
    E = Ensemble(A, coding="causal-learn")
    for many in A, E:
        with pytest.raises(TypeError, match=r"Its \.sizes counts"):
            nx_mec.mec_size(many)
    assert E.sizes == [3, 1]


def test_weights_come_along():
    G, H = parse_graph("a -- b"), parse_graph("a; b")
    E = Ensemble([G, H], [9, 1])
    for same in Ensemble({G: 9, H: 1}), Ensemble(E), Ensemble(E, nodes="ba"):
        assert same.weights == pytest.approx([0.9, 0.1])
    narrowed = Ensemble(E, knowledge=nx_mec.Knowledge(tiers=["a", "b"]))
    assert narrowed.edge_probabilities() == pytest.approx({("a", "b"): 0.9})
    for given in E, {G: 9, H: 1}:
        assert Ensemble(given, [1, 3]).weights.tolist() == [0.25, 0.75]
    with pytest.warns(UserWarning, match="same weight"):
        assert Ensemble({G: "pc", H: "ges"}).weights.tolist() == [0.5, 0.5]


def test_resamples_come_along():
    data = np.random.RandomState(0).normal(size=(40, 2))
    slopes = []

    def learn(rows):
        slopes.append(np.polyfit(*rows.T, 1)[0])
        return nx.path_graph(2)

    E = nx_mec.bootstrap(data, learn, 5)
    narrowed = Ensemble(E, knowledge=nx_mec.Knowledge(required=[(0, 1)]))
    assert list(nx_mec.ida(narrowed, 0, 1, data=data).effects) == pytest.approx(slopes)


@pytest.mark.parametrize(
    "unit",
    [10**400, Fraction(1, 10**400), Decimal("1e999")],
    ids=["int", "fraction", "decimal"],
)
def test_weights_beyond_floats(unit):
    graphs = [parse_graph("a -- b"), parse_graph("a; b")]
    assert Ensemble(graphs, [3 * unit, unit]).weights == pytest.approx([0.75, 0.25])


def test_sizes_as_weights():
    graphs = [nx.complete_graph(180), nx.complete_graph(179), nx.empty_graph(180)]
    graphs[1].add_node(179)
    E = Ensemble(graphs)
    weights = Ensemble(E, E.sizes).weights
    assert weights == pytest.approx([180 / 181, 1 / 181, 0])
    assert weights[2] > 0


@pytest.mark.parametrize(("count", "n"), [(10**9, 0), (10**9, 3), (10**7, 100)])
def test_too_many_matrices(count, n):
    A = np.zeros((n, n), bool)
    with pytest.raises(nx_mec.BudgetExceededError, match=r"2 GB.*weights="):
        Ensemble(np.broadcast_to(A, (count, n, n)), coding="pcalg")
    assert Ensemble([A], [count], coding="pcalg").sizes == [1]


def test_too_many_graphs_or_resamples():
    G = nx.path_graph(2)
    with pytest.raises(nx_mec.BudgetExceededError, match="1,000,000,000 graphs"):
        Ensemble(repeat(G, 10**9))
    with pytest.raises(nx_mec.BudgetExceededError, match="fewer resamples"):
        nx_mec.bootstrap(np.eye(2), lambda _: G, 10**10)
