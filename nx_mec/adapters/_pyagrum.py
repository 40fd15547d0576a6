"""pyAgrum's graphs and Bayesian networks, whose nodes are numbers with names."""

from __future__ import annotations

from ._edge_sets import graph_data
from ._records import Graph, GraphData, Node

# The package was spelt pyAgrum before its release 2.
TYPES = tuple(
    f"{package}.{name}"
    for package in ("pyagrum", "pyAgrum")
    for name in ("DAG", "PDAG", "EssentialGraph", "BayesNet")
)


def read(G: Graph) -> GraphData:
    labels = {v: _label(G, v) for v in sorted(G.nodes())}
    return graph_data(labels, G.arcs(), G.edges() if hasattr(G, "edges") else ())


def _label(G: Graph, v: int) -> Node:
    if hasattr(G, "variable"):
        return G.variable(v).name()
    # Without a name, nameFromId would give the number as a string.
    is_named = G.hasName(v) if hasattr(G, "hasName") else hasattr(G, "nameFromId")
    return G.nameFromId(v) if is_named else v
