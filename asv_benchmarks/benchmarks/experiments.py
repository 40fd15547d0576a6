"""Choosing experiments."""

import networkx as nx

import nx_mec

from . import graphs
from .contest import SIDES, Contest, Race


def _minmax_by_outcome(G: nx.DiGraph) -> dict[int, int]:
    skeleton = G.to_undirected()
    return {
        v: max(
            nx_mec.mec_size(nx_mec.intervene(G, v, parents))
            for parents in [[], *nx.enumerate_all_cliques(skeleton.subgraph(G[v]))]
        )
        for v in G
    }


class Scores(Race):
    """Scoring groups of outcomes, against `intervene` and `mec_size` for each one."""

    params = (("interval-16",), SIDES)

    def contest(self, name: str) -> Contest:
        return Contest(
            graphs.cpdag(name),
            lambda G: nx_mec.intervention_scores(G, "minmax"),
            _minmax_by_outcome,
        )


class LearnDag:
    """A whole run, from the CPDAG to the DAG."""

    params = (("sparse-500", "interval-40"), ("minmax", "entropy", "optsingle"))
    param_names = ("graph", "strategy")

    def setup(self, name: str, strategy: str) -> None:
        G, truth = graphs.cpdag(name), graphs.dag(name)
        self.run = lambda: nx_mec.learn_dag(G, truth, strategy)

    def time_run(self, *params: object) -> None:
        self.run()

    def peakmem_run(self, *params: object) -> None:
        self.run()
