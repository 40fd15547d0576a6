"""Effects over a class."""

import networkx as nx
import numpy as np

import nx_mec

from . import graphs
from .contest import SIDES, Contest, Race


def study(n: int) -> tuple[nx.DiGraph, np.ndarray]:
    """The CPDAG of a DAG of mean degree 4, and 1,000 rows of data from it."""
    D = nx_mec.generators.random_dag(n, 4 / n, seed=1)
    data = np.random.default_rng(1).normal(size=(n, 1000))
    for v in nx.topological_sort(D):
        data[v] += 0.4 * data[list(D.pred[v])].sum(axis=0)
    return nx_mec.essential_graph(D), data.T.copy()


class Table(Race):
    """All effects, against the covariance of the data."""

    params = (("study-5000",), SIDES)

    def contest(self, name: str) -> Contest:
        G, data = study(int(name.split("-")[1]))
        return Contest(
            G,
            lambda G: nx_mec.ida_table(G, data=data),
            lambda _: np.cov(data, rowvar=False),
            lambda table, _: len(table) >= G.number_of_edges(),
        )


class TableMemory:
    """20,000 variables, and the hub of a star."""

    timeout = 600

    def setup(self) -> None:
        self.G, self.data = study(20_000)

    def peakmem_table(self) -> None:
        nx_mec.ida_table(self.G, data=self.data)

    def peakmem_hub(self) -> None:
        nx_mec.ida(nx.star_graph(9999), 0, 1, data=self.data[:, :10_000])


class Ancestors(Race):
    """The share of every causal path, against that of every edge."""

    params = (("interval-256", "subtree-256"), SIDES)

    def contest(self, name: str) -> Contest:
        return Contest(
            graphs.cpdag(name),
            nx_mec.ancestor_probabilities,
            nx_mec.edge_probabilities,
            lambda paths, edges: all(paths[arc] == p for arc, p in edges.items()),
        )
