"""What release 1.0 stored still opens. That release wrote all these fixtures."""

import pickle
from pathlib import Path

import brute
import graphs
import networkx as nx
import pytest

import nx_mec

FIXTURES = Path(__file__).parent / "fixtures"


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((FIXTURES / "objects-v1.pickle").read_bytes())


def test_pickles_of_format_version_1():
    mec, known = pickle.loads((FIXTURES / "prepared-v1.pickle").read_bytes())
    assert (type(mec), mec.size, mec.nodes) == (nx_mec.MEC, 10, (1, 2, 3, 4, "alone"))
    assert (type(known), known.size) == (nx_mec.Extensions, 5)
    D = known.sample()
    assert (D.name, D.nodes["alone"], D.edges[2, 3]) == (
        "diamond",
        {"unit": "kg"},
        {"weight": 2},
    )


def test_sets_of_dags(stored):
    diamond = set(brute.extensions(graphs.DIAMOND))
    assert {brute.arcs_of(D) for D in stored["mec"]} == diamond
    assert {graphs.igraph_arcs(g) for g in stored["igraph_mec"]} == diamond
    assert {brute.arcs_of(D) for D in stored["extensions"]} == {
        D for D in diamond if (1, 2) in D
    }
    assert [list(D.edges) for D in stored["finished"]] == [[("a", "b"), ("b", "c")]]
    assert stored["amos"].size == 3


def test_results(stored):
    # x -- y with the covariance [[1, 2], [2, 5]].
    effect = stored["ida"]
    assert (effect.bounds, effect.mean, effect.counts) == ((0, 2), 1, [1, 1])
    assert "2 parent sets" in repr(effect)
    assert (effect.standard_errors, effect.exact) == (None, True)
    assert list(effect.to_frame().weight) == [0.5, 0.5]
    learning = stored["learning"]
    assert (learning.interventions, learning.complete) == (["b"], True)
    assert nx_mec.mec_size(learning.dag) == 1
    assert stored["clique_tree"] == ([{"a", "b"}, {"b", "c"}], [None, 0])
    assert stored["core_tree"] == ([{0, 1}, {1, 2}], [None, 0])
    assert stored["graph_data"] == nx_mec.GraphData(["a", "b"], [(0, 1)])


def test_errors(stored):
    assert len(stored["errors"]) == 9
    for name, (error, message, witness) in stored["errors"].items():
        assert type(error) is getattr(nx_mec, name)
        assert (str(error), error.witness) == (message, witness)
    assert stored["errors"]["ParseError"][0].line == 1


def test_text(stored, tmp_path):
    assert len(stored["files"]) == 12
    for name, content, options, nodes, arcs in stored["files"]:
        (tmp_path / name).write_bytes(content)
        G = nx_mec.read_graph(tmp_path / name, **options)
        assert (list(G), set(G.edges)) == (nodes, set(arcs))
        assert G.graph == {}
        assert type(G) is nx.DiGraph
