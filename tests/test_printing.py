"""What results and errors print: no memory address, and no "1 DAGs"."""

import contextlib
import re

import igraph
import networkx as nx
import numpy as np
import pytest

import nx_mec
from nx_mec import parse_graph

UNSIGHTLY = re.compile(r"0x[0-9a-fA-F]{4}|(?<![\d.,])\b1 (\w+ )?(?!is|has)[A-Za-z]+s\b")


def results(G, D):
    """One of each kind, for a graph G on 0, 1, … that has the member D."""
    sets = [nx_mec.MEC(G), nx_mec.Extensions(G), nx_mec.Ensemble([G])]
    yield from [*sets, *map(iter, sets), nx_mec.Posterior(G), sets[2].consensus()]
    yield nx_mec.Matrix(nx_mec.to_matrix(G, "pcalg"), "pcalg")
    yield nx_mec.enumerate_dags(G)
    yield nx_mec.learn_dag(G, D, "entropy")
    yield nx_mec.plan_experiments(G)
    yield nx_mec.repair(G)
    yield nx_mec.sid(D, G)
    yield nx_mec.precision_recall(D, G)
    yield nx_mec.clique_tree(G)


def everything():
    for module in nx_mec, nx_mec.core, nx_mec.reference:
        values = (getattr(module, name) for name in module.__all__)
        yield from (value for value in values if isinstance(value, tuple | bool))
    arc = nx.DiGraph([(0, 1)])
    yield from results(nx.empty_graph(1), nx.empty_graph(1, nx.DiGraph))
    yield from results(nx.path_graph(2), arc)
    yield from results(igraph.Graph([(0, 1)]), arc)
    yield nx_mec.repair(arc, required=[(1, 0)])
    yield nx_mec.adjustment_sets(arc, 0, 1)
    for G in arc, nx_mec.Ensemble([arc], dags="themselves"):
        yield nx_mec.ida(G, 0, 1, cov=np.eye(2))
        yield nx_mec.joint_ida(G, [0], 1, cov=np.eye(2))
    yield nx_mec.likelihood_score(np.array([[0.5], [1.5], [4.0]]))
    yield nx_mec.Knowledge(iter([(0, 1)]), tiers=[iter([0])])
    yield nx_mec.GraphData([0], [])
    yield nx_mec.core.AMOs(1, [])
    yield iter(nx_mec.core.AMOs(1, []))


def test_every_result_prints_plainly():
    for result in everything():
        page = getattr(result, "_repr_html_", str)()
        words = re.sub(r"<svg.*</svg>|<[^>]*>", "|", page, flags=re.DOTALL)
        for text in repr(result), str(result), words:
            assert not UNSIGHTLY.search(text), text


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: parse_graph("2 1", format="gr"), "1 edge,"),
        (lambda: parse_graph("3 2\n1 2", format="gr"), "1 follows"),
        (lambda: parse_graph("1 0", format="gr", max_nodes=0), "1 node is"),
        (lambda: nx_mec.Matrix(np.zeros((2, 2)), "pcalg", ["a"]), "is 1 node "),
        (lambda: nx_mec.Ensemble([nx.cycle_graph(4)]), "1 graph is"),
        (lambda: nx_mec.Ensemble([nx.path_graph(2)], [1, 2]), "1 graph,"),
        (lambda: nx_mec.draw(nx.path_graph(2), pos=[(0, 0)]), "1 position "),
        (lambda: nx_mec.likelihood_score(np.eye(2), [None]), "1 entry"),
    ],
)
def test_an_error_counts_one_thing_in_the_singular(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_listing_a_class_can_still_be_closed():
    with contextlib.closing(iter(nx_mec.MEC(nx.path_graph(3)))) as dags:
        assert nx.is_directed_acyclic_graph(next(dags))
    assert list(dags) == []


def test_a_posterior_of_one_graph_prints_only_what_applies_to_it():
    # The belief gives a -> b three times the weight of its reverse.
    P = nx_mec.Posterior(parse_graph("a -- b"), beliefs={("a", "b"): 0.75})
    assert repr(P) == (
        "<Posterior of 2 DAGs on 2 nodes: the likeliest has probability 0.75>"
    )
