"""causal-learn's ``CausalGraph``, ``GeneralGraph`` and ``Dag``.

Their matrix is read, because their ``nx_graph`` hides bidirected edges.
"""

from __future__ import annotations

from ._matrix_reader import read_matrix
from ._raw import RawGraph
from ._records import Graph


def accepts(G: object) -> bool:
    return hasattr(getattr(G, "G", G), "get_node_names")


def read(G: Graph) -> RawGraph:
    general: Graph = getattr(G, "G", G)
    # The get_node_names of a Dag gives methods in place of names.
    names = [node.get_name() for node in general.get_nodes()]
    return read_matrix(general.graph, "causal-learn", names)
