"""Seeded graphs, named by family and nodes: ``build("interval-1024")``."""

import json
import random
from collections.abc import Callable
from functools import lru_cache
from itertools import combinations
from pathlib import Path

import networkx as nx

import nx_mec
from nx_mec import generators

# CPDAGs of random DAGs are mostly directed, as those of real studies are.
EVERYDAY = ("dag-10", "dag-20", "dag-100", "dag-1000")


def sparse(n: int) -> nx.Graph:
    """Each node is joined to 1 to 4 nodes of an earlier clique."""
    rng = random.Random(1)
    G = nx.empty_graph(n)
    cliques = [[0]]
    for v in range(1, n):
        clique = rng.choice(cliques)
        part = rng.sample(clique, min(rng.randint(1, 4), len(clique)))
        G.add_edges_from((u, v) for u in part)
        cliques.append([*part, v])
    return G


def strip(n: int) -> nx.Graph:
    """Each node is joined to the previous three."""
    return nx.Graph((u, v) for v in range(n) for u in range(max(v - 3, 0), v))


def threshold(n: int) -> nx.Graph:
    """Each odd node is joined to all before it."""
    return nx.Graph((u, v) for v in range(1, n, 2) for u in range(v))


def triangles(n: int) -> nx.Graph:
    """Many tiny components."""
    starts = range(0, n - 2, 3)
    return nx.Graph(e for v in starts for e in combinations(range(v, v + 3), 2))


def hairy(k: int, p: int, s: int) -> nx.Graph:
    """A k-clique, and p nodes that are each joined to 1 to s of its members."""
    rng = random.Random(1)
    G = nx.complete_graph(k)
    for v in range(k, k + p):
        G.add_edges_from((u, v) for u in rng.sample(range(k), rng.randint(1, s)))
    return G


def scale_free(n: int) -> nx.DiGraph:
    """Preferential attachment with two edges a node, directed along a random order."""
    rank = random.Random(1).sample(range(n), n)
    D = nx.empty_graph(n, nx.DiGraph)
    edges = nx.barabasi_albert_graph(n, 2, seed=1).edges
    D.add_edges_from(sorted(edge, key=rank.__getitem__) for edge in edges)
    return D


FAMILIES: dict[str, Callable[[int], nx.Graph]] = {
    "subtree": lambda n: generators.random_subtree_graph(n, seed=1),
    "interval": lambda n: generators.random_interval_graph(n, seed=1),
    "sparse": sparse,
    "strip": strip,
    "threshold": threshold,
    "triangles": triangles,
    "path": nx.path_graph,
    "clique": nx.complete_graph,
    "star": lambda n: nx.star_graph(n - 1),
    "windmill": lambda n: nx.windmill_graph(n // 2, 3),
    "hairy": lambda n: hairy(8, n - 8, 3),
    "scalefree": scale_free,
    "dag": lambda n: generators.random_dag(n, 3 / n, seed=1),
    "gnp": lambda n: generators.random_dag(n, 3 / n, seed=1).to_undirected(),
    "poset": lambda n: generators.random_dag(n, 0.1, seed=1),
}


@lru_cache(maxsize=1)
def build(name: str) -> nx.Graph:
    """The graph of that name, or the one in a ``.gr`` or ``.json`` file."""
    if name.endswith(".json"):
        network = json.loads(Path(name).read_text("utf-8"))
        number = {node: v for v, node in enumerate(network["nodes"])}
        # cliquepicking takes only numbers.
        D = nx.empty_graph(len(number), nx.DiGraph)
        D.add_edges_from((number[u], number[v]) for u, v in network["arcs"])
        return D
    if name.endswith((".gr", ".gr.gz")):
        return nx_mec.read_graph(name).to_undirected()
    family, n = name.split("-")
    return FAMILIES[family](int(n))


def cpdag(name: str) -> nx.DiGraph:
    """The CPDAG of a DAG, or a chordal graph with both arcs for each edge."""
    G = build(name)
    return nx_mec.essential_graph(G) if G.is_directed() else nx.DiGraph(G)


def dag(name: str) -> nx.DiGraph:
    """A DAG of that name, or a member of a chordal graph's class."""
    G = build(name)
    return G if G.is_directed() else nx_mec.sample_dag(G, seed=1)
