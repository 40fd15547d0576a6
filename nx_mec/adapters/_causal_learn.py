"""causal-learn's ``CausalGraph``, ``GeneralGraph`` and ``Dag``, and its LiNGAM.

Their matrix is read, because their ``nx_graph`` hides bidirected edges.
"""

from __future__ import annotations

from ._labelled import RawGraph
from ._records import Graph


def accepts(G: object) -> bool:
    return hasattr(getattr(G, "G", G), "get_node_names") or _is_lingam(G)


def _is_lingam(G: object) -> bool:
    # The models for time series and for hidden confounders hold other things there.
    is_plain = type(G).__name__ in ("DirectLiNGAM", "ICALiNGAM")
    return is_plain and getattr(G, "adjacency_matrix_", None) is not None


def read(G: Graph) -> RawGraph:
    # It loads NumPy, which other graphs do without.
    from ._matrix_reader import read_matrix

    if _is_lingam(G):
        return read_matrix(G.adjacency_matrix_ != 0, "column-to-row", None)
    general: Graph = getattr(G, "G", G)
    # The get_node_names of a Dag gives methods in place of names.
    nodes = general.get_nodes()
    raw = read_matrix(general.graph, "causal-learn", [x.get_name() for x in nodes])
    types = [getattr(getattr(x, "node_type", None), "name", None) for x in nodes]
    for role, node_type in ("latent", "LATENT"), ("selected", "SELECTION"):
        raw.give_role(role, [v for v, x in enumerate(types) if x == node_type])
    return raw
