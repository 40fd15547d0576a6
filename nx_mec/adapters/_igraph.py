"""igraph graphs. A vertex goes by its ``name``, else by its index."""

from __future__ import annotations

from functools import partial
from typing import Any

from .._support._extras import require
from ..core._base._graph import Adjacency, from_rows
from ._labelled import RawGraph
from ._records import Attributes, Attrs, Graph, Node


def _records(sequence: Any) -> list[Attrs]:
    """igraph's attribute columns as one dictionary for each vertex or edge."""
    names = sequence.attribute_names()
    columns = [sequence[name] for name in names]
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def _fill_columns(sequence: Any, records: list[Attrs]) -> None:
    for name in dict.fromkeys(name for record in records for name in record):
        sequence[name] = [record.get(name) for record in records]


def _attributes(G: Graph) -> Attributes:
    arc_records = _records(G.es)
    arcs = G.get_edgelist() if arc_records else []
    return Attributes(
        dict(enumerate(_records(G.vs))), dict(zip(arcs, arc_records, strict=True))
    )


def accepts(G: object) -> bool:
    return isinstance(G, require("igraph", "igraph").Graph)


def read(G: Graph) -> RawGraph:
    nodes: list[Node] = list(range(G.vcount()))
    columns = G.vs.attribute_names()
    caution = ""
    if "name" in columns:
        nodes = [v if name is None else name for v, name in enumerate(G.vs["name"])]
    elif "_nx_name" in columns and G.vs["_nx_name"] != nodes:
        caution = (
            "An igraph vertex goes by its 'name', else by its index. To use the labels "
            "from NetworkX, set G.vs['name'] = G.vs['_nx_name']."
        )
    arcs = from_rows([G.successors(v) for v in range(G.vcount())])
    graph_attrs = {name: G[name] for name in G.attributes()}
    attributes = partial(_attributes, G)
    return RawGraph("igraph", nodes, arcs, graph_attrs, attributes, caution=caution)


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
