"""One consistent extension of a partially directed graph (Dor and Tarsi, 1992)."""

from __future__ import annotations

from .._base._arrays import Ints, ints
from .._base._buckets import Buckets
from .._base._errors import USE_REPAIR, NotExtendableError
from .._base._graph import PDAG, Adjacency, edgeless
from .._base._interrupts import checkpoint
from .._base._shrinking import shrink
from ._essential import topological_order


class Peeling:
    """Remove vertices that can be sinks, until none is left or none can.

    A vertex can be a sink if it has no children left, and each of its undirected
    neighbours is adjacent to all its other neighbours. Trying low degrees first
    keeps hubs from being tested over and over.

    `known` lists parents that some undirected edges must have. Unlike the graph's
    own arcs, they may not make a v-structure.

    Attributes
    ----------
    order
        From position `stuck` on, the removed vertices, the last one first.
    """

    def __init__(self, graph: PDAG, known: Adjacency) -> None:
        n = graph.n
        self.graph = graph
        self.order = ints(n)
        self.stuck = n
        self._parents = graph.parents.union(known)
        self._skeleton = graph.skeleton()
        self._removed = ints(n)
        self._degree = ints(n)
        self._children_left = ints(n)
        self._neighbors = ints(n)
        self._is_marked = ints(n)
        self._run()

    def stuck_vertices(self) -> list[int]:
        return [v for v in range(self.graph.n) if not self._removed[v]]

    def _run(self) -> None:
        skeleton = self._skeleton
        parents = self._parents
        untested = Buckets(skeleton.n)
        for slot in range(parents.size):
            self._children_left[parents.target[slot]] += 1
        for v in range(skeleton.n):
            self._degree[v] = skeleton.degree(v)
            if not self._children_left[v]:
                untested.file(v, self._degree[v])
        lowest = 0
        while lowest < skeleton.n:
            v = untested.first[lowest]
            if v < 0:
                lowest += 1
                continue
            untested.discard(v)
            if not self._can_be_sink(v):
                continue
            self._removed[v] = 1
            self.stuck -= 1
            self.order[self.stuck] = v
            for slot in range(parents.start[v], parents.start[v + 1]):
                self._children_left[parents.target[slot]] -= 1
            for slot in range(skeleton.start[v], skeleton.start[v + 1]):
                w = skeleton.target[slot]
                self._degree[w] -= 1
                if not self._removed[w] and not self._children_left[w]:
                    untested.file(w, self._degree[w])
                    lowest = min(lowest, self._degree[w])

    def _can_be_sink(self, v: int) -> bool:
        skeleton = self._skeleton
        undirected = self.graph.undirected
        count = 0
        for slot in range(skeleton.start[v], skeleton.start[v + 1]):
            w = skeleton.target[slot]
            if not self._removed[w]:
                self._neighbors[count] = w
                self._is_marked[w] = 1
                count += 1
        if count > 64:
            checkpoint()
        possible = True
        for slot in range(undirected.start[v], undirected.start[v + 1]):
            w = undirected.target[slot]
            if not self._removed[w] and self._marked_neighbors(w, count) < count - 1:
                possible = False
                break
        for i in range(count):
            self._is_marked[self._neighbors[i]] = 0
        return possible

    def _marked_neighbors(self, w: int, count: int) -> int:
        skeleton = self._skeleton
        found = 0
        if skeleton.degree(w) > 32 * count:
            for i in range(count):
                found += skeleton.contains(w, self._neighbors[i])
        else:
            for slot in range(skeleton.start[w], skeleton.start[w + 1]):
                found += self._is_marked[skeleton.target[slot]]
        return found


def try_extension(graph: PDAG, known: Adjacency | None = None) -> Ints | None:
    """The order of a consistent extension with the `known` parents, if there is one."""
    peeling = Peeling(graph, known or edgeless(graph.n))
    if peeling.stuck:
        return None
    return peeling.order


def extension_order(graph: PDAG) -> Ints:
    """The order of a consistent extension, or an error that shows why none exists."""
    order = topological_order(graph.parents)
    if graph.undirected.size == 0:
        return order
    peeling = Peeling(graph, edgeless(graph.n))
    if not peeling.stuck:
        return peeling.order
    stuck = peeling.stuck_vertices()
    raise NotExtendableError._about(
        shrink(stuck, lambda part: try_extension(graph.induced(sorted(part))) is None),
        "The graph has no consistent extension: every way to direct the edges "
        "among {nodes} makes a cycle or a new v-structure. " + USE_REPAIR,
    )
