"""How each graph of an ensemble is counted, and a repair that is cut short."""

import pickle

import networkx as nx
import pytest

import nx_mec
from nx_mec._knowledge import _overruling

# Known arcs in a clique, whose orders have no formula.
ARCS = [(0, 3), (0, 4), (1, 4), (1, 5), (2, 5), (2, 3), (2, 6)]
KNOWN = nx.complete_graph(7, nx.DiGraph)
KNOWN.remove_edges_from((v, u) for u, v in ARCS)
SIZE = len(list(nx.all_topological_sorts(nx.DiGraph(ARCS))))
OTHER = nx.path_graph(range(6, -1, -1))


def test_the_oracle_comes_along():
    asked = []

    def oracle(D):
        asked.append({*D.edges})
        return len(list(nx.all_topological_sorts(D)))

    given = nx_mec.Extensions(KNOWN, oracle=oracle, max_states=1)
    E = nx_mec.Ensemble([OTHER, given])
    for size_of in (
        lambda: E.sizes[1],
        lambda: E[-1].size,
        lambda: E[::-1].sizes[0],
        lambda: nx_mec.Ensemble(E).sizes[1],
        lambda: nx_mec.Ensemble([given], dags="themselves", repair=True).sizes[0],
    ):
        asked.clear()
        assert size_of() == SIZE
        assert asked[-1] == {*ARCS}
    assert pickle.loads(pickle.dumps(E)).sizes == [7, SIZE]


def test_max_states_comes_along():
    given = nx_mec.Extensions(nx.complete_graph(7), max_states=1)
    known = nx_mec.Knowledge(ARCS)
    E = nx_mec.Ensemble([nx.complete_graph(7), given], knowledge=known)
    assert E[:1].sizes == [SIZE]
    with pytest.raises(nx_mec.BudgetExceededError):
        _ = E.sizes


def test_a_repair_that_is_cut_short(monkeypatch):
    monkeypatch.setattr(_overruling, "_SEARCH_WORK", 0)
    monkeypatch.setattr(_overruling, "_STEPS_PER_VERTEX", 100)
    cycle, path = nx.cycle_graph(4), nx.path_graph(4)
    with pytest.warns(nx_mec.InexactWarning, match="2 graphs of 3, at 0, 2") as caught:
        nx_mec.Ensemble([cycle, path, cycle], repair=True)
    assert len(caught) == 1
    E = nx_mec.Ensemble([path, nx.path_graph([1, 2, 3, 0])])
    with pytest.warns(nx_mec.InexactWarning, match="consensus"):
        assert not E.consensus(0.1).optimal
