"""Counting under background knowledge."""

import math
import random
from itertools import combinations

import networkx as nx

import nx_mec

from . import graphs
from .contest import SIDES, Contest, Race


class KnownArcs(Race):
    """Counting with 50 arcs of one member as knowledge, against counting without."""

    params = (("subtree-1024", "interval-256"), SIDES)

    def contest(self, name: str) -> Contest:
        G = graphs.cpdag(name)
        known = G.copy()
        arcs = random.Random(1).sample(list(graphs.dag(name).edges), 50)
        known.remove_edges_from((v, u) for u, v in arcs)
        return Contest(
            G,
            lambda _: nx_mec.count_extensions_pdag(known),
            nx_mec.mec_size,
            lambda some, every: 0 < some < every,
        )


class EdgesOfAClique(Race):
    """Edge probabilities in a clique of 50 with known arcs, against its count."""

    params = (("arcs-50", "arcs-100", "arcs-200"), SIDES)

    def contest(self, name: str) -> Contest:
        G = nx.complete_graph(50, nx.DiGraph)
        pairs = list(combinations(G, 2))
        arcs = random.Random(0).sample(pairs, int(name.removeprefix("arcs-")))
        G.remove_edges_from((v, u) for u, v in arcs)
        return Contest(
            G,
            nx_mec.edge_probabilities,
            nx_mec.count_extensions_pdag,
            lambda shares, count: (
                count > 0 and math.isclose(sum(shares.values()), len(pairs))
            ),
        )


class Reduction(Race):
    """Topological orders counted through the paper's reduction, and directly."""

    params = (("poset-30", "poset-40", "poset-50"), SIDES)

    def contest(self, name: str) -> Contest:
        return Contest(
            graphs.dag(name),
            lambda D: nx_mec.count_extensions_pdag(
                nx_mec.topological_orders_to_pdag(D)
            ),
            nx_mec.count_topological_orders,
        )
