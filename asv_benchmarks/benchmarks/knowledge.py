"""Counting under background knowledge."""

import random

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
