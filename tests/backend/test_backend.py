import copy
import inspect
import logging
import os
import pickle
import subprocess
import sys
import warnings
from importlib.metadata import entry_points
from types import SimpleNamespace

import graphs
import igraph
import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_mec
from nx_mec.backend._info import NETWORKX_FUNCTIONS

random_graphs = st.builds(
    nx.gnp_random_graph,
    st.integers(1, 14),
    st.sampled_from([0.15, 0.3, 0.6]),
    st.integers(0, 999),
)
random_digraphs = st.builds(
    nx.gnp_random_graph,
    st.integers(0, 12),
    st.just(0.25),
    st.integers(0, 999),
    st.just(True),
)


@pytest.fixture
def priority(monkeypatch):
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["mec"])
    monkeypatch.setattr(nx.config.backend_priority, "generators", ["mec"])


def outcome(function, G, **backend):
    try:
        result = function(G, **backend)
        return list(result) if inspect.isgenerator(result) else result
    # NetworkX lets a ValueError out for the treewidth of the empty graph.
    except (nx.NetworkXException, ValueError) as error:
        return type(error)


def test_both_entry_points():
    for group in "networkx.backends", "networkx.backend_info":
        assert entry_points(group=group)["mec"].load()
    assert "mec" in nx.is_chordal.backends
    assert not hasattr(nx, "mec_size")


@given(random_graphs)
def test_undirected_functions_agree_with_networkx(G):
    assert nx.is_chordal(G, backend="mec") is nx.is_chordal(G)
    H, alpha = nx.complete_to_chordal_graph(G, backend="mec")
    stock, stock_alpha = nx.complete_to_chordal_graph(G)
    assert nx.utils.graphs_equal(H, stock)
    assert alpha == stock_alpha
    cliques = list(nx.chordal_graph_cliques(H, backend="mec"))
    assert sorted(map(sorted, cliques)) == sorted(map(sorted, nx.find_cliques(H)))
    assert nx.chordal_graph_treewidth(H, backend="mec") == nx.chordal_graph_treewidth(H)
    if not nx.is_chordal(G):
        for function in nx.chordal_graph_cliques, nx.chordal_graph_treewidth:
            assert outcome(function, G, backend="mec") is nx.NetworkXError


@given(random_graphs | random_digraphs)
def test_junction_tree(G):
    tree = nx.junction_tree(G, backend="mec")
    assert dict(tree.nodes(data="type")) == dict(nx.junction_tree(G).nodes(data="type"))
    assert not tree or nx.is_forest(tree)
    for v in G:
        assert nx.is_connected(tree.subgraph(nodes for nodes in tree if v in nodes))


@given(random_digraphs)
def test_directed_functions_agree_with_networkx(G):
    G.add_edges_from((v, v) for v in list(G)[::5])
    nx.set_edge_attributes(G, {e: [i] for i, e in enumerate(G.edges) if i % 3}, "notes")
    assert list(nx.dag.v_structures(G, backend="mec")) == list(nx.dag.v_structures(G))
    assert nx.utils.graphs_equal(nx.moral_graph(G, backend="mec"), nx.moral_graph(G))


@pytest.mark.parametrize(
    "function", [nx.is_chordal, nx.chordal_graph_cliques, nx.chordal_graph_treewidth]
)
@pytest.mark.parametrize(
    "G",
    [
        nx.Graph(),
        nx.Graph([(1, 1)]),
        nx.Graph([(0, 1), (1, 1), (1, 2), (2, 3), (3, 4)]),
        nx.path_graph(6, nx.DiGraph),
        nx.path_graph(6, nx.MultiGraph),
    ],
)
def test_unusual_graphs_behave_as_in_networkx(function, G):
    assert outcome(function, G, backend="mec") == outcome(function, G)


def test_our_functions_dispatch(priority, caplog):
    G = graphs.DIAMOND.copy()
    with caplog.at_level(logging.DEBUG, "networkx"):
        assert nx_mec.mec_size(G) == 10
    assert "Using backend 'mec'" in caplog.text
    assert (
        nx_mec.mec_size(G=G, backend="mec")
        == nx_mec.mec_size(G, backend="networkx")
        == 10
    )
    assert nx_mec.mec_size(graphs.to_igraph(G), backend="mec") == 10
    D = nx_mec.sample_dag(G, seed=1, backend="mec")
    assert nx_mec.is_markov_equivalent(D, D, backend="mec")
    assert nx_mec.mec_size(nx_mec.intervene(G, 1, [3]), backend="mec") == 1


class Foreign(nx.Graph):
    __networkx_backend__ = "foreign"


@pytest.fixture
def foreign(monkeypatch):
    """Another backend, whose count says that it ran."""
    backend = SimpleNamespace(
        nx_mec_mec_size=lambda G, *args, **kwargs: "foreign",
        convert_from_nx=lambda G, **kwargs: Foreign(G),
        convert_to_nx=lambda G, **kwargs: nx.Graph(G),
        can_run=lambda *args: True,
        should_run=lambda *args: True,
    )
    monkeypatch.setitem(nx.utils.backends.backend_info, "foreign", {})
    monkeypatch.setitem(nx.utils.backends.backends, "foreign", None)
    monkeypatch.setitem(nx.utils.backends._loaded_backends, "foreign", backend)


def test_another_backend_keeps_its_graphs(foreign):
    assert nx_mec.mec_size(Foreign(graphs.DIAMOND)) == "foreign"
    assert nx_mec.mec_size(nx.path_graph(3), backend="foreign") == "foreign"
    with pytest.raises(TypeError, match="unable to convert"):
        nx_mec.mec_size(Foreign(graphs.DIAMOND), backend="mec")


def test_a_name_goes_before_the_priority(foreign):
    with nx.config.backend_priority(algos=["foreign"]):
        assert nx_mec.mec_size(nx.path_graph(3)) == "foreign"
        assert nx_mec.mec_size(nx.path_graph(3), backend=None) == "foreign"
        assert nx_mec.mec_size(nx.path_graph(3), backend="mec") == 3


@pytest.mark.parametrize("make", [nx.path_graph, igraph.Graph.Full])
def test_an_unknown_backend_is_refused(make):
    with pytest.raises(ImportError, match="'mecc' backend is not installed"):
        nx_mec.mec_size(make(3), backend="mecc")


def test_a_named_backend_is_logged(caplog):
    with caplog.at_level(logging.DEBUG, "networkx"):
        assert nx_mec.mec_size(nx.path_graph(3), backend="mec") == 3
    assert "Using backend 'mec'" in caplog.text


def test_small_graphs_are_left_to_networkx(priority, caplog):
    with caplog.at_level(logging.DEBUG, "networkx"):
        assert nx.is_chordal(nx.path_graph(3))
        assert "Using backend 'mec'" not in caplog.text
        assert nx.is_chordal(nx.path_graph(30))
        assert "Using backend 'mec'" in caplog.text


def test_no_answer_is_stale_and_nothing_is_left_on_the_graph():
    G = nx.complete_graph(4)
    view = G.subgraph(list(G))
    with warnings.catch_warnings(action="error"):
        for graph in G, view, G, view:
            assert nx.is_chordal(graph, backend="mec")
            assert nx_mec.mec_size(graph, backend="mec") == 24
    G.remove_edges_from([(0, 2), (1, 3)])
    for graph in G, view, copy.deepcopy(G):
        assert not nx.is_chordal(graph, backend="mec")
    assert b"mec" not in pickle.dumps(G)


def test_a_function_unpickles_in_a_fresh_process(tmp_path):
    code = "import pickle, sys; f, G = pickle.load(sys.stdin.buffer); print(f(G))"
    stored = pickle.dumps((nx_mec.mec_size, nx.path_graph(3)))
    assert (
        int(
            subprocess.check_output(
                [sys.executable, "-c", code], input=stored, cwd=tmp_path
            )
        )
        == 3
    )


def test_networkx_own_tests_run_our_code(tmp_path):
    # Falling back to NetworkX passes silently, so a plugin records what was entered.
    (tmp_path / "record.py").write_text(
        "entered = set()\n"
        "def noting(name, function):\n"
        "    return lambda *a, **k: entered.add(name) or function(*a, **k)\n"
        "def pytest_collection_finish():\n"
        "    from nx_mec.backend import _interface as ours\n"
        "    for name in ours.NETWORKX_FUNCTIONS:\n"
        "        setattr(ours, name, noting(name, getattr(ours, name)))\n"
        "def pytest_unconfigure():\n"
        "    print('entered:', *entered)\n"
    )
    suites = [
        "tests.test_chordal",
        "tests.test_d_separation",
        "tests.test_moral",
        "tests.test_dag",
        "tree.tests.test_decomposition",
    ]
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "record", "--pyargs"]
        + [f"networkx.algorithms.{suite}" for suite in suites]
        + ["-k", "not test_dag or v_structures"],
        env={
            **os.environ,
            "NETWORKX_TEST_BACKEND": "mec",
            "NETWORKX_FALLBACK_TO_NX": "True",
        },
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout
    assert set(NETWORKX_FUNCTIONS) <= set(run.stdout.partition("entered:")[2].split())
