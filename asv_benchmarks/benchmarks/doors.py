"""The five main functions, from igraph and with ``backend="mec"``."""

from typing import Any

import cliquepicking
import igraph
import networkx as nx

import nx_mec

from . import graphs
from .contest import SIDES, Contest, Race

SMALL_AND_LARGE = ("dag-10", "dag-1000")
CHORDAL = ("subtree-16", "subtree-1024")


def named(G: nx.DiGraph) -> igraph.Graph:
    g = igraph.Graph(len(G), list(G.edges), directed=True)
    g.vs["name"] = [f"v{v}" for v in range(len(G))]
    return g


class CountFromIgraph(Race):
    """From an igraph graph with names. The peer pays for `get_edgelist`."""

    params = (graphs.EVERYDAY, SIDES)
    function = "mec_size"

    def contest(self, name: str) -> Contest:
        G = graphs.cpdag(name)
        g, count = named(G), getattr(nx_mec, self.function)
        return Contest(
            G, lambda _: count(g), lambda _: cliquepicking.mec_size(g.get_edgelist())
        )


class ExtensionsFromIgraph(CountFromIgraph):
    params = (SMALL_AND_LARGE, SIDES)
    function = "count_extensions_pdag"


class AmosFromIgraph(CountFromIgraph):
    params = (CHORDAL, SIDES)
    function = "count_amos"


class CountByBackend(Race):
    """With ``backend="mec"``. The peer pays for its list of edges."""

    params = (graphs.EVERYDAY, SIDES)
    function = "mec_size"

    def contest(self, name: str) -> Contest:
        count = getattr(nx_mec, self.function)
        return Contest(
            graphs.cpdag(name),
            lambda G: count(G, backend="mec"),
            lambda G: cliquepicking.mec_size(list(G.edges)),
        )


class ExtensionsByBackend(CountByBackend):
    params = (SMALL_AND_LARGE, SIDES)
    function = "count_extensions_pdag"


class AmosByBackend(CountByBackend):
    params = (CHORDAL, SIDES)
    function = "count_amos"


def _are_members(G: nx.DiGraph, *arc_lists: Any) -> bool:
    nodes = dict.fromkeys(G, ())
    dags = (nx.compose(nx.DiGraph(nodes), nx.DiGraph(arcs)) for arcs in arc_lists)
    return all(D in nx_mec.MEC(G) for D in dags)


class SampleFromIgraph(Race):
    """From an igraph graph with names to another."""

    params = (SMALL_AND_LARGE, SIDES)

    def contest(self, name: str) -> Contest:
        G = graphs.cpdag(name)
        g = named(G)

        def peer(_: object) -> igraph.Graph:
            arcs = cliquepicking.MecSampler(g.get_edgelist()).sample_dag()
            dag = igraph.Graph(g.vcount(), arcs, directed=True)
            dag.vs["name"] = g.vs["name"]
            return dag

        return Contest(
            G,
            lambda _: nx_mec.sample_dag(g),
            peer,
            lambda *both: _are_members(G, *(D.get_edgelist() for D in both)),
        )


class SampleByBackend(Race):
    """One ``nx.DiGraph``, with ``backend="mec"``."""

    params = (SMALL_AND_LARGE, SIDES)

    def contest(self, name: str) -> Contest:
        G = graphs.cpdag(name)
        return Contest(
            G,
            lambda G: nx_mec.sample_dag(G, backend="mec"),
            lambda G: nx.DiGraph(cliquepicking.MecSampler(list(G.edges)).sample_dag()),
            lambda *both: _are_members(G, *(list(D.edges) for D in both)),
        )


class InterveneFromIgraph(Race):
    """`interventional_essential_graph`, which the peer lacks, against a plain call."""

    params = (SMALL_AND_LARGE, SIDES)

    def contest(self, name: str) -> Contest:
        D = graphs.dag(name)
        g = named(D)
        return Contest(
            D,
            lambda _: nx_mec.interventional_essential_graph(g, ["v0"]),
            lambda D: nx_mec.interventional_essential_graph(D, [0]),
            lambda ours, plain: set(ours.get_edgelist()) == set(plain.edges),
        )


class InterveneByBackend(Race):
    """A call with ``backend="mec"``, against a plain one."""

    params = (SMALL_AND_LARGE, SIDES)

    def contest(self, name: str) -> Contest:
        return Contest(
            graphs.dag(name),
            lambda D: nx_mec.interventional_essential_graph(D, [0], backend="mec"),
            lambda D: nx_mec.interventional_essential_graph(D, [0]),
            nx.utils.graphs_equal,
        )
