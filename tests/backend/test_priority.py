"""The priority of backends holds for graphs that are not NetworkX's too."""

import logging
from types import SimpleNamespace

import igraph
import networkx as nx
import pytest

import nx_mec

TRIANGLES = [nx.complete_graph(3), igraph.Graph.Full(3)]


@pytest.fixture
def other(monkeypatch):
    """Another backend, whose count says that it ran."""
    backend = SimpleNamespace(
        nx_mec_mec_size=lambda G, *args, **kwargs: "other",
        convert_from_nx=lambda G, **kwargs: G,
        can_run=lambda *args: True,
        should_run=lambda *args: True,
    )
    monkeypatch.setitem(nx.utils.backends.backend_info, "other", {})
    monkeypatch.setitem(nx.utils.backends.backends, "other", None)
    monkeypatch.setitem(nx.utils.backends._loaded_backends, "other", backend)


@pytest.mark.usefixtures("other")
@pytest.mark.parametrize("G", TRIANGLES)
def test_the_first_backend_that_has_the_function_runs(G):
    with nx.config.backend_priority(algos=["other", "mec"]):
        assert nx_mec.mec_size(G.copy()) == "other"
        assert nx_mec.mec_size(G.copy(), backend="mec") == 6
        assert nx_mec.count_extensions_pdag(G.copy()) == 6
    with nx.config.backend_priority(algos=["mec", "other"]):
        assert nx_mec.mec_size(G.copy()) == 6
    assert nx_mec.mec_size(G) == 6


def test_an_igraph_result_stays_one_under_our_priority(caplog):
    with (
        nx.config.backend_priority(generators=["mec"]),
        caplog.at_level(logging.DEBUG, "networkx"),
    ):
        D = nx_mec.sample_dag(igraph.Graph.Full(3), seed=1)
    assert "Using backend 'mec'" in caplog.text
    assert D.is_dag()
