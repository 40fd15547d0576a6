"""Graphs of every kind that must work, and those that must be refused."""

import copy
import pickle

import brute
import graphs
import networkx as nx
import numpy as np
import pytest
from graphs import pdag
from hypothesis import given
from hypothesis import strategies as st

import nx_mec

CLASS_FUNCTIONS = [
    nx_mec.mec_size,
    nx_mec.MEC,
    nx_mec.sample_dag,
    nx_mec.enumerate_dags,
    nx_mec.edge_probabilities,
    lambda G: nx_mec.best_intervention(G, "minmax"),
]
LIBRARIES = [lambda G: G, graphs.to_igraph]


def is_closed_walk(G, cycle):
    return all(
        G.has_edge(u, v) for u, v in zip(cycle, [*cycle[1:], cycle[0]], strict=True)
    )


@pytest.mark.parametrize("convert", LIBRARIES)
@pytest.mark.parametrize("function", CLASS_FUNCTIONS)
@pytest.mark.parametrize(
    ("G", "error", "witness"),
    [
        (pdag(edges=["ab", "bc", "cd", "da", "de"]), nx_mec.NotChordalError, "abcd"),
        (pdag(["ab", "bc", "ca", "cd"]), nx_mec.CycleError, "abc"),
        (pdag(["ab"], ["bc", "ca"]), nx_mec.CycleError, "abc"),
        (pdag(["ab", "cd"], ["bc", "da"]), nx_mec.CycleError, "abcd"),
        (pdag(["ab"], ["bc"]), nx_mec.NotEssentialError, "abc"),
        (pdag(["aa"], ["ab"]), nx_mec.InvalidGraphError, "a"),
        (nx.MultiDiGraph(["ab", "ab", "ba"]), nx_mec.InvalidGraphError, "ab"),
        (nx.MultiGraph(["ab", "ab"]), nx_mec.InvalidGraphError, "ab"),
    ],
)
def test_bad_graphs_are_refused_with_a_witness(G, error, witness, function, convert):
    if error is not nx_mec.InvalidGraphError and brute.extensions(G):
        # Only the strict functions refuse a graph that has an extension.
        function = function if function is nx_mec.MEC else nx_mec.mec_size
    with pytest.raises(error) as raised:
        function(convert(G))
    assert sorted(raised.value.witness) == list(witness)
    assert all(repr(node) in str(raised.value) for node in witness)
    restored = pickle.loads(pickle.dumps(raised.value))
    assert (restored.witness, str(restored)) == (
        raised.value.witness,
        str(raised.value),
    )


@given(
    st.lists(
        st.sampled_from(["", "", "", "->", "<-", "--", "--"]), min_size=15, max_size=15
    )
)
def test_every_witness_is_what_it_claims(marks):
    G = graphs.marked(6, marks)
    try:
        outcome = nx_mec.mec_size(G)
    except nx_mec.InvalidGraphError as error:
        outcome = error
    match outcome:
        case nx_mec.CycleError(witness=cycle):
            assert is_closed_walk(G, cycle)
            assert not is_closed_walk(G, cycle[::-1])
        case nx_mec.NotChordalError(witness=cycle):
            assert brute.is_chordless_cycle(G.to_undirected(), cycle)
        case nx_mec.NotEssentialError(witness=(a, b, *rest)):
            expected = {(a, b), *[e for c in rest for e in [(b, c), (c, b)]]}
            assert set(G.subgraph([a, b, *rest]).edges) == expected
        case _:
            assert outcome == len(brute.extensions(G))


def test_errors_point_to_the_general_function():
    for G in pdag(["ab"], ["bc"]), pdag(["ab"], ["bc", "ca"]), nx.cycle_graph(4):
        with pytest.raises(nx_mec.InvalidGraphError, match="count_extensions_pdag"):
            nx_mec.mec_size(G)


def test_a_long_witness_is_whole_but_its_message_short():
    with pytest.raises(nx_mec.NotChordalError) as error:
        nx_mec.count_amos(nx.cycle_graph(5000))
    assert len(error.value.witness) == 5000
    assert len(str(error.value)) < 300


def test_unknown_nodes():
    D = pdag(["ab"])
    for call in (
        lambda: nx_mec.mec_size(D, [["a", "zz"]]),
        lambda: nx_mec.interventional_essential_graph(D, ["zz"]),
        lambda: nx_mec.MEC(D, []).parent_sets("zz"),
        lambda: nx_mec.add_background_knowledge(D, forbidden=[("a", "zz")]),
    ):
        with pytest.raises(nx_mec.InvalidGraphError, match="'zz'") as error:
            call()
        assert error.value.witness == ("zz",)


def test_the_wrong_kind_of_edge():
    with pytest.raises(nx_mec.InvalidGraphError, match="'a' -> 'b' is directed"):
        nx_mec.count_amos(pdag(["ab"]))
    with pytest.raises(nx_mec.InvalidGraphError, match="'a' -- 'b' is undirected"):
        nx_mec.interventional_essential_graph(pdag(edges=["ab"]), [])


@pytest.mark.parametrize("thing", [3, "a -> b", {1: [2]}, object()])
def test_things_that_are_not_graphs(thing):
    with pytest.raises(TypeError, match="Expected a graph"):
        nx_mec.mec_size(thing)


@pytest.mark.parametrize(
    "labels",
    [
        [0, "0", (0,), frozenset([0]), 0.5, object()],
        ["{0}", "{", "}", "", " ", b""],
        [3, 4, 5, 6, 7, 8],
        [5, 4, 3, 2, 1, 0],
        [-1, 0, 1, 2, 3, 2**70],
        list(np.arange(6)),
    ],
)
def test_any_hashable_labels(labels):
    G = nx.relabel_nodes(
        graphs.SIX_NODES, dict(zip(graphs.SIX_NODES, labels, strict=True))
    )
    D = nx_mec.sample_dag(G, seed=1)
    assert nx_mec.mec_size(G) == 54
    assert list(D) == labels
    assert brute.arcs_of(D) in brute.extensions(G)
    with pytest.raises(nx_mec.NotChordalError) as error:
        nx_mec.mec_size(nx.cycle_graph(labels))
    assert set(error.value.witness) == set(labels)


def test_equal_labels_of_other_types():
    G = nx.empty_graph(3)
    G.add_edges_from([(np.int64(0), 1.0), (True, 2)])
    assert nx_mec.mec_size(G) == 3


@pytest.mark.parametrize("n", [0, 1, 3])
def test_graphs_without_edges(n):
    G = nx.empty_graph(n)
    for dags in nx_mec.MEC(G), nx_mec.Extensions(G):
        assert (dags.size, dags.log_size, dags.edge_probabilities()) == (1, 0, {})
        assert [list(D) for D in dags] == [list(dags.sample())] == [list(G)]
        assert dags.sample_orders(2).shape == (2, n)
    assert nx_mec.is_cpdag(G)
    assert nx_mec.count_amos(G) == 1
    assert nx_mec.learn_dag(G, G, "entropy").interventions == []
    assert list(nx_mec.meek_closure(G)) == list(G)


def test_views():
    G = nx.complete_graph(5, nx.DiGraph)
    nx.set_node_attributes(G, "red", "colour")
    assert nx_mec.mec_size(G.subgraph([0, 2, 4])) == 6
    assert nx_mec.mec_size(G.reverse(copy=False)) == 120
    assert nx_mec.mec_size(G.to_undirected(as_view=True)) == 120
    assert nx_mec.mec_size(nx.restricted_view(G, [4], [(0, 1), (1, 0)])) == 10
    view = G.subgraph([4, 1])
    assert list(nx_mec.sample_dag(view).nodes.items()) == list(view.nodes.items())


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize(
    "function",
    [
        nx_mec.essential_graph,
        nx_mec.consistent_extension,
        nx_mec.meek_closure,
        nx_mec.add_background_knowledge,
        lambda D: nx_mec.sample_dag(D, [], seed=3),
        lambda D: nx_mec.interventional_essential_graph(D, ["c"]),
    ],
)
def test_results_keep_attributes_and_leave_the_input_alone(function, kind):
    D = kind(name="study")
    D.add_nodes_from([("z", {"unit": "kg"}), "c", "b", "a"])
    D.add_edges_from([("a", "b", {"weight": 2}), ("b", "c", {"weight": 3})])
    before = copy.deepcopy(D)
    H = function(D)
    assert type(H) is nx.DiGraph
    assert H.name == "study"
    assert list(H.nodes.items()) == list(D.nodes.items())
    assert set(H.in_edges) == set(H.out_edges)
    for u, v, attrs in H.edges(data=True):
        assert attrs == {"weight": 2 if "a" in (u, v) else 3}
        assert H.pred[v][u] is attrs
        attrs.clear()
    H.nodes["z"].clear()
    assert nx.utils.graphs_equal(D, before)


def test_a_prepared_set_keeps_its_own_copy():
    G = nx.path_graph(3)
    G.nodes[0]["unit"] = "kg"
    prepared = [nx_mec.MEC(G), nx_mec.Extensions(G)]
    G.nodes[0].clear()
    G.clear()
    for dags in prepared:
        dags.sample().nodes[0].clear()
        assert dags.size == 3
        assert dags.sample().nodes[0] == {"unit": "kg"}


def test_a_result_is_taken_as_the_graph_that_it_holds_now():
    fixed = nx_mec.repair(nx_mec.parse_graph("a -> b -> c -> a"))
    assert nx_mec.mec_size(fixed) == 6
    assert nx_mec.shd(fixed, nx.complete_graph("abc")) == 0
    assert nx_mec.Ensemble([fixed, fixed.graph]).sizes == [6, 6]
    fixed.graph.remove_edges_from(["ac", "ca"])
    assert nx_mec.mec_size(fixed, backend="mec") == 3
    learnt = nx_mec.learn_dag(fixed, nx_mec.parse_graph("a -> b -> c"))
    assert list(nx_mec.sample_dag(learnt).edges) == [("a", "b"), ("b", "c")]
    assert learnt in nx_mec.MEC(fixed)


def test_a_result_gives_the_type_of_its_graph():
    fixed = nx_mec.repair(nx_mec.Matrix([[0, 1], [1, 0]], "pcalg"))
    assert type(nx_mec.sample_dag(fixed)) is nx_mec.Matrix
