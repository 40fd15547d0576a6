"""Edges without a graph around them, and adapters registered by name."""

import re
import sys
from types import ModuleType

import networkx as nx
import numpy as np
import pytest

import nx_mec

PATH = [(0, 1), (1, 2), (2, 3)]


@pytest.mark.parametrize(
    ("make", "may_be_more"),
    [
        (lambda: PATH, False),
        (lambda: set(PATH), False),
        (lambda: [list(edge) for edge in PATH], False),
        (lambda: [frozenset(edge) for edge in PATH], False),
        (lambda: [(str(u), str(v), 0.5) for u, v in PATH], False),
        (lambda: dict.fromkeys(PATH, 0.5), False),
        (lambda: nx.DiGraph(PATH).edges, False),
        (lambda: nx.DiGraph(PATH).edges(data=True), False),
        (lambda: iter(PATH), True),
        (lambda: np.array(PATH), True),
    ],
)
def test_the_advice_for_edges_works(make, may_be_more):
    with pytest.raises(TypeError, match="list of edges") as error:
        nx_mec.mec_size(make())
    message = str(error.value)
    assert ("matri" in message) == may_be_more
    names = {"edges": make(), "nx": nx, "essential_graph": nx_mec.essential_graph}
    exec(re.search(r"pairs = \[.*?\]", message)[0], names)
    calls = re.findall(r"[\w.(]+\(pairs\)+", message)
    dag, undirected, its_class = (eval(call, names) for call in calls)
    assert nx.is_isomorphic(dag, nx.DiGraph(PATH))
    assert nx_mec.mec_size(undirected) == nx_mec.mec_size(its_class) == 4


def test_rows_that_may_be_a_matrix_get_both_kinds_of_advice():
    with pytest.raises(TypeError, match=r"For a matrix.*list of edges"):
        nx_mec.mec_size([[0, 1], [1, 0]])


def test_an_adapter_by_name_waits_for_the_import(monkeypatch):
    def reader(n):
        return lambda _: nx_mec.GraphData(list(range(n)), [])

    library = ModuleType("a_graph_library")
    library.Net = type("Net", (), {})
    G = type("Subclass", (library.Net,), {})()
    nx_mec.register_adapter("a_graph_library.Net", reader(1), lambda data: data.nodes)
    with pytest.raises(TypeError, match="Expected a graph"):
        nx_mec.essential_graph(G)
    monkeypatch.setitem(sys.modules, "a_graph_library", library)
    assert nx_mec.essential_graph(G) == [0]
    for n, key in (2, library.Net), (3, "a_graph_library.Net"):
        nx_mec.register_adapter(key, reader(n))
        assert len(nx_mec.essential_graph(G)) == n


@pytest.mark.parametrize("key", ["Net", ".Net", "library.", 3])
def test_what_names_no_class(key):
    with pytest.raises(TypeError, match="full name"):
        nx_mec.register_adapter(key, print)
