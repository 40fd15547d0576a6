"""igraph graphs. A vertex goes by its ``name``, else by its index."""

from __future__ import annotations

from types import MethodType
from typing import Any

from .._support._extras import require
from ..core._base._arrays import ints
from ..core._base._errors import InvalidGraphError
from ..core._base._graph import Adjacency, from_rows, group_by
from ._labelled import RawGraph
from ._records import Attributes, Attrs, Graph, Node

# From this many arcs a vertex, a call for each vertex is cheaper than a tuple for each.
_DENSE = 4


def _records(sequence: Any) -> list[Attrs]:
    """igraph's attribute columns as one dictionary for each vertex or edge."""
    names = sequence.attribute_names()
    if not names:
        return []
    records: list[Attrs] = [{} for _ in range(len(sequence))]
    for name in names:
        for record, value in zip(records, sequence[name], strict=True):
            record[name] = value
    return records


def _fill_columns(sequence: Any, records: list[Attrs]) -> None:
    for name in {name: None for record in records for name in record}:
        sequence[name] = [record.get(name) for record in records]


def _attributes(G: Graph) -> Attributes:
    arc_records = _records(G.es) if G.edge_attributes() else []
    arcs = G.get_edgelist() if arc_records else []
    return Attributes(
        dict(enumerate(_records(G.vs))), dict(zip(arcs, arc_records, strict=True))
    )


def accepts(G: object) -> bool:
    return isinstance(G, require("igraph", "igraph").Graph)


def _successors(G: Graph, n: int) -> Adjacency:
    ways = 1 if G.is_directed() else 2
    if ways * G.ecount() > _DENSE * n:
        return from_rows([G.successors(v) for v in range(n)])
    listed = G.get_edgelist()
    edges = listed if type(listed) is list else list(listed)
    m = len(edges)
    tails = ints(ways * m)
    heads = ints(ways * m)
    edge = None
    try:
        for i in range(m):
            if i >= len(edges):
                raise RuntimeError("The graph changed while it was being read.")
            # A subclass may give anything. Compiled, only unpacking checks a length.
            edge = edges[i]
            u, v = edge
            if not (0 <= u < n and 0 <= v < n):
                raise ValueError
            tails[i], heads[i] = u, v
            if ways == 2:
                tails[m + i], heads[m + i] = v, u
    except (TypeError, ValueError, OverflowError):
        raise InvalidGraphError(
            f"The graph's get_edgelist gave {edge!r}, which is not a pair of vertices "
            f"from 0 to {n - 1}."
        ) from None
    rows = group_by(tails, n)
    for slot in range(rows.size):
        rows.target[slot] = heads[rows.target[slot]]
    return rows


def _surely_distinct(nodes: list[Node]) -> bool:
    """Whether all are strings with different hashes. A set takes as long as a count."""
    mask = 15
    while mask < 3 * len(nodes):
        mask = 2 * mask + 1
    seen = ints(mask + 1)
    for node in nodes:
        if type(node) is not str:
            return False
        at = hash(node)
        # Never 0, which marks a free place.
        mark = at >> 32 | 1
        while seen[at & mask]:
            if seen[at & mask] == mark:
                return False
            at = (at & mask) + 1
        seen[at & mask] = mark
    return True


def _names(G: Graph) -> list[Node] | None:
    try:
        names = G.vs["name"]
    except KeyError:
        return None
    # A subclass may hand out a list that it changes later.
    return list(names)


def read(G: Graph) -> RawGraph:
    nodes = _names(G)
    nx_names = None
    if nodes is not None:
        distinct = _surely_distinct(nodes)
        if not distinct:
            nodes = [v if name is None else name for v, name in enumerate(nodes)]
    else:
        nodes, distinct = list(range(G.vcount())), True
        if "_nx_name" in G.vertex_attributes():
            kept = G.vs["_nx_name"]
            nx_names = None if kept == nodes else kept
    arcs = _successors(G, len(nodes))
    graph_attrs = {name: G[name] for name in G.attributes()}
    # As a `partial`, which would cost a twentieth of a small count.
    attributes = MethodType(_attributes, G)
    return RawGraph("igraph", nodes, arcs, graph_attrs, attributes, distinct, nx_names)


def write(
    nodes: list[Node], arcs: Adjacency, attributes: Attributes, graph_attrs: Attrs
) -> Graph:
    pairs = arcs.pairs()
    G = require("igraph", "igraph").Graph(n=len(nodes), edges=pairs, directed=True)
    for name, value in graph_attrs.items():
        G[name] = value
    if attributes.node_attrs:
        _fill_columns(G.vs, [attributes.node_attrs[v] for v in range(len(nodes))])
    if attributes.arc_attrs:
        _fill_columns(G.es, [attributes.of_arc(u, v) for u, v in pairs])
    return G
