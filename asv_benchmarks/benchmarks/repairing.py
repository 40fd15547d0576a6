"""Repairing discovery output."""

import random

import networkx as nx

import nx_mec

from .contest import SIDES, Contest, Race


class Repair(Race):
    """A CPDAG of mean degree 4 with a tenth of its arcs reversed, against making it."""

    params = (("reversed-1000", "reversed-5000"), SIDES)

    def contest(self, name: str) -> Contest:
        n = int(name.split("-")[1])
        D = nx_mec.generators.random_dag(n, 4 / n, seed=1)
        G = nx_mec.essential_graph(D)
        arcs = [(u, v) for u, v in G.edges if not G.has_edge(v, u)]
        turned = random.Random(1).sample(arcs, len(arcs) // 10)
        G.remove_edges_from(turned)
        G.add_edges_from((v, u) for u, v in turned)
        return Contest(
            G,
            nx_mec.repair,
            lambda _: nx_mec.essential_graph(D),
            lambda fixed, _: (
                nx_mec.is_cpdag(fixed.graph) and len(fixed.changes) <= len(turned)
            ),
        )


class HopelessRepair:
    """A random tournament, where the search must give up."""

    def setup(self) -> None:
        self.G = nx.tournament.random_tournament(100, seed=1)

    def time_run(self) -> None:
        fixed = nx_mec.repair(self.G)
        assert nx_mec.is_cpdag(fixed.graph)
        assert not fixed.optimal
