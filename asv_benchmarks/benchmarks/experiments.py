"""Choosing experiments."""

from collections.abc import Callable
from functools import partial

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


class Entropy:
    """Exact entropy scores on dense graphs."""

    params = ("interval-100", "interval-200")
    param_names = ("graph",)
    timeout = 600

    def setup(self, name: str) -> None:
        self.G = graphs.cpdag(name)

    def time_run(self, name: str) -> None:
        nx_mec.intervention_scores(self.G, "entropy")


def _learning(strategy: str) -> Callable[[int], Callable[[], object]]:
    def prepare(n: int) -> Callable[[], object]:
        G, truth = graphs.cpdag(f"sparse-{n}"), graphs.dag(f"sparse-{n}")
        return partial(nx_mec.learn_dag, G, truth, strategy)

    return prepare


def _on(
    family: str, function: str, *args: object, **options: object
) -> Callable[[int], Callable[[], object]]:
    return lambda n: partial(
        getattr(nx_mec, function), graphs.cpdag(f"{family}-{n}"), *args, **options
    )


# From a number of nodes to the call.
GROWING = {
    "`learn_dag`, minmax, sparse": _learning("minmax"),
    "`learn_dag`, entropy, sparse": _learning("entropy"),
    "`learn_dag`, optsingle, sparse": _learning("optsingle"),
    "`intervention_scores`, optsingle, path": _on(
        "path", "intervention_scores", "optsingle"
    ),
    "`intervention_scores`, minmax, triangles": _on(
        "triangles", "intervention_scores", "minmax"
    ),
    "`plan_experiments`, sparse": _on("sparse", "plan_experiments"),
    "`plan_experiments`, budget 3, sparse": _on(
        "sparse", "plan_experiments", 3, seed=1
    ),
}


class Growth:
    """Ten times the nodes should cost at most twenty times as much."""

    params = (tuple(GROWING), (2_000, 20_000))
    param_names = ("work", "nodes")
    timeout = 600

    def setup(self, work: str, n: int) -> None:
        self.run = GROWING[work](n)

    def time_run(self, *params: object) -> None:
        self.run()

    def peakmem_run(self, *params: object) -> None:
        self.run()
