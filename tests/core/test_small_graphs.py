"""The shortcuts for a small nx.DiGraph, against the general code that others take."""

import math
import random

import networkx as nx
import numpy as np
import pytest

import nx_mec
from nx_mec import generators


class General(nx.DiGraph):
    pass


@pytest.fixture(autouse=True)
def _after_a_first_call():
    """Only then is it known that nx.DiGraph has no adapter of the caller's."""
    nx_mec.mec_size(nx.DiGraph())


def outcome(function, G):
    try:
        result = function(G)
    except nx_mec.InvalidGraphError as error:
        return type(error), str(error)
    return result if isinstance(result, int) else (list(result.edges), result.graph)


def near_cpdag(rng):
    n = rng.choice([2, 3, 4, 5, 5, 6, 6, 7, 8, 12, 61, 62, 63])
    D = generators.random_dag(n, min(1, rng.uniform(1, 4) / n), seed=rng)
    G = nx_mec.essential_graph(D)
    G.graph.clear()
    for u, v in rng.sample(list(D.edges), min(len(D.edges), rng.randrange(4))):
        G.remove_edges_from([(u, v), (v, u)])
        G.add_edges_from(rng.choice([[(u, v)], [(v, u)], [(u, v), (v, u)]]))
    label = rng.choice([int, str, np.int64, lambda v: v + 1, lambda v: v - 2**70])
    return nx.relabel_nodes(G, label)


@pytest.mark.parametrize("function", [nx_mec.mec_size, nx_mec.meek_closure])
def test_answers_and_errors_are_those_of_the_general_code(function):
    rng = random.Random(0)
    for _ in range(600):
        G = near_cpdag(rng)
        assert outcome(function, G) == outcome(function, General(G))


@pytest.mark.parametrize(
    "sizes", [[12], [13], [21], [62], [6, 6, 6, 6, 1] * 2, [4] * 15, [2] * 31, [12, 50]]
)
def test_counts_beyond_a_machine_word(sizes):
    G = nx.DiGraph(nx.disjoint_union_all(map(nx.complete_graph, sizes)))
    assert nx_mec.mec_size(G) == math.prod(map(math.factorial, sizes))


@pytest.mark.parametrize("function", [nx_mec.mec_size, nx_mec.meek_closure])
def test_a_loop_is_refused(function):
    with pytest.raises(nx_mec.InvalidGraphError, match="self-loop"):
        function(nx.DiGraph([(0, 1), (1, 0), (1, 1)]))


def test_a_result_is_an_ordinary_digraph():
    G = nx_mec.meek_closure(nx.DiGraph([(0, 1), (1, 2), (2, 1)]))
    assert vars(G).keys() >= vars(nx.DiGraph()).keys()
    G.add_edge(2, 3)
    assert list(G.adj[2]) == list(G.succ[2]) == [3]
    assert list(G.pred[3]) == [2]
