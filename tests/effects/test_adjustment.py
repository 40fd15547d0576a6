"""Adjustment sets: minimal ones, several causes, and nodes that were not measured."""

import pickle
import random
from itertools import combinations, islice, product

import brute
import differential_effects
import graphs
import networkx as nx
import numpy as np
import pytest

import nx_mec
from nx_mec import adjustment_set, adjustment_sets, is_adjustment_set, parse_graph

ARCS = [tuple(arc) for arc in ("uw", "wz", "zt", "to", "uo")]


@pytest.mark.parametrize("seed", range(4))
def test_against_every_subset_in_every_member(seed):
    rng = random.Random(seed)
    for _ in range(20):
        G, members = graphs.with_members(rng, rng.randint(4, 7), most=20)
        differential_effects.check_adjustment(rng, G, members)


@pytest.mark.parametrize(
    "text",
    [
        "a -- b -> y <- c; a -> y",  # An undirected edge between two causes.
        "a -- c -- b -> y <- d",  # The undirected path passes another cause.
        "a -> c -> b -> y <- c",  # A cause below a mediator.
        "y -> c <- a; c -> b",  # No causal path, and yet no set.
        "a -- b -- c -- y; c -> a",
    ],
)
def test_every_pair_of_causes(text):
    G = parse_graph(text)
    members = brute.extensions(G)
    for y in G:
        for xs in combinations(sorted(set(G) - {y}), 2):
            differential_effects.check_adjustment_of(
                random.Random(0), G, members, xs, y
            )


@pytest.mark.parametrize("seed", range(3))
def test_many_crossing_back_doors(seed):
    rng = random.Random(seed)
    for _ in range(5):
        D = nx.DiGraph([(0, 1), (2, 0), (3, 0), (4, 1), (5, 1)])
        D.add_edges_from(
            (v, u) for u, v in combinations(range(2, 11), 2) if rng.random() < 0.3
        )
        among = [v for v in D if v > 1 and rng.random() < 0.9]
        back = nx.restricted_view(D, [], [(0, 1)]).copy()
        subsets = (set(Z) for k in range(10) for Z in combinations(among, k))
        valid = [Z for Z in subsets if nx.is_d_separator(back, 0, 1, Z)]
        minimal = [sorted(Z) for Z in valid if not any(S < Z for S in valid)]
        found = map(sorted, adjustment_sets(D, 0, 1, among=among))
        assert sorted(found) == sorted(minimal)


def with_back_doors(count):
    D = nx.DiGraph([("x", "y")])
    for i in range(count):
        D.add_edges_from([((i, 0), "x"), ((i, 1), (i, 0)), ((i, 1), "y")])
    return D


def test_sets_come_lazily_and_once():
    choices = product(*([(i, 0), (i, 1)] for i in range(6)))
    found = adjustment_sets(with_back_doors(6), "x", "y")
    assert sorted(map(sorted, found)) == sorted(map(sorted, choices))
    D = with_back_doors(300)
    sets = adjustment_sets(D, "x", "y")
    D.clear()
    assert [len(Z) for Z in set(islice(sets, 20))] == [300] * 20


def test_a_joint_effect_comes_out_of_one_regression():
    D = nx.DiGraph(map(tuple, ["ca", "cd", "dy", "ab", "ay", "bm", "my", "eb", "ey"]))
    nodes = list(D)
    paths = np.linalg.inv(np.eye(len(D)) - 0.5 * nx.to_numpy_array(D))
    cov = paths.T @ paths
    sets = list(adjustment_sets(D, {"a", "b"}, "y"))
    assert sorted(map(sorted, sets)) == [["c", "e"], ["d", "e"]]
    for Z in sets:
        used = [nodes.index(v) for v in ["a", "b", *Z]]
        fit = np.linalg.solve(cov[np.ix_(used, used)], cov[used, nodes.index("y")])
        assert fit[:2] == pytest.approx([0.5, 0.25])


def from_networkx(mark=True):
    D = nx.DiGraph(ARCS)
    nx.set_node_attributes(D, {"u": mark, "w": "false", "z": float("nan")}, "latent")
    return D


def from_igraph():
    g = pytest.importorskip("igraph").Graph.TupleList(ARCS, directed=True)
    g.vs.find("u")["latent"] = True
    return g


def from_older_pgmpy():
    D = type("DAG", (nx.DiGraph,), {"__module__": "pgmpy.base"})(ARCS)
    D.latents = {"u"}
    return D


TETRAD = "Graph Nodes:\n(u);w;z;t;o\n\nGraph Edges:\n" + "".join(
    f"{i}. {u} --> {v}\n" for i, (u, v) in enumerate(ARCS, 1)
)
MARKED = {
    "dagitty": lambda: parse_graph("dag { u [latent] u -> w -> z -> t -> o; u -> o }"),
    "unobserved": lambda: parse_graph(
        "dag { u [unobserved] o <- u -> w -> z -> t -> o }"
    ),
    "short": lambda: parse_graph("dag { u [u] o <- u -> w -> z -> t -> o }"),
    "older dagitty": lambda: parse_graph(
        "u U\nw 1\nz 1\nt E\no O\n\nu w o\nw z\nz t\nt o"
    ),
    "tetrad": lambda: parse_graph(TETRAD),
    "pgmpy": lambda: pytest.importorskip("pgmpy.base").DAG(ARCS, latents={"u"}),
    "older pgmpy": from_older_pgmpy,
    "igraph": from_igraph,
    "networkx": from_networkx,
    "numpy": lambda: from_networkx(np.True_),
    "text": lambda: from_networkx("TRUE"),
}


@pytest.mark.parametrize("kind", MARKED)
def test_a_latent_node_is_not_proposed(kind):
    D = MARKED[kind]()
    known = nx_mec.add_background_knowledge(nx_mec.essential_graph(D), ARCS)
    for G in D, known, pickle.loads(pickle.dumps(nx_mec.Extensions(D))):
        assert adjustment_set(G, "t", "o") == {"w"}
        assert list(adjustment_sets(G, "t", "o")) == [{"w"}, {"z"}]
        assert adjustment_set(G, "t", "o", among=["u", "z"]) == {"u"}
        assert adjustment_set(G, "t", "o", among=[]) is None
        assert is_adjustment_set(G, "t", "o", ["u"])


def test_a_label_that_is_a_collection_is_one_cause():
    pair = frozenset("ab")
    D = nx.DiGraph([("a", pair), ("a", "y"), (pair, "y"), ("b", "y")])
    assert list(adjustment_sets(D, pair, "y")) == [{"a"}]
    assert list(adjustment_sets(D, ["a", "b"], "y")) == [set()]


@pytest.mark.parametrize("function", [adjustment_set, adjustment_sets])
def test_errors_come_at_the_call_even_where_no_set_is_valid(function):
    G = parse_graph("x -- y -- z")
    for cause, effect, among, error, words in [
        (["x", "q"], "y", None, nx_mec.InvalidGraphError, "cause 'q' is not"),
        ("x", "y", ["q"], nx_mec.InvalidGraphError, "'q' is not"),
        ("x", ["y", "z"], None, nx_mec.InvalidGraphError, "must be one node"),
        (["x", "y"], "y", None, ValueError, "both 'y'"),
        ([], "y", None, ValueError, "at least one"),
    ]:
        with pytest.raises(error, match=words):
            function(G, cause, effect, among=among)


def test_dagitty_text_keeps_latent_marks(tmp_path):
    G = nx.DiGraph([("node", "w"), ("w", "t"), ("t", "o"), ("node", "o")])
    G.nodes["node"]["latent"] = True
    nx_mec.write_graph(G, tmp_path / "g.txt", format="dagitty")
    stored = nx_mec.read_graph(tmp_path / "g.txt")
    assert list(nx_mec.adjustment_sets(stored, "t", "o")) == [{"w"}]


def test_latent_nodes_of_causal_learn():
    pytest.importorskip("causallearn")
    from causallearn.graph.GeneralGraph import GeneralGraph
    from causallearn.graph.GraphNode import GraphNode
    from causallearn.graph.NodeType import NodeType

    nodes = {name: GraphNode(name) for name in "uwto"}
    nodes["u"].set_node_type(NodeType.LATENT)
    G = GeneralGraph(list(nodes.values()))
    for tail, head in "uw", "wt", "to", "uo":
        G.add_directed_edge(nodes[tail], nodes[head])
    assert list(nx_mec.adjustment_sets(G, "t", "o")) == [{"w"}]
