"""Listing a whole class."""

import cliquepicking
import networkx as nx

import nx_mec

from . import graphs
from .contest import SIDES, Contest, Race


def _same_dags(ours: list[nx.DiGraph], theirs: list[nx.DiGraph]) -> bool:
    return sorted(sorted(D.edges) for D in ours) == sorted(
        sorted(D.edges) for D in theirs
    )


class ListDags(Race):
    """Every member as an ``nx.DiGraph``."""

    params = (("interval-8", "sparse-16", "strip-40"), SIDES)

    def contest(self, name: str) -> Contest:
        return Contest(
            graphs.cpdag(name),
            lambda G: list(nx_mec.enumerate_dags(G)),
            lambda G: [
                nx.DiGraph(D) for D in cliquepicking.mec_list_dags(list(G.edges))
            ],
            _same_dags,
        )
