"""NetworkX's own functions, with the backend and without."""

from collections.abc import Iterator
from typing import Any

import networkx as nx

from . import graphs
from .contest import SIDES, Contest, Race

# Each function, with a graph that stock NetworkX finishes in seconds.
CALLS = {
    "is_chordal, subtree-1024": nx.is_chordal,
    "chordal_graph_cliques, subtree-1024": nx.chordal_graph_cliques,
    "chordal_graph_treewidth, subtree-1024": nx.chordal_graph_treewidth,
    "complete_to_chordal_graph, gnp-100": nx.complete_to_chordal_graph,
    "junction_tree, dag-100": nx.junction_tree,
    "moral_graph, dag-10000": nx.moral_graph,
    "v_structures, dag-10000": nx.dag.v_structures,
}


def _agree(ours: Any, stock: Any) -> bool:
    if isinstance(ours, tuple):
        return _agree(ours[0], stock[0]) and ours[1:] == stock[1:]
    if isinstance(ours, nx.Graph):
        # One graph has many junction trees, all with the same nodes.
        return set(ours) == set(stock) and ours.size() == stock.size()
    return ours == stock


class NetworkX(Race):
    """``backend="mec"``, conversion included, against stock NetworkX."""

    params = (tuple(CALLS), SIDES)
    param_names = ("call", "side")

    def contest(self, name: str) -> Contest:
        def call(G: nx.Graph, backend: str) -> Any:
            result = CALLS[name](G, backend=backend)
            return set(result) if isinstance(result, Iterator) else result

        return Contest(
            graphs.build(name.split()[-1]),
            lambda G: call(G, "mec"),
            lambda G: call(G, "networkx"),
            _agree,
        )
