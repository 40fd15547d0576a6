"""NetworkX graphs, read from and written to their adjacency dictionaries.

Going through the public edge views would cost more than all the counting.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import networkx as nx

from ..core._base._arrays import Ints, ints, words
from ..core._base._errors import InvalidGraphError
from ..core._base._graph import PDAG, Adjacency, adjacency, group_by
from ..core._pdag._small import SMALL, SmallGraph
from ._labelled import RawGraph
from ._records import Attributes, Attrs, Graph, Node

_DIGRAPH = nx.DiGraph
_SMALL = SMALL
_CHANGED = "The graph changed while it was being read."

# Compiled, this is a shortcut in the .pxd for a row of integers, to which nothing may
# be assigned. It saves a sixth of a count. Interpreted, it always declines.
_copied: Callable[..., bool]
globals()["_copied"] = lambda *_: False


def _first_of_range(nodes: list[Node]) -> int:
    """k if the labels are the small integers k, k + 1, … in this order, else −1."""
    first = -1
    try:
        for v in range(len(nodes)):
            label = nodes[v]
            if type(label) is not int:
                return -1
            value: int = label
            first = first if v else value
            if value != first + v or not 0 <= value < 0x3FFFFFFF:
                return -1
    except OverflowError:
        return -1
    return first


def _index_of(nodes: list[Node]) -> dict[Node, int]:
    return {nodes[v]: v for v in range(len(nodes))}


def _rows_in_order(nodes: list[Node], row_of: Mapping[Node, Any]) -> dict[Node, Any]:
    """The row of each node, as a dictionary. A plain graph has them just so."""
    rows = {}
    for node in nodes:
        row = row_of[node]
        rows[node] = row if type(row) is dict else dict.fromkeys(row)
    return rows


def _with_room(target: Ints, filled: int, rows: dict[Node, Any]) -> Ints:
    """A copy that is long enough for all rows."""
    total = 0
    for given in rows.values():
        total += len(given)
    if total > 0x7FFFFFFF:
        raise InvalidGraphError("The graph has more than 2**31 - 1 arcs.")
    longer = ints(max(total, filled))
    for slot in range(filled):
        longer[slot] = target[slot]
    return longer


def _try_rows(
    nodes: list[Node], rows: dict[Node, Any], index: dict[Node, int] | None, first: int
) -> Adjacency | None:
    """The adjacency, or None unless the rows are dictionaries in node order."""
    n = len(nodes)
    start = ints(n + 1)
    # Enough for most CPDAGs, which are then read in one pass.
    room = 2 * n
    target = ints(room)
    v = slot = 0
    for node, given in rows.items():
        if v == n or type(given) is not dict:
            return None
        if node is not nodes[v] and node != nodes[v]:
            return None
        row = given
        end = slot + len(row)
        if end > room:
            target = _with_room(target, slot, rows)
            room = len(target)
            if end > room:
                raise RuntimeError(_CHANGED)
        if index is None and _copied(row, target, slot, end, first, n):  # noqa: F821
            slot = end
        elif slot < end:
            for label in row:
                if index is not None:
                    w = index[label]
                elif type(label) is int:
                    w = label
                    w -= first
                else:
                    # An equal label of another type, such as a NumPy integer.
                    index = _index_of(nodes)
                    w = index[label]
                if not 0 <= w < n:
                    raise RuntimeError(_CHANGED)
                target[slot] = w
                slot += 1
                # Spares the call that would find the row at its end.
                if slot == end:
                    break
        v += 1
        start[v] = slot
    return adjacency(start, target) if v == n else None


def read_rows(
    nodes: list[Node], row_of: Mapping[Node, Any], index: dict[Node, int] | None = None
) -> Adjacency:
    """Number the keys of each row, in their order. `index` may have those numbers."""
    first = _first_of_range(nodes)
    if first >= 0:
        index = None
    elif index is None:
        index = _index_of(nodes)
    arcs = _try_rows(nodes, row_of, index, first) if type(row_of) is dict else None
    if arcs is None:
        arcs = _try_rows(nodes, _rows_in_order(nodes, row_of), index, first)
    if arcs is None:
        raise RuntimeError(_CHANGED)
    return arcs


def small_nodes(G: Graph) -> list[Node] | None:
    """The nodes, if `read_small` may try the graph."""
    if type(G) is not _DIGRAPH:
        return None
    nodes = G._node
    return list(nodes) if type(nodes) is dict and len(nodes) <= _SMALL else None


def read_small(G: Graph, nodes: list[Node]) -> SmallGraph | None:
    """The graph in bits. None leaves anything unusual, and all errors, to `read`."""
    n = len(nodes)
    row_of = G._adj
    if type(row_of) is not dict or n > _SMALL:
        return None
    first = _first_of_range(nodes)
    index = _index_of(nodes) if first < 0 else None
    sets = words(2 * n)
    one = 1
    v = arcs = 0
    plain: dict[Node, Any] = row_of
    for node, given in plain.items():
        if v == n or type(given) is not dict:
            return None
        if node is not nodes[v] and node != nodes[v]:
            return None
        row = given
        left = len(row)
        arcs += left
        if left:
            for label in row:
                if index is not None:
                    w = index[label]
                elif type(label) is int:
                    w = label
                    w -= first
                else:
                    index = _index_of(nodes)
                    w = index[label]
                if w == v or not 0 <= w < n:
                    return None
                sets[v] |= one << w
                sets[n + w] |= one << v
                left -= 1
                if not left:
                    break
        v += 1
    if v != n:
        return None
    small = SmallGraph.__new__(SmallGraph)
    small.n, small.arcs, small.sets = n, arcs, sets
    return small


def _refuse_parallel_edges(G: Graph) -> None:
    for u, row in G._adj.items():
        for v, keys in row.items():
            if len(keys) > 1:
                message = f"There are parallel edges between {u!r} and {v!r}."
                raise InvalidGraphError(message, (u, v))


def _has_any_value(row: Mapping[Node, Any]) -> bool:
    if type(row) is not dict:
        return any(row.values())
    plain: dict[Node, Any] = row
    for attrs in plain.values():
        if type(attrs) is dict:
            values: Attrs = attrs
            if values:
                return True
        elif attrs:
            return True
    return False


def _attributes(G: Graph, nodes: list[Node]) -> Attributes:
    node_attrs = {}
    if _has_any_value(G._node):
        node_attrs = {v: dict(at) for v, at in enumerate(G._node.values()) if at}
    arc_attrs = {}
    index = None
    multigraph = type(G) is not _DIGRAPH and G.is_multigraph()
    for u, row in G._adj.items():
        if _has_any_value(row):
            index = index or _index_of(nodes)
            for v, attrs in row.items():
                if multigraph:
                    (attrs,) = attrs.values()
                if attrs:
                    arc_attrs[index[u], index[v]] = dict(attrs)
    # A named tuple's own constructor is interpreted.
    return tuple.__new__(Attributes, (node_attrs, arc_attrs))


class _LaterAttributes:
    """Copies the attributes when called. A `partial` would slow a small count."""

    graph: Graph
    nodes: list[Node]

    def __call__(self) -> Attributes:
        return _attributes(self.graph, self.nodes)


def read(G: Graph) -> RawGraph:
    if type(G) is not _DIGRAPH and G.is_multigraph():
        _refuse_parallel_edges(G)
    nodes = list(G._node)
    return raw_graph(G, nodes, read_rows(nodes, G._adj))


def raw_graph(G: Graph, nodes: list[Node], arcs: Adjacency | PDAG) -> RawGraph:
    attributes = _LaterAttributes.__new__(_LaterAttributes)
    attributes.graph, attributes.nodes = G, nodes
    return RawGraph("networkx", nodes, arcs, G.graph, attributes, True)


def _initialized() -> Graph:
    # The constructor asks the dispatcher, which is slow and may give another type.
    G = object.__new__(_DIGRAPH)
    _DIGRAPH.__init__(G)
    return G


def _state(graph: Attrs, nodes: Attrs, succ: Attrs, pred: Attrs) -> dict[str, Any]:
    return {
        "graph": graph,
        "_node": nodes,
        "_adj": succ,
        "_succ": succ,
        "_pred": pred,
        "__networkx_cache__": {},
    }


_IS_STATE_KNOWN = vars(_initialized()) == _state({}, {}, {}, {})


def _digraph(graph: Attrs, nodes: Attrs, succ: Attrs, pred: Attrs) -> Graph:
    """An ``nx.DiGraph`` around these dictionaries.

    It skips ``__init__``, which costs as much as ten nodes, if we know what that does.
    """
    if _IS_STATE_KNOWN:
        G = object.__new__(_DIGRAPH)
        G.__dict__ = _state(graph, nodes, succ, pred)
    else:
        G = _initialized()
        G.graph, G._node, G._adj, G._pred = graph, nodes, succ, pred
    return G


def write(
    nodes: list[Node], arcs: Adjacency, attributes: Attributes, graph_attrs: Attrs
) -> Graph:
    node_rows: dict[Node, Attrs] = {}
    for node in nodes:
        node_rows[node] = {}
    for position, attrs in attributes.node_attrs.items():
        if position >= len(nodes):
            raise RuntimeError(_CHANGED)
        node_rows[nodes[position]].update(attrs)

    # Each row is filled in one go: on large graphs, jumping between rows costs more.
    plain = not attributes.arc_attrs
    # A copy has its full size at once, and all its values are replaced.
    successors: dict[Node, Any] = node_rows.copy()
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
    predecessors: dict[Node, Any] = node_rows.copy()
    incoming = group_by(arcs.target[: arcs.size], arcs.n)
    for v in range(arcs.n):
        incoming.pace(v)
        predecessors[nodes[v]] = row = {}
        for i in range(incoming.start[v], incoming.start[v + 1]):
            slot = incoming.target[i]
            row[nodes[source[slot]]] = arc_attrs[slot]
    return _digraph(dict(graph_attrs), node_rows, successors, predecessors)


def by_label(nodes: list[Node], arcs: Adjacency, values: list[Any]) -> dict[Any, Any]:
    """One value for each slot, keyed as NetworkX keys edges."""
    keyed = {}
    for u in range(arcs.n):
        arcs.pace(u)
        for slot in range(arcs.start[u], arcs.start[u + 1]):
            keyed[nodes[u], nodes[arcs.target[slot]]] = values[slot]
    return keyed
