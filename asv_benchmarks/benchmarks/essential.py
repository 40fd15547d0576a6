"""From a DAG or its v-structures to the essential graph."""

from typing import Any

import networkx as nx

import nx_mec

from . import graphs
from .contest import SIDES, Contest, Race


class EssentialGraph(Race):
    """`essential_graph` against pgmpy's ``to_pdag``, on the same pgmpy DAG."""

    params = (("dag-100", "dag-1000"), SIDES)

    def contest(self, name: str) -> Contest:
        # This import takes seconds, which the other benchmarks need not wait for.
        from pgmpy.base import DAG

        D = graphs.dag(name)
        model = DAG(list(D.edges))
        model.add_nodes_from(list(D))
        return Contest(
            model,
            nx_mec.essential_graph,
            DAG.to_pdag,
            lambda ours, theirs: set(ours.edges) == set(theirs.edges),
        )


def _mixed_graph(G: nx.DiGraph) -> Any:
    import pyagrum

    mixed = pyagrum.MixedGraph()
    for v in G:
        mixed.addNodeWithId(v)
    for u, row in G._adj.items():
        for v in row:
            if u not in G._adj[v]:
                mixed.addArc(u, v)
            elif u < v:
                mixed.addEdge(u, v)
    return mixed


def _pattern(D: nx.DiGraph) -> nx.DiGraph:
    """The skeleton with only the v-structures directed, as PC has it before Meek."""
    G = nx.DiGraph(D.to_undirected())
    for a, c, b in nx.dag.v_structures(D):
        G.remove_edges_from([(c, a), (c, b)])
    return G


def _same_edges(ours: nx.DiGraph, theirs: Any) -> bool:
    lines = {arc for u, v in theirs.edges() for arc in ((u, v), (v, u))}
    return set(ours.edges) == lines | set(theirs.arcs())


class MeekClosure(Race):
    """`meek_closure` against pyAgrum, which starts and ends with a graph of its own."""

    params = (("dag-20", "dag-200"), SIDES)

    def contest(self, name: str) -> Contest:
        import pyagrum

        G = _pattern(graphs.dag(name))
        mixed, rules = _mixed_graph(G), pyagrum.MeekRules()
        return Contest(
            G, nx_mec.meek_closure, lambda _: rules.propagate(mixed), _same_edges
        )


class MeekClosureFromNetworkX(MeekClosure):
    """Meek's closure, where pyAgrum too starts from the ``nx.DiGraph``."""

    def contest(self, name: str) -> Contest:
        import pyagrum

        rules = pyagrum.MeekRules()
        contest = super().contest(name)
        return contest._replace(peer=lambda G: rules.propagate(_mixed_graph(G)))
