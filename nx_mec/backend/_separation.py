"""NetworkX's functions of d-separation on the core.

Arguments that are not plainly valid go to NetworkX's own code, so that the errors are
those of whichever version the caller has.
"""

from __future__ import annotations

from typing import Any

import networkx as nx

from ..adapters._labelled import is_own_position
from ..adapters._networkx import read_rows
from ..adapters._records import Graph, Node
from ..core._pdag._essential import try_topological_order
from ..core._pdag._reachability import Reachability


class _Dag:
    """The caller's graph on vertices. `paths` is None unless it is a DAG."""

    def __init__(self, G: Graph) -> None:
        self.nodes: list[Node] = list(G._node)
        self.index: dict[Node, int] | None = None
        if not is_own_position(self.nodes, len(self.nodes) - 1):
            self.number_nodes()
        parents = read_rows(self.nodes, G._pred, self.index)
        is_dag = try_topological_order(parents) is not None
        self.paths = Reachability(parents) if is_dag else None

    def number_nodes(self) -> dict[Node, int]:
        if self.index is None:
            self.index = {}
            for v in range(len(self.nodes)):
                self.index[self.nodes[v]] = v
        return self.index

    def vertex(self, node: Any) -> Any:
        """The vertex of a node, or None if it is no node."""
        if is_own_position(self.nodes, node):
            return node
        try:
            return self.number_nodes().get(node)
        except TypeError:
            return None

    def vertices(self, nodes: Any) -> list[int] | None:
        """The vertices of one node or of a set of nodes; None for anything else."""
        v = None if type(nodes) is set else self.vertex(nodes)
        if v is not None:
            return [v]
        if type(nodes) is not set and type(nodes) is not frozenset:
            return None
        found = [self.vertex(node) for node in nodes]
        return None if None in found else found

    def question(self, *sets: Any, included: Any, restricted: Any) -> Any:
        """All arguments as sets of vertices, if they are nodes of a DAG."""
        found = [self.vertices(nodes) for nodes in sets]
        found.append([] if included is None else self.vertices(included))
        everything = list(range(len(self.nodes)))
        found.append(everything if restricted is None else self.vertices(restricted))
        if self.paths is None or None in found:
            return None
        return [set(vertices or ()) for vertices in found]


def is_d_separator(G: Graph, x: Any, y: Any, z: Any) -> Any:
    dag = _Dag(G)
    xs, ys, zs = dag.vertices(x), dag.vertices(y), dag.vertices(z)
    if dag.paths is not None and xs is not None and ys is not None and zs is not None:
        answer = dag.paths.separates(xs, ys, zs)
        if answer is not None:
            return answer
    return _stock("is_d_separator")(G, x, y, z)


def find_minimal_d_separator(
    G: Graph, x: Any, y: Any, *, included: Any = None, restricted: Any = None
) -> Any:
    """The separator nearest to x, as van der Zander and Liśkiewicz (2020) find it."""
    dag = _Dag(G)
    question = dag.question(x, y, included=included, restricted=restricted)
    if question and dag.paths is not None:
        xs, ys, needed, allowed = question
        if needed <= allowed and not (xs & ys or (xs | ys) & needed):
            ends = xs | ys | needed
            around_x = dag.paths.walls_met(xs, allowed | ys, ends)
            if around_x & ys:
                return None
            found = dag.paths.walls_met(ys, around_x | needed, ends) | needed
            labels = {dag.nodes[v] for v in found}
            is_frozen = type(restricted) is frozenset and dag.vertex(restricted) is None
            return frozenset(labels) if is_frozen else labels
    stock = _stock("find_minimal_d_separator")
    return stock(G, x, y, included=included, restricted=restricted)


def is_minimal_d_separator(
    G: Graph, x: Any, y: Any, z: Any, *, included: Any = None, restricted: Any = None
) -> Any:
    """Whether z separates, and both sides reach each vertex that it may lose."""
    dag = _Dag(G)
    question = dag.question(x, y, z, included=included, restricted=restricted)
    if question and dag.paths is not None:
        xs, ys, zs, needed, allowed = question
        if needed <= zs <= allowed and not (xs & ys or (xs | ys) & zs):
            ends = xs | ys | needed
            around_x = dag.paths.walls_met(xs, zs | ys, ends)
            if around_x & ys:
                return False
            return zs - needed <= around_x & dag.paths.walls_met(ys, zs, ends)
    stock = _stock("is_minimal_d_separator")
    return stock(G, x, y, z, included=included, restricted=restricted)


def _stock(name: str) -> Any:
    return getattr(nx, name).orig_func
