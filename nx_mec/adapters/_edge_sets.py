"""For libraries that keep a graph as a set of arcs and a set of undirected edges."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from ..core._base._errors import InvalidGraphError
from ._records import GraphData, Node


def graph_data(
    labels: Mapping[Node, Node],
    arcs: Iterable[tuple[Node, Node]],
    edges: Iterable[Collection[Node]],
) -> GraphData:
    """The `GraphData` of a set of arcs and a set of undirected edges.

    `labels` maps, in order, the library's name of each node to ours.
    """
    nodes = list(labels.values())
    position = {node: i for i, node in enumerate(labels)}
    pairs = {(position[u], position[v]) for u, v in arcs}
    ends = ([position[v] for v in edge] for edge in edges)
    undirected = {(min(edge), max(edge)) for edge in ends}
    undirected |= {(v, u) for u, v in undirected}
    # In a GraphData, these would pass for one undirected edge.
    if twice := [(u, v) for u, v in pairs if (v, u) in pairs or (u, v) in undirected]:
        u, v = (nodes[end] for end in min(twice))
        if u != v:
            raise InvalidGraphError(
                f"Beside {u!r} -> {v!r}, another edge joins these nodes. Keep only "
                "one arc or one undirected edge.",
                [u, v],
            )
    return GraphData(nodes, sorted(pairs | undirected))
