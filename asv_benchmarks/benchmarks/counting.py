"""Counting an equivalence class."""

import math

import cliquepicking
import igraph
import networkx as nx

import nx_mec
from nx_mec.adapters._networkx import read_rows, read_small, small_nodes

from . import graphs
from .contest import SIDES, Contest, Race


class Count(Race):
    """`mec_size` with all its checks, against cliquepicking."""

    params = (
        (
            *graphs.EVERYDAY,
            "strip-5",
            "subtree-16",
            "subtree-128",
            "subtree-1024",
            "subtree-4096",
            "interval-1024",
            "threshold-1000",
            "windmill-10001",
            "sparse-100000",
        ),
        SIDES,
    )

    def contest(self, name: str) -> Contest:
        return Contest(
            graphs.cpdag(name),
            nx_mec.mec_size,
            lambda G: cliquepicking.mec_size(list(G.edges)),
        )


class CountFromIgraph(Race):
    """Counting, against igraph's merely listing the arcs."""

    params = (("subtree-1024", "interval-1024", "sparse-10000"), SIDES)

    def contest(self, name: str) -> Contest:
        G = graphs.cpdag(name)
        g = igraph.Graph(list(G.edges), directed=True)
        return Contest(
            G,
            lambda _: nx_mec.mec_size(g),
            lambda _: g.get_edgelist(),
            lambda size, arcs: size == cliquepicking.mec_size(arcs),
        )


class EdgeProbabilities(Race):
    """All edge probabilities, against counting alone."""

    params = (("subtree-1024", "interval-1024"), SIDES)

    def contest(self, name: str) -> Contest:
        return Contest(
            graphs.cpdag(name),
            nx_mec.edge_probabilities,
            nx_mec.mec_size,
            lambda p, _: all(math.isclose(p[u, v] + p[v, u], 1) for u, v in p),
        )


def read_only(G: nx.DiGraph) -> object:
    """The compiled pass with which a count of this graph begins."""
    nodes = small_nodes(G)
    return read_rows(list(G._node), G._adj) if nodes is None else read_small(G, nodes)


class CountOverReading(Race):
    """`mec_size` against its floor: copying the graph's dictionaries into arrays."""

    params = Count.params

    def contest(self, name: str) -> Contest:
        return Contest(
            graphs.cpdag(name), nx_mec.mec_size, read_only, lambda size, _: size > 0
        )


class CountExtensions(Race):
    """`count_extensions_pdag` on a CPDAG, against `mec_size`."""

    params = (("dag-10", "dag-1000", "subtree-1024", "clique-2000"), SIDES)

    def contest(self, name: str) -> Contest:
        return Contest(
            graphs.cpdag(name), nx_mec.count_extensions_pdag, nx_mec.mec_size
        )
