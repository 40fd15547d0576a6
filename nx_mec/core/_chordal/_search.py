"""Maximum cardinality search, and the chordality test that rests on it."""

from __future__ import annotations

from .._base._arrays import Ints, ints
from .._base._graph import Adjacency, group_by

_NO_PREFERENCE = ints(0)


class Search:
    """Visit the vertices of an undirected graph, most visited neighbours first.

    Ties go to the next unvisited vertex of `preferred`, if that is one of them. So
    a clique at the head of `preferred` is visited first, and components are
    visited in the order in which `preferred` mentions them. Linear time.

    Attributes
    ----------
    order, rank
        The vertices as visited, and the position of each.
    weight
        The number of neighbours visited before each vertex.
    earlier
        Those neighbours as visited, from ``graph.start[v]`` on.
    """

    def __init__(self, graph: Adjacency, preferred: Ints = _NO_PREFERENCE) -> None:
        self.graph = graph
        self.order = ints(self.graph.n)
        self.rank = ints(self.graph.n)
        self.weight = ints(self.graph.n)
        self.earlier = ints(self.graph.size)
        for v in range(self.graph.n):
            self.order[v] = v
            self.rank[v] = v
        self._visit_all(preferred)

    def _visit_all(self, preferred: Ints) -> None:
        graph = self.graph
        # The unvisited end of `order` stays sorted by falling weight, and
        # `heavier[k]` is where the weights above k end in it.
        heavier = ints(graph.n + 1)
        unvisited = ints(graph.n + 1)
        wish = 0
        for i in range(graph.n):
            while wish < len(preferred) and self.rank[preferred[wish]] < i:
                wish += 1
            heaviest = self.weight[self.order[i]]
            if wish < len(preferred) and self.weight[preferred[wish]] == heaviest:
                self._move(preferred[wish], i)
            v = self.order[i]
            # Collected without a branch, which no processor could predict.
            count = 0
            for slot in range(graph.start[v], graph.start[v + 1]):
                unvisited[count] = w = graph.target[slot]
                count += self.rank[w] > i
            for j in range(count):
                w = unvisited[j]
                weight = self.weight[w]
                front = max(heavier[weight], i + 1)
                self._move(w, front)
                heavier[weight] = front + 1
                self.earlier[graph.start[w] + weight] = v
                self.weight[w] = weight + 1
            # A prefetch: the values are not used, but the rows are cached for their
            # turn.
            for j in range(count if graph.n > 20_000 else 0):
                unvisited[j] = graph.target[graph.start[unvisited[j]]]

    def _move(self, v: int, position: int) -> None:
        other = self.order[position]
        self.order[self.rank[v]] = other
        self.rank[other] = self.rank[v]
        self.order[position] = v
        self.rank[v] = position

    def latest_neighbor(self, v: int) -> int:
        """The last neighbour visited before v, or −1."""
        if self.weight[v] == 0:
            return -1
        return self.earlier[self.graph.start[v] + self.weight[v] - 1]

    def first_fault(self) -> int:
        """The first visited vertex that closes a chordless cycle; −1 if chordal.

        The graph is chordal iff the earlier neighbours of each vertex are earlier
        neighbours of the latest among them (Tarjan and Yannakakis, 1984).
        """
        n = self.graph.n
        start = self.graph.start
        latest = ints(n)
        for v in range(n):
            latest[v] = self.latest_neighbor(v)
        followers = group_by(latest, n)
        comes_before = ints(n, -1)
        first = n
        for u in range(n):
            if followers.degree(u) == 0:
                continue
            for slot in range(start[u], start[u] + self.weight[u]):
                comes_before[self.earlier[slot]] = u
            for i in range(followers.start[u], followers.start[u + 1]):
                v = followers.target[i]
                for slot in range(start[v], start[v] + self.weight[v] - 1):
                    if comes_before[self.earlier[slot]] != u:
                        first = min(first, self.rank[v])
        return self.order[first] if first < n else -1
