"""What users stored still opens. Each fixture is from the first release to write it."""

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


def test_matrices_ensembles_and_posteriors():
    stored = pickle.loads((FIXTURES / "distributions-v1.pickle").read_bytes())
    assert nx_mec.edge_probabilities(stored["matrix"])["a", "b"] == pytest.approx(1 / 3)
    # a -- b -- c with the weight 3, and a -> b <- c with the weight 1.
    assert nx_mec.edge_probabilities(stored["ensemble"])["a", "b"] == pytest.approx(0.5)
    assert [*stored["ida"].bounds, stored["ida"].mean] == pytest.approx([0, 2, 1])
    # Two resamples of 20 rows, which both gave 0 -- 1.
    data = [[x, 2 * x] for x in range(20)]
    assert nx_mec.ida(stored["bootstrap"], 0, 1, data=data).mean == pytest.approx(1)
    # a -- b -- c, where the one DAG with a -> b counts twice.
    assert nx_mec.edge_probabilities(stored["posterior"])["a", "b"] == pytest.approx(
        0.5
    )
    assert stored["accuracy"].adjacency.f1 == 1
    assert nx_mec.is_cpdag(stored["repair"].graph)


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
