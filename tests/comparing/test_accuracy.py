"""Precision and recall, and graphs whose nodes have other names."""

import math
import pickle
import random
import re
from dataclasses import astuple
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import nx_mec
from nx_mec import parse_graph, precision_recall


def drawn(rng, n):
    """Edges of all kinds, as causal-learn codes them."""
    A = np.zeros((n, n), int)
    for u, v in combinations(range(n), 2):
        A[u, v], A[v, u] = rng.choice([(0, 0), (-1, 1), (1, -1), (-1, -1), (1, 1)])
    return A


def in_causal_learn(A, numbers):
    general = pytest.importorskip("causallearn.graph.GeneralGraph").GeneralGraph
    node = pytest.importorskip("causallearn.graph.GraphNode").GraphNode
    G = general([node(f"X{i}") for i in numbers])
    G.graph = A
    return G


def test_against_causal_learn():
    edges = pytest.importorskip("causallearn.graph.AdjacencyConfusion")
    heads = pytest.importorskip("causallearn.graph.ArrowConfusion")
    rng = random.Random(0)
    for _ in range(30):
        truth, G = (
            in_causal_learn(drawn(rng, 7), rng.sample(range(7), 7)) for _ in "ab"
        )
        result = precision_recall(truth, G)
        a, b = edges.AdjacencyConfusion(truth, G), heads.ArrowConfusion(truth, G)
        for ours, p, r in [
            (result.adjacency, a.get_adj_precision(), a.get_adj_recall()),
            (result.arrowhead, b.get_arrows_precision(), b.get_arrows_recall()),
        ]:
            assert astuple(ours) == pytest.approx((p, r, 2 * p * r / (p + r)))


def test_a_share_of_nothing_is_nan():
    arc, edge, nan = parse_graph("a -> b"), parse_graph("a -- b"), math.nan
    for truth, G, expected in [
        (arc, edge, (nan, 0, 0)),
        (edge, arc, (0, nan, 0)),
        (edge, edge, (nan, nan, nan)),
        (arc, arc.reverse(), (0, 0, 0)),
    ]:
        result = precision_recall(truth, G)
        assert astuple(result.adjacency) == (1, 1, 1)
        assert astuple(result.arrowhead) == pytest.approx(expected, nan_ok=True)


STORED = (
    b"cnx_mec._comparing._accuracy\nPrecisionRecall\n)\x81(dVadjacency\n"
    b"cnx_mec._comparing._accuracy\nAccuracy\n)\x81"
    b"(dVprecision\nF1.0\nsVrecall\nF1.0\nsVf1\nF1.0\nsbsVarrowhead\n"
    b"cnx_mec._comparing._accuracy\nAccuracy\n)\x81"
    b"(dVprecision\nF0.5\nsVrecall\nF0.5\nsVf1\nF0.5\nsbsb."
)


def test_a_result_is_stored_and_shown():
    result = precision_recall(parse_graph("a -> b -> c"), parse_graph("a -> b <- c"))
    assert pickle.loads(pickle.dumps(result)) == result == pickle.loads(STORED)
    assert "arrowhead=Accuracy(precision=0.5, recall=0.5, f1=0.5)" in repr(result)
    assert "<td>arrowhead</td><td>0.5</td>" in result._repr_html_()
    assert "<th>recall</th>" in result.arrowhead._repr_html_()


N = 12
NUMBERINGS = [
    list(range(N)),
    list(range(1, N + 1)),
    [str(i) for i in range(N)],
    [f"X{i + 1}" for i in range(N)],
]


def advice(*graphs, function=precision_recall):
    with pytest.raises(nx_mec.InvalidGraphError, match="same nodes") as caught:
        function(*graphs)
    return str(caught.value)


def follow(message, G, **lists):
    """G renamed in each of the two ways that the message gives."""
    names = {"nx": nx, "Matrix": nx_mec.Matrix, "to_matrix": nx_mec.to_matrix, **lists}
    for name, code in re.findall(r"(old|new) = (range\(.*?\)|\[.*?\])", message):
        names[name] = eval(code)
    ways = re.search(r"pass (.*) for a NetworkX graph, or (.*) for any other", message)
    usable = ways.groups() if isinstance(G, nx.Graph) else ways.groups()[1:]
    return [eval(code, {**names, "G": G}) for code in usable]


def chain(nodes):
    """Its nodes are out of order, so that matching by position would be wrong."""
    G = nx.DiGraph()
    G.add_nodes_from(sorted(nodes, key=str, reverse=True))
    nx.add_path(G, nodes)
    return G


@pytest.mark.parametrize(("first", "second"), list(combinations(NUMBERINGS, 2)))
def test_the_advice_on_numbered_nodes_works(first, second):
    for truth, G in (chain(first), chain(second)), (chain(second), chain(first)):
        for renamed in follow(advice(truth, G), G):
            assert nx_mec.shd(truth, renamed) == 0


def test_the_advice_keeps_bidirected_edges():
    A = drawn(random.Random(1), N)
    truth = nx_mec.Matrix(A, "causal-learn")
    G = in_causal_learn(A, range(1, N + 1))
    (renamed,) = follow(advice(truth, G), G)
    assert nx_mec.shd(truth, renamed) == 0


def test_the_advice_on_named_nodes_works():
    truth, numbered, other = chain("abc"), chain(["X1", "X2", "X3"]), chain("pqr")
    message = advice(truth, numbered, function=nx_mec.sid)
    assert "rename the nodes of G." in message
    renamed = follow(message, numbered, new=list("abc"))
    message = advice(
        map(nx_mec.essential_graph, [truth, other]), function=nx_mec.Ensemble
    )
    assert "rename the nodes of graph 1." in message
    renamed += follow(message, other, old=list("pqr"), new=list("abc"))
    assert [nx_mec.shd(truth, G) for G in renamed] == [0] * 4


def test_other_nodes_are_not_taken_for_other_names():
    assert "rename" not in advice(chain("abc"), chain("abd"))
    assert "rename" not in advice(chain(range(3)), chain(["X1", "X2"]))


def test_the_results_have_public_types():
    result = precision_recall(parse_graph("a -> b"), parse_graph("a <- b"))
    right, wrong = nx_mec.Accuracy(1, 1, 1), nx_mec.Accuracy(0, 0, 0)
    assert result == nx_mec.PrecisionRecall(adjacency=right, arrowhead=wrong)
