import math
import pickle

import brute
import graphs
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import igraph_arcs, to_igraph
from hypothesis import given

import nx_mec


@given(graphs.seeded(graphs.random_dag, range(1, 8)))
def test_results_are_igraph_graphs(D):
    members = brute.equivalence_class(brute.arcs_of(D))
    cpdag = nx_mec.essential_graph(to_igraph(D))
    assert igraph_arcs(cpdag) == brute.union(members)
    assert nx_mec.mec_size(cpdag) == len(members)
    assert {igraph_arcs(g) for g in nx_mec.enumerate_dags(cpdag)} == set(members)
    assert igraph_arcs(nx_mec.sample_dag(cpdag, seed=1)) in members
    assert igraph_arcs(nx_mec.learn_dag(cpdag, D, "entropy").dag) == brute.arcs_of(D)
    assert to_igraph(D) in nx_mec.MEC(cpdag)


def test_no_networkx_graph_is_built(monkeypatch):
    g = to_igraph(graphs.SIX_NODES)
    monkeypatch.setattr(nx.Graph, "__init__", None)
    monkeypatch.setattr(nx.DiGraph, "__init__", None)
    assert nx_mec.mec_size(nx_mec.essential_graph(nx_mec.sample_dag(g))) == 54


def test_attributes_survive():
    g = igraph.Graph(
        3, [(1, 0)], True, {"title": "t"}, {"size": [1, 2, 3]}, {"weight": [7]}
    )
    result = nx_mec.essential_graph(g)
    assert result.is_directed()
    assert (result["title"], result.vs["size"], result.es["weight"]) == (
        "t",
        [1, 2, 3],
        [7, 7],
    )
    assert result.vs.attribute_names() == ["size"]
    assert g.get_edgelist() == [(1, 0)]


def test_vertices_go_by_name_else_by_index():
    g = igraph.Graph(3, [(0, 1), (1, 2)], True)
    assert nx_mec.mec_size(nx_mec.interventional_essential_graph(g, [0])) == 1
    g.vs["name"] = ["a", "b", None]
    assert nx_mec.MEC(g, []).nodes == ("a", "b", 2)


def test_bad_names():
    g = igraph.Graph(2, vertex_attrs={"name": ["a", "a"]})
    with pytest.raises(nx_mec.InvalidGraphError, match="Two nodes are named 'a'"):
        nx_mec.mec_size(g)
    g.vs["name"] = ["a", ["b"]]
    with pytest.raises(nx_mec.InvalidGraphError, match="not hashable"):
        nx_mec.mec_size(g)
    with pytest.raises(nx_mec.InvalidGraphError, match="_nx_name"):
        nx_mec.mec_size(igraph.Graph.from_networkx(graphs.pdag(["ab"])), ["a"])


def test_clique_tree_and_chordless_cycle():
    tree = nx_mec.clique_tree(to_igraph(graphs.SIX_NODES))
    assert set(tree.cliques) == set(map(frozenset, nx.find_cliques(graphs.SIX_NODES)))
    assert nx_mec.chordless_cycle(to_igraph(graphs.SIX_NODES)) is None
    assert sorted(nx_mec.chordless_cycle(igraph.Graph.Ring(5))) == [0, 1, 2, 3, 4]


def test_an_index_that_may_be_meant_as_a_label_warns():
    g = igraph.Graph.from_networkx(nx.DiGraph([(2, 0), (0, 1)]))
    with pytest.warns(UserWarning, match="_nx_name") as caught:
        nx_mec.mec_size(g, [1])
    assert caught[0].filename == __file__


@pytest.mark.parametrize("n", [4, 12])
@pytest.mark.parametrize("directed", [False, True])
def test_sparse_and_dense_graphs_are_read_alike(n, directed):
    g = igraph.Graph.Full(n, directed)
    g.vs["name"] = [f"v{v}" for v in range(n)]
    assert nx_mec.mec_size(g) == math.factorial(n)
    for edge, message in ((2, 2), "'v2' has a self-loop"), ((1, 3), "parallel edges"):
        with pytest.raises(nx_mec.InvalidGraphError, match=message):
            nx_mec.mec_size(g + [edge])  # noqa: RUF005


@pytest.mark.parametrize("n", [2, 6, 300])
def test_a_repeated_name_is_found_anywhere(n):
    g = igraph.Graph(n)
    for v in range(1, n):
        # Equal strings, but not the same object.
        g.vs["name"] = [f"v{w - 1 if w == v else w}" for w in range(n)]
        with pytest.raises(nx_mec.InvalidGraphError, match=f"named 'v{v - 1}'"):
            nx_mec.mec_size(g)


def test_names_of_other_types():
    g = igraph.Graph(2, vertex_attrs={"name": [1, None]})
    with pytest.raises(nx_mec.InvalidGraphError, match="Two nodes are named 1"):
        nx_mec.mec_size(g)
    assert g.vs["name"] == [1, None]
    g.vs["name"] = ["a", {"b"}]
    with pytest.raises(nx_mec.InvalidGraphError, match="not hashable"):
        nx_mec.mec_size(g)


# The labels are 2, 0, 1, so by index this is 0 -> 1 -> 2.
SHUFFLED = nx.DiGraph([(2, 0), (0, 1)])
BY_INDEX = nx.DiGraph([(0, 1), (1, 2)])
ROWS = pd.DataFrame(np.random.RandomState(0).normal(size=(200, 3)).cumsum(axis=1))
PAIRING = {
    "shd": lambda g: nx_mec.shd(g, SHUFFLED),
    "shd of the second": lambda g: nx_mec.shd(SHUFFLED, g),
    "sid": lambda g: nx_mec.sid(SHUFFLED, g),
    "precision_recall": lambda g: nx_mec.precision_recall(SHUFFLED, g),
    "equivalent": lambda g: nx_mec.is_markov_equivalent(g, SHUFFLED),
    "in": lambda g: g in nx_mec.MEC(SHUFFLED, []),
    "in a pickle": lambda g: SHUFFLED in pickle.loads(pickle.dumps(nx_mec.MEC(g, []))),
    "==": lambda g: nx_mec.MEC(g, []) == nx_mec.MEC(SHUFFLED, []),
    "Ensemble": lambda g: {
        **nx_mec.edge_probabilities(nx_mec.Ensemble([BY_INDEX, g], dags="themselves"))
    },
    "check_graph": lambda g: nx_mec.check_graph(g, ROWS)["size"].round(6).tolist(),
    "ida_table": lambda g: len(nx_mec.ida_table(g, data=ROWS)),
    "mean_score": lambda g: nx_mec.mean_score(g, lambda v, parents: v * len(parents)),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("ask", PAIRING.values(), ids=PAIRING)
def test_pairing_by_index_warns_and_both_remedies_work(ask):
    g = igraph.Graph.from_networkx(SHUFFLED)
    with pytest.warns(nx_mec.InputWarning, match="_nx_name"):
        assert ask(g) == ask(BY_INDEX)
    named = g.copy()
    named.vs["name"] = named.vs["_nx_name"]
    assert ask(named) == ask(SHUFFLED)
    del g.vs["_nx_name"]
    assert ask(g) == ask(BY_INDEX)


@pytest.mark.filterwarnings("error")
def test_pairing_is_silent_where_labels_could_not_change_it():
    g = igraph.Graph.from_networkx(SHUFFLED)
    assert nx_mec.shd(g, nx_mec.essential_graph(g)) == 2
    assert nx_mec.sample_dag(g, []) in nx_mec.MEC(g, [])
    assert len(nx_mec.Ensemble([g, g], dags="classes")) == 2
    words = igraph.Graph.from_networkx(graphs.pdag(["ca", "ab"], nodes="cab"))
    assert nx_mec.shd(words, BY_INDEX) == 0
    nx_mec.ida_table(words, data=ROWS.to_numpy())


def test_words_that_igraph_kept_warn_too():
    first, second = (graphs.pdag(["ab"], nodes=order) for order in ("ab", "ba"))
    g, h = map(igraph.Graph.from_networkx, (first, second))
    for other in h, first:
        with pytest.warns(nx_mec.InputWarning, match="_nx_name"):
            assert other not in nx_mec.Extensions(g)
    rows = ROWS[[0, 1]].set_axis(["a", "b"], axis=1)
    with pytest.warns(nx_mec.InputWarning, match="_nx_name"):
        nx_mec.bootstrap(rows, lambda _: h, 2, dags="classes")
