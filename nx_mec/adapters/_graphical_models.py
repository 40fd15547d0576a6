"""The ``DAG`` and ``PDAG`` of graphical_models, which causaldag offers too."""

from __future__ import annotations

from contextlib import suppress

from ._edge_sets import graph_data
from ._records import Graph, GraphData, Node

# Early releases of causaldag define the classes themselves.
TYPES = (
    "graphical_models.DAG",
    "graphical_models.PDAG",
    "causaldag.DAG",
    "causaldag.PDAG",
)


def read(G: Graph) -> GraphData:
    labels = {node: node for node in _ordered_nodes(G)}
    return graph_data(labels, G.arcs, getattr(G, "edges", ()))


def _ordered_nodes(G: Graph) -> list[Node]:
    # The columns of a GaussDAG's samples and covariance are in this order.
    listed = list(getattr(G, "_node_list", ()))
    if set(listed) == set(G.nodes):
        return listed
    # The order of a set differs between runs, and with it what a seed gives.
    nodes = sorted(G.nodes, key=repr)
    with suppress(TypeError):
        return sorted(nodes)
    return nodes
