"""Graphs to test on."""

import random
from itertools import combinations, product

import brute
import networkx as nx
import numpy as np
import pytest
from hypothesis import strategies as st

import nx_mec


def pdag(arcs=(), edges=(), nodes=()):
    G = nx.DiGraph()
    G.add_nodes_from(nodes)
    G.add_edges_from(map(tuple, arcs))
    G.add_edges_from(arc for u, v in edges for arc in [(u, v), (v, u)])
    return G


def marked(n, marks):
    """A graph with one of "", "->", "<-" and "--" for each pair of nodes."""
    pairs = list(zip(combinations(range(n), 2), marks, strict=True))
    arcs = [e for e, mark in pairs if mark in ("->", "--")]
    return pdag(
        arcs + [e[::-1] for e, mark in pairs if mark in ("<-", "--")], nodes=range(n)
    )


def all_pdags(n):
    for marks in product(["", "->", "<-", "--"], repeat=n * (n - 1) // 2):
        yield marked(n, marks)


def small_chordal_graphs(most):
    """One of each shape, with up to `most` nodes."""
    return [G for G in nx.graph_atlas_g() if len(G) <= most and nx.is_chordal(G)]


def random_amo(rng, n, widest=4):
    """A DAG without v-structures: each node's parents are part of an earlier clique."""
    order = rng.sample(range(n), n)
    D = nx.empty_graph(n, create_using=nx.DiGraph)
    cliques = [[]]
    for v in order:
        clique = rng.choice(cliques[-3:] if rng.random() < 0.5 else cliques)
        size = max(rng.randint(0, len(clique)), rng.randint(0, len(clique)))
        parents = rng.sample(clique, min(size, widest))
        D.add_edges_from((u, v) for u in parents)
        cliques.append([*parents, v])
    return D


def random_chordal(rng, n, widest=4):
    return random_amo(rng, n, widest).to_undirected()


def random_dag(rng, n):
    D = random_amo(rng, n)
    order = list(nx.topological_sort(D))
    extra = rng.choice([0, 0, 0.1, 0.4])
    D.add_edges_from(e for e in combinations(order, 2) if rng.random() < extra)
    return D


def random_pdag(rng, n):
    """A DAG with some directions forgotten, and at times one turned round."""
    G = random_dag(rng, n)
    arcs = list(G.edges)
    forget = rng.choice([0.4, 0.7, 0.9, 1])
    G.add_edges_from((v, u) for u, v in arcs if rng.random() < forget)
    if arcs and rng.random() < 0.3:
        u, v = rng.choice(arcs)
        G.remove_edge(u, v)
        G.add_edge(v, u)
    return G


def seeded(make, sizes):
    """A Hypothesis strategy for ``make(rng, n)``."""
    seeds = st.integers(0, 2**32)
    return st.builds(
        lambda seed, n: make(random.Random(seed), n), seeds, st.sampled_from(sizes)
    )


def count_with_arc(G, u, v):
    """The extensions of G that have u -> v, to check one algorithm by another."""
    try:
        return nx_mec.count_extensions_pdag(
            nx_mec.add_background_knowledge(G, [(u, v)])
        )
    except nx_mec.NotExtendableError:
        return 0


def strip(n, width=3):
    return nx.Graph((v, u) for v in range(n) for u in range(max(v - width, 0), v))


def to_igraph(G):
    igraph = pytest.importorskip("igraph")
    index = {node: i for i, node in enumerate(G)}
    edges = [(index[u], index[v]) for u, v in G.edges()]
    return igraph.Graph(len(G), edges, G.is_directed(), vertex_attrs={"name": list(G)})


def igraph_arcs(g):
    names = g.vs["name"]
    return frozenset((names[u], names[v]) for u, v in g.get_edgelist())


# (A[a, b], A[b, a]) for a -> b and for a -- b, as each tool documents them.
SPELLINGS = {
    "row-to-column": ((1, 0), (1, 1)),
    "column-to-row": ((0, 1), (1, 1)),
    "pcalg": ((0, 1), (1, 1)),
    "causal-learn": ((-1, 1), (-1, -1)),
    "gadjid": ((1, 0), (2, 2)),
    "tetrad": ((2, 3), (3, 3)),
}


def matrix_of(G, coding):
    """For a graph on the nodes 0, 1, and so on."""
    A = np.zeros((len(G), len(G)), dtype=np.int64)
    arcs = brute.arcs_of(G)
    for u, v in arcs:
        A[u, v], A[v, u] = SPELLINGS[coding][(v, u) in arcs]
    return A


def matrix_arcs(M):
    A = np.asarray(M)
    pairs = product(range(len(A)), repeat=2)
    return frozenset(
        (u, v) for u, v in pairs if (A[u, v], A[v, u]) in SPELLINGS[M.coding]
    )


# The paper's examples.
DIAMOND = pdag(edges=[(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)])
SIX_NODES = nx.Graph(
    [(1, 2), (1, 3), (2, 3), (4, 5), (5, 6), *product((2, 3), (4, 5, 6))]
)


def with_members(rng, n, most=60):
    """A graph with a few extensions, often under knowledge, and those extensions."""
    while True:
        G = random_pdag(rng, n)
        if rng.random() < 0.3 and brute.extensions(G):
            G = pdag(
                brute.union(brute.equivalence_class(brute.extensions(G)[0])), nodes=G
            )
        members = sorted(brute.extensions(G), key=sorted)
        if 0 < len(members) <= most:
            return G, members


def hairy(rng, k, p, s):
    """A k-clique, and p nodes that are each joined to 1 to s of its members."""
    G = nx.complete_graph(k)
    for v in range(k, k + p):
        G.add_edges_from((u, v) for u in rng.sample(range(k), rng.randint(1, s)))
    return G
