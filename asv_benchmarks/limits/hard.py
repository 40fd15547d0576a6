"""Inputs that are made to strain one budget or one loop each."""

import io
import random
from collections.abc import Callable
from functools import partial
from itertools import combinations, product
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from matplotlib.figure import Figure

import nx_mec as m
from asv_benchmarks.benchmarks import graphs
from asv_benchmarks.benchmarks.graphs import hairy
from nx_mec.generators import random_dag


class Case(NamedTuple):
    work: str
    call: Callable[[Any], object]
    graph: str
    build: Callable[[], Any]
    is_hopeless: bool = False


class Oversized(NamedTuple):
    """Input that gets an answer or a refusal in time. `words` are in the refusal."""

    work: str
    call: Callable[[Any], object]
    input: str
    build: Callable[[], Any]
    words: str = ""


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


def _names(letter: str, count: int, between: str = " ") -> str:
    return between.join(f"{letter}{i}" for i in range(count))


def _with_knowledge(text: str) -> object:
    G = nx.star_graph(["y", *_names("x", 20_000).split()])
    return m.add_background_knowledge(G, knowledge=m.read_knowledge(io.StringIO(text)))


def _read(text: str, **options: Any) -> object:
    return m.read_graph(io.BytesIO(text.encode()), **options)


def _data(rows: int, columns: int) -> str:
    values = np.random.default_rng(1).normal(size=(min(rows, 10), columns))
    lines = [",".join(f"{x:.7f}" for x in row) for row in values]
    return "\n".join([_names("x", columns, ","), *lines * (rows // len(lines))])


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

_KNOWLEDGE = "`read_knowledge`, then use", _with_knowledge
_TABLE = "`read_graph`", partial(_read, format="csv")
_MATRIX = "`read_graph(coding=)`", partial(_read, coding="row-to-column")
_GROUPS = f"{_names('x', 20_000)}\n{_names('x', 20_000)}"
_NO_GRAPH = "data is no graph"

OVERSIZED = [
    Oversized(
        *_KNOWLEDGE,
        "a tier `1*` of 20,000",
        lambda: f"addtemporal\n0 y\n1* {_names('x', 20_000)}",
    ),
    Oversized(
        *_KNOWLEDGE,
        "a tier `1* x*` that fits 20,000",
        lambda: "addtemporal\n0 y\n1* x*",
    ),
    Oversized(
        *_KNOWLEDGE, "forbidden groups of 20,000", lambda: f"forbiddengroup\n{_GROUPS}"
    ),
    Oversized(
        *_KNOWLEDGE,
        "required groups of 20,000",
        lambda: f"requiredgroup\n{_GROUPS}",
        "groups require over",
    ),
    Oversized(
        *_TABLE,
        "50,000 headings and arcs",
        lambda: f"from,to,{_names('x', 50_000, ',')}" + "\na,b" * 50_000,
        "leave nearly all",
    ),
    Oversized(
        *_MATRIX,
        "50,000 headings and short rows",
        lambda: _names("x", 50_000, ",") + "\n0,1" * 50_000,
        "leave nearly all",
    ),
    Oversized(
        *_TABLE, "2,000,000 headings", partial(_names, "x", 2_000_000, ","), "columns"
    ),
    Oversized(
        "`read_graph`",
        _read,
        "21 MB of data, 20 columns",
        partial(_data, 100_000, 20),
        _NO_GRAPH,
    ),
    Oversized(
        *_TABLE, "21 MB of data, 2 columns", partial(_data, 1_000_000, 2), _NO_GRAPH
    ),
    Oversized(
        *_MATRIX, "21 MB of data, 2,000 columns", partial(_data, 1000, 2000), _NO_GRAPH
    ),
    Oversized(
        "`Ensemble`",
        partial(m.Ensemble, coding="row-to-column"),
        "a stack of 10⁹ matrices",
        partial(np.broadcast_to, np.eye(3, k=1), (10**9, 3, 3)),
        "1,000,000,000",
    ),
    Oversized(
        "`bootstrap`",
        lambda data: m.bootstrap(data, lambda _: nx.path_graph(3), 10**10),
        "10¹⁰ resamples",
        partial(np.eye, 9, 3),
        "10,000,000,000",
    ),
]
