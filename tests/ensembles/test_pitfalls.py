"""Uses of an ensemble that could go wrong without a word."""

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
