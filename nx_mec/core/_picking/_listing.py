"""How can every AMO be listed, once each and without long waits?

Run a maximum cardinality search, and go back to try its other choices. Among the
vertices with the most visited neighbours, a connected group has exactly one source in
each AMO. So trying each vertex of the group in turn repeats nothing and misses nothing.
On the path a - b - c, each of the three vertices starts one AMO. The time between two
AMOs is linear.

Wienöbst, Luttermann, Bannach and Liśkiewicz, "Efficient Enumeration of Markov
Equivalent DAGs", AAAI 2023.
"""

from __future__ import annotations

from .._base._arrays import ints
from .._base._buckets import Buckets
from .._base._graph import Adjacency


class MemberOrders:
    """Steps `order` through the AMOs of `graph` that contain the arcs of `known`.

    `known` lists parents. It must be closed under Meek's rules, and then no choice
    is a dead end.
    """

    def __init__(self, graph: Adjacency, known: Adjacency) -> None:
        self.graph = graph
        self.order = ints(graph.n)
        self._children = known.transpose()
        self._depth = 0
        self._started = False
        self._visited = ints(graph.n)
        self._weight = ints(graph.n)
        self._parents_left = ints(graph.n)
        # Unvisited vertices whose known parents are all visited, by weight.
        self._ready = Buckets(graph.n)
        # For each depth the vertices still to try there; None until it is needed.
        self._untried: list[list[int] | None] = [None] * graph.n
        for v in range(self.graph.n - 1, -1, -1):
            self._parents_left[v] = known.degree(v)
            self._refile(v)

    def advance(self) -> bool:
        """Move to the next AMO, if there is one."""
        if not self._started:
            self._started = True
            self._descend(0)
            return True
        while self._depth:
            self._depth -= 1
            v = self.order[self._depth]
            self._set_visited(v, 0)
            untried = self._untried[self._depth]
            if untried is None:
                untried = self._untried[self._depth] = self._rivals(v)
            if untried:
                v = untried.pop()
                self._visit(v)
                self._descend(self._weight[v] + 1)
                return True
            self._untried[self._depth] = None
        return False

    def _descend(self, heaviest: int) -> None:
        while self._depth < self.graph.n:
            while self._ready.first[heaviest] < 0:
                heaviest -= 1
            self._visit(self._ready.first[heaviest])
            heaviest += 1

    def _visit(self, v: int) -> None:
        self.order[self._depth] = v
        self._depth += 1
        self._set_visited(v, 1)

    def _set_visited(self, v: int, visited: int) -> None:
        change = 1 if visited else -1
        self._visited[v] = visited
        self._refile(v)
        for slot in range(self._children.start[v], self._children.start[v + 1]):
            self._parents_left[self._children.target[slot]] -= change
        for slot in range(self.graph.start[v], self.graph.start[v + 1]):
            w = self.graph.target[slot]
            if not self._visited[w]:
                self._weight[w] += change
                self._refile(w)

    def _refile(self, v: int) -> None:
        if self._visited[v] or self._parents_left[v]:
            self._ready.discard(v)
        else:
            self._ready.file(v, self._weight[v])

    def _rivals(self, v: int) -> list[int]:
        """The other possible sources of v's group of equally heavy vertices."""
        group = [v]
        seen = {v}
        for u in group:
            for slot in range(self.graph.start[u], self.graph.start[u + 1]):
                w = self.graph.target[slot]
                alike = not self._visited[w] and self._weight[w] == self._weight[v]
                if alike and w not in seen:
                    seen.add(w)
                    group.append(w)
        return [u for u in group if u != v and not self._parents_left[u]]
