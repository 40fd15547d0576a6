"""causal-learn's ``CausalGraph`` and ``GeneralGraph``.

Their matrix is read, because their ``nx_graph`` hides bidirected edges.
"""

from __future__ import annotations

from ._codings import decode
from ._records import Graph, RawGraph


def accepts(G: object) -> bool:
    return hasattr(getattr(G, "G", G), "get_node_names")


def read(G: Graph) -> RawGraph:
    general: Graph = getattr(G, "G", G)
    return decode(general.graph, "causal-learn", general.get_node_names())
