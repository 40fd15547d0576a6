"""Uses of an ensemble that could go wrong without a word."""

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


@pytest.mark.parametrize("weight", [0.1, 1e-15])
def test_a_light_graph_exceeds_the_threshold_0(weight):
    E = Ensemble([parse_graph("a; b; c"), parse_graph("a -> b <- c")], [1, weight])
    assert nx_mec.shd(E.consensus(0).graph, parse_graph("a -> b <- c")) == 0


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
