"""Graphs that are made to strain one budget or one loop each."""

import random
from collections.abc import Callable
from functools import partial
from itertools import combinations, product
from typing import NamedTuple

import networkx as nx
import numpy as np
from benchmarks import graphs
from benchmarks.graphs import hairy
from matplotlib.figure import Figure

import nx_mec as m
from nx_mec.generators import random_dag


class Case(NamedTuple):
    work: str
    call: Callable[[nx.Graph], object]
    graph: str
    build: Callable[[], nx.Graph]
    is_hopeless: bool = False


def _clique_with_parents(k: int, parents: int) -> nx.DiGraph:
    G = nx.complete_graph(k, nx.DiGraph)
    G.add_edges_from(product(range(k, k + parents), range(k)))
    return G


def _sun(k: int) -> nx.Graph:
    G = nx.complete_graph(k)
    G.add_edges_from((v, k + v) for v in range(k))
    return G


def _diamonds(count: int) -> nx.DiGraph:
    steps = (0, 1), (0, 2), (1, 3), (2, 3)
    return nx.DiGraph((3 * i + a, 3 * i + b) for i in range(count) for a, b in steps)


def _zigzag(n: int) -> nx.DiGraph:
    arcs = [(v, v + 1)[:: (-1) ** v] for v in range(n - 1)]
    return m.topological_orders_to_pdag(nx.DiGraph(arcs))


def _with_arc(G: nx.Graph) -> nx.DiGraph:
    return m.add_background_knowledge(G, [(0, 1)])


def _tournament(n: int) -> nx.DiGraph:
    rng = random.Random(1)
    return nx.DiGraph(rng.sample(pair, 2) for pair in combinations(range(n), 2))


def _parent_sets(G: nx.Graph, **options: int) -> object:
    return m.Extensions(G).parent_sets(0, **options)


def _entropy(G: nx.Graph, candidate: object = 0) -> object:
    return m.intervention_scores(G, "entropy", candidates=[candidate])


def _effect(function: Callable, cause: object, G: nx.Graph) -> object:
    return function(G, cause, 9, cov=np.eye(len(G)) + 1, columns=list(G))


_COMMON = "a 19-clique with 70 common parents", partial(_clique_with_parents, 19, 70)
_HAIRY = "hairy (30, 60,000, 6)", partial(hairy, 30, 60_000, 6)
_WIDE = "hairy (2,000, 100,000, 3)", partial(hairy, 2000, 100_000, 3)
_SUN = "a 20-clique with a leaf on each node", partial(_sun, 20)
_ORDERS = "`count_topological_orders`", m.count_topological_orders

CASES = [
    Case("`parent_sets`", _parent_sets, *_COMMON),
    Case("`ida`", partial(_effect, m.ida, 0), *_COMMON),
    Case(
        "`parent_sets`",
        _parent_sets,
        "the same with 700",
        partial(_clique_with_parents, 19, 700),
        True,
    ),
    Case(
        "`parent_sets`",
        _parent_sets,
        "star-2000, one known arc",
        lambda: _with_arc(graphs.build("star-2000")),
    ),
    Case(
        "`parent_sets(max_states=10)`",
        partial(_parent_sets, max_states=10),
        *_HAIRY,
        True,
    ),
    Case(
        "`joint_ida` of 3 causes",
        partial(_effect, m.joint_ida, [0, 1, 2]),
        "clique-15",
        partial(nx.complete_graph, 15),
        True,
    ),
    Case(
        "`mean_score`",
        lambda G: m.mean_score(G, lambda *_: 0),
        "clique-18",
        partial(nx.complete_graph, 18),
        True,
    ),
    Case("entropy of one node", _entropy, *_HAIRY, True),
    Case("entropy of one node", _entropy, *_SUN, True),
    Case(
        "entropy of a set",
        partial(_entropy, candidate={0, 1, 2}),
        "interval-40",
        partial(graphs.build, "interval-40"),
        True,
    ),
    Case(
        *_ORDERS,
        "`random_dag(100, 0.05)`",
        partial(random_dag, 100, 0.05, seed=1),
        True,
    ),
    Case(*_ORDERS, "a chain of 16,000 diamonds", partial(_diamonds, 16_000)),
    Case(
        "`edge_probabilities`",
        m.edge_probabilities,
        "a 60-clique with zigzag arcs",
        partial(_zigzag, 60),
    ),
    Case("`mec_size`", m.mec_size, *_WIDE),
    Case("`sample_dag`", m.sample_dag, *_WIDE),
    Case("`edge_probabilities`", m.edge_probabilities, *_WIDE),
    Case(
        "`count_extensions_pdag`",
        m.count_extensions_pdag,
        "clique-1000, one known arc",
        lambda: _with_arc(nx.complete_graph(1000)),
    ),
    Case("`repair`", m.repair, "a random tournament of 40", partial(_tournament, 40)),
    Case(
        "`draw`",
        lambda G: m.draw(G, ax=Figure().subplots()),
        "clique-30",
        partial(nx.complete_graph, 30),
    ),
]
