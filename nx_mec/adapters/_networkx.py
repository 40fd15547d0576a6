"""NetworkX graphs, read from and written to their adjacency dictionaries.

Going through the public edge views would cost more than all the counting.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import networkx as nx

from ..core._base._arrays import ints
from ..core._base._errors import InvalidGraphError
from ..core._base._graph import Adjacency, adjacency, group_by
from ._labelled import RawGraph
from ._records import Attributes, Attrs, Graph, Node

_DIGRAPH = nx.DiGraph


def _first_of_range(nodes: list[Node]) -> int:
    """k if the labels are the small integers k, k + 1, … in this order, else −1."""
    first = -1
    for v in range(len(nodes)):
        label = nodes[v]
        if type(label) is not int or not 0 <= label < 0x3FFFFFFF:
            return -1
        value: int = label
        first = first if v else value
        if value != first + v:
            return -1
    return first


def _rows_in_order(
    nodes: list[Node], row_of: Mapping[Node, Any]
) -> list[dict[Node, Any]]:
    """The row of each node, as a dictionary. A plain graph has them just so."""
    rows: list[dict[Node, Any]] = []
    if type(row_of) is dict and len(row_of) == len(nodes):
        plain: dict[Node, Any] = row_of
        for node, row in plain.items():
            if node is not nodes[len(rows)] or type(row) is not dict:
                break
            rows.append(row)
    for node in nodes[len(rows) :]:
        row = row_of[node]
        rows.append(row if type(row) is dict else dict.fromkeys(row))
    return rows


def read_rows(
    nodes: list[Node], row_of: Mapping[Node, Any], index: dict[Node, int] | None = None
) -> Adjacency:
    """Number the keys of each row, in their order. `index` may have those numbers."""
    n = len(nodes)
    rows = _rows_in_order(nodes, row_of)
    start = ints(n + 1)
    for v in range(n):
        row = rows[v]
        if len(row) > 0x7FFFFFFF - start[v]:
            raise InvalidGraphError("The graph has more than 2**31 - 1 arcs.")
        start[v + 1] = start[v] + len(row)

    first = _first_of_range(nodes)
    if first >= 0:
        index = None
    elif index is None:
        index = dict(zip(nodes, range(n), strict=True))
    target = ints(start[n])
    for v in range(n):
        row = rows[v]
        slot = start[v]
        if slot == start[v + 1]:
            continue
        for label in row:
            if index is not None:
                w = index[label]
            elif type(label) is int:
                w = label
                w -= first
            else:
                # An equal label of another type, such as a NumPy integer.
                index = dict(zip(nodes, range(n), strict=True))
                w = index[label]
            if slot == start[v + 1] or not 0 <= w < n:
                raise RuntimeError("The graph changed while it was being read.")
            target[slot] = w
            slot += 1
    return adjacency(start, target)


def _refuse_parallel_edges(G: Graph) -> None:
    for u, row in G._adj.items():
        for v, keys in row.items():
            if len(keys) > 1:
                message = f"There are parallel edges between {u!r} and {v!r}."
                raise InvalidGraphError(message, (u, v))


def _attributes(G: Graph, nodes: list[Node]) -> Attributes:
    node_attrs = {v: dict(attrs) for v, attrs in enumerate(G._node.values()) if attrs}
    arc_attrs = {}
    index = None
    multigraph = G.is_multigraph()
    for u, row in G._adj.items():
        if any(row.values()):
            index = index or {node: v for v, node in enumerate(nodes)}
            for v, attrs in row.items():
                if multigraph:
                    (attrs,) = attrs.values()
                if attrs:
                    arc_attrs[index[u], index[v]] = dict(attrs)
    return Attributes(node_attrs, arc_attrs)


class _LaterAttributes:
    """As a `partial` of `_attributes`, which would cost a tenth of a small count."""

    graph: Graph
    nodes: list[Node]

    def __call__(self) -> Attributes:
        return _attributes(self.graph, self.nodes)


def read(G: Graph) -> RawGraph:
    if type(G) is not _DIGRAPH and G.is_multigraph():
        _refuse_parallel_edges(G)
    nodes = list(G._node)
    arcs = read_rows(nodes, G._adj)
    attributes = _LaterAttributes.__new__(_LaterAttributes)
    attributes.graph, attributes.nodes = G, nodes
    return RawGraph("networkx", nodes, arcs, G.graph, attributes, True)


def write(
    nodes: list[Node], arcs: Adjacency, attributes: Attributes, graph_attrs: Attrs
) -> Graph:
    # The constructor asks the dispatcher, which is slow and may give another type.
    G = object.__new__(nx.DiGraph)
    nx.DiGraph.__init__(G)
    G.graph.update(graph_attrs)
    node_rows = G._node
    for node in nodes:
        node_rows[node] = {}
    for position, attrs in attributes.node_attrs.items():
        if position >= len(nodes):
            raise RuntimeError("The graph changed while it was being read.")
        node_rows[nodes[position]].update(attrs)

    # Each row is filled in one go: on large graphs, jumping between rows costs more.
    plain = not attributes.arc_attrs
    successors = G._succ
    source = ints(arcs.size)
    arc_attrs = []
    row: dict[Node, Attrs]
    for u in range(arcs.n):
        arcs.pace(u)
        successors[nodes[u]] = row = {}
        for slot in range(arcs.start[u], arcs.start[u + 1]):
            v = arcs.target[slot]
            row[nodes[v]] = attrs = {} if plain else attributes.of_arc(u, v)
            arc_attrs.append(attrs)
            source[slot] = u
    predecessors = G._pred
    incoming = group_by(arcs.target[: arcs.size], arcs.n)
    for v in range(arcs.n):
        incoming.pace(v)
        predecessors[nodes[v]] = row = {}
        for i in range(incoming.start[v], incoming.start[v + 1]):
            slot = incoming.target[i]
            row[nodes[source[slot]]] = arc_attrs[slot]
    return G


def by_label(nodes: list[Node], arcs: Adjacency, values: list[Any]) -> dict[Any, Any]:
    """One value for each slot, keyed as NetworkX keys edges."""
    keyed = {}
    for u in range(arcs.n):
        arcs.pace(u)
        for slot in range(arcs.start[u], arcs.start[u + 1]):
            keyed[nodes[u], nodes[arcs.target[slot]]] = values[slot]
    return keyed
