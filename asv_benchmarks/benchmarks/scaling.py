"""Growth with the number of nodes, on graphs that have few edges."""

from functools import partial

import networkx as nx

import nx_mec

from . import counting, graphs

FAMILIES = ("sparse", "strip", "star", "windmill", "triangles")
# Each function, with the form of graph that it starts from.
CALLS = {
    "mec_size": (nx_mec.mec_size, graphs.cpdag),
    "sample_dag": (partial(nx_mec.sample_dag, seed=1), graphs.cpdag),
    "essential_graph": (nx_mec.essential_graph, graphs.dag),
}


def count_and_sample(G: nx.DiGraph) -> tuple[int, nx.DiGraph]:
    mec = nx_mec.MEC(G)
    return mec.size, mec.sample(seed=1)


class Scaling:
    """Ten times the nodes should cost about ten times as much."""

    params = (tuple(CALLS), FAMILIES, (10_000, 100_000))
    param_names = ("function", "family", "nodes")
    timeout = 600

    def setup(self, function: str, family: str, n: int) -> None:
        call, graph = CALLS[function]
        self.run = partial(call, graph(f"{family}-{n}"))

    def time_run(self, *params: object) -> None:
        self.run()

    def peakmem_run(self, *params: object) -> None:
        self.run()


def plain_pass(G: nx.DiGraph) -> None:
    for row in G._adj.values():
        for _ in row:
            pass


PASSES = {
    "`mec_size`": nx_mec.mec_size,
    "a plain pass": plain_pass,
    "a compiled read": counting.read_only,
}


class BesidePasses:
    """Beyond the processor's caches, even a pass grows faster than the graph."""

    params = (tuple(PASSES), (50_000, 500_000))
    param_names = ("work", "nodes")
    timeout = 600

    def setup(self, work: str, n: int) -> None:
        self.run = partial(PASSES[work], graphs.cpdag(f"sparse-{n}"))

    def time_run(self, *params: object) -> None:
        self.run()
