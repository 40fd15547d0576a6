"""Sets to adjust for."""

from itertools import islice

import networkx as nx

import nx_mec

from .contest import SIDES, Contest, Race


def _back_doors(n: int) -> tuple[nx.DiGraph, int, int]:
    """x -> y with back doors of three nodes, so that 3 ** doors sets are minimal."""
    D = nx.DiGraph([(0, 1)])
    for v in range(2, n - 2, 3):
        D.add_edges_from([(v, 0), (v + 1, v), (v + 1, v + 2), (v + 2, 1)])
    return D, 0, 1


def _confounders(n: int) -> tuple[nx.DiGraph, int, int]:
    """One minimal set, of all other nodes: the work is to see that there is no more."""
    return nx.DiGraph([(0, 1), *((v, w) for v in range(2, n) for w in (0, 1))]), 0, 1


def _random(n: int) -> tuple[nx.DiGraph, int, int]:
    """A DAG of mean degree 8, and the arc whose tail has the most ancestors."""
    D = nx_mec.generators.random_dag(n, 8 / n, seed=1)
    x = max((v for v in D if D.succ[v]), key=lambda v: len(nx.ancestors(D, v)))
    return D, x, min(D.succ[x])


_SHAPES = {"doors": _back_doors, "confounders": _confounders, "random": _random}


class FirstSets(Race):
    """The first ten minimal sets, against the optimal set."""

    params = (tuple(f"{shape}-1000" for shape in _SHAPES), SIDES)

    def contest(self, name: str) -> Contest:
        shape, n = name.split("-")
        D, x, y = _SHAPES[shape](int(n))
        G = nx_mec.essential_graph(D)
        G = nx_mec.add_background_knowledge(G, [*D.in_edges(x), *D.out_edges(x)])
        return Contest(
            G,
            lambda G: list(islice(nx_mec.adjustment_sets(G, x, y), 10)),
            lambda G: nx_mec.adjustment_set(G, x, y),
            lambda sets, best: (
                bool(sets)
                and all(nx_mec.is_adjustment_set(G, x, y, Z) for Z in [*sets, best])
            ),
        )
