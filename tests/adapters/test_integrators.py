"""The real graphs of graphical_models, causaldag and pyAgrum."""

import pickle

import brute
import networkx as nx
import numpy as np
import pytest
from graphs import pdag

import nx_mec
from nx_mec.adapters import _registry

NODES = "abcdef"
ARCS = {("a", "b"), ("b", "c"), ("c", "e"), ("d", "e")}
DAG = pdag(sorted(ARCS), nodes=NODES)
CPDAG = pdag(["ce", "de"], ["ab", "bc"], nodes=NODES)


@pytest.fixture
def gum():
    return pytest.importorskip("pyagrum")


@pytest.fixture(params=["graphical_models", "causaldag"])
def models(request):
    return pytest.importorskip(request.param)


def answers(G, is_dag):
    """One question of each subject."""
    C = nx_mec.essential_graph(G) if is_dag else G
    return [
        list(nx_mec.consistent_extension(G)),
        set(nx_mec.meek_closure(G).edges),
        nx_mec.count_extensions_pdag(G),
        nx_mec.is_cpdag(G),
        nx_mec.is_markov_equivalent(G, DAG) if is_dag else None,
        nx_mec.is_d_separator(G, "a", "d", {"e"}),
        nx_mec.shd(DAG, G),
        nx_mec.sid(DAG, G),
        set(nx_mec.repair(G).graph.edges),
        nx_mec.is_adjustment_set(G, "c", "e", {"b"}),
        nx_mec.mec_size(C, backend="mec"),
        set(nx_mec.sample_dag(C, seed=1).edges),
        nx_mec.best_intervention(C, "minmax"),
        nx_mec.edge_probabilities(nx_mec.Ensemble([C, C])),
        pickle.loads(pickle.dumps(nx_mec.Extensions(G))).size,
    ]


def check(dags, cpdags):
    for G in dags:
        assert answers(G, True) == answers(DAG, True)
    for G in cpdags:
        assert answers(G, False) == answers(CPDAG, False)
        members = {brute.arcs_of(D) for D in nx_mec.enumerate_dags(G)}
        assert members == set(brute.equivalence_class(frozenset(ARCS)))


def test_graphical_models(models):
    dag = models.DAG(set(NODES), ARCS)
    check([dag, models.GaussDAG(list(NODES), ARCS)], [dag.cpdag()])
    assert (dag.nodes, dag.arcs) == (set(NODES), ARCS)


def test_members_are_those_that_graphical_models_lists(models):
    for seed in range(20):
        D = nx_mec.generators.random_dag(6, 0.5, seed=seed)
        dag = models.DAG(set(D), set(D.edges))
        for G in dag.cpdag(), dag.interventional_cpdag([{0}], cpdag=dag.cpdag()):
            found = {frozenset(D.edges) for D in nx_mec.Extensions(G)}
            assert found == set(map(frozenset, G.all_dags()))


def test_the_order_of_nodes(models):
    def order(G):
        return list(nx_mec.essential_graph(G))

    assert order(models.DAG({10, 9, 64})) == [9, 10, 64]
    assert order(models.DAG({1, "a", (0,)})) == ["a", (0,), 1]
    model = models.GaussDAG(["y", "x"], {("x", "y"): 2})
    effect = nx_mec.ida(
        nx_mec.Extensions(model), "x", "y", cov=np.array([[5, 2], [2, 1]])
    )
    assert effect.mean == pytest.approx(2)


@pytest.mark.parametrize(
    "parts",
    [{"arcs": {(0, 1), (1, 0)}}, {"arcs": {(1, 0)}, "edges": {(0, 1)}}],
)
def test_two_edges_are_not_taken_for_an_undirected_one(models, parts):
    with pytest.raises(nx_mec.InvalidGraphError, match="another edge"):
        nx_mec.mec_size(models.PDAG(**parts))


def test_loops_and_ancestral_graphs_are_refused(models):
    for parts in {"arcs": {(0, 0)}}, {"edges": {(0, 0)}}:
        with pytest.raises(nx_mec.InvalidGraphError, match="loop"):
            nx_mec.mec_size(models.PDAG(**parts))
    with pytest.raises(TypeError, match="Expected a graph"):
        nx_mec.mec_size(models.AncestralGraph(bidirected={(0, 1)}))


def test_pyagrum(gum):
    network = gum.fastBN("gone;a->b->c;d->e<-c;f")
    network.erase("gone")
    essential = gum.EssentialGraph(network)
    check([network, network.dag()], [essential, essential.pdag()])


def test_pyagrum_nodes_without_names(gum):
    G = gum.PDAG()
    for v in 7, 2, 40:
        G.addNodeWithId(v)
    G.addEdge(7, 2)
    G.addEdge(7, 40)
    assert nx_mec.MEC(G).nodes == (2, 7, 40)
    assert nx_mec.mec_size(G) == 3
    G.setName(7, "hub")
    assert nx_mec.MEC(G).nodes == (2, "hub", 40)


def test_the_callers_adapter_for_a_base_class_comes_first(gum, monkeypatch):
    assert type(nx_mec.essential_graph(gum.DAG())) is nx.DiGraph
    monkeypatch.setattr(_registry, "_readers", {})
    nx_mec.register_adapter(gum.DiGraph, lambda _: nx_mec.GraphData(["own"], []))
    assert list(nx_mec.essential_graph(gum.DAG())) == ["own"]
