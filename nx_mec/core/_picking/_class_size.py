"""How many DAGs does a class have, where nothing else is wanted?

In real CPDAGs nearly all undirected components are trees, cliques or tiny. Any of the n
vertices of a tree can be the source, and a clique takes any of n! orders. Only what is
left goes to Clique-Picking, which has a higher fixed cost.
"""

from __future__ import annotations

from gmpy2 import mpz

from .._base._arithmetic import product
from .._base._arrays import ints
from .._base._graph import PDAG, Adjacency, adjacency
from .._chordal._clique_forest import CliqueForest
from .._chordal._search import Search
from .._pdag._essential import essential_search, try_topological_order
from ._counting import Counts
from ._tiny import TINY, count_tiny

_TINY = TINY


def class_size(graph: PDAG) -> int | None:
    """The number of DAGs, or None if the graph is no essential graph."""
    n, slots = graph.n, graph.undirected.size
    if n > _TINY and 4 * n < slots < n * (n - 1):
        # With so many undirected edges, a look for easy components would be wasted.
        search = essential_search(graph)
        return None if search is None else Counts(CliqueForest(search)).total
    if graph.parents.size and try_topological_order(graph.parents) is None:
        return None
    if slots == 0:
        return 1
    counter = ComponentCounter.__new__(ComponentCounter)
    counter.survey(graph)
    return counter.size_between(0, graph.n)


class ComponentCounter:
    """Counts a graph whose arcs form no cycle, or several that stand side by side."""

    def survey(self, graph: PDAG) -> None:
        self._graph = graph
        self._leader = leader = graph.undirected.leaders()
        # At the leader of each component, its vertices and twice its edges.
        self._sizes = ints(graph.n)
        self._degrees = ints(graph.n)
        # The position of each vertex in its component, or among the hard ones.
        self._position = ints(graph.n)
        start, sizes, degrees = graph.undirected.start, self._sizes, self._degrees
        for v in range(graph.n):
            first = leader[v]
            self._position[v] = sizes[first]
            sizes[first] += 1
            degrees[first] += start[v + 1] - start[v]

    def size_between(self, begin: int, end: int) -> int | None:
        """The number of DAGs on the vertices from `begin` to just below `end`.

        No edge may join them to others. The result is None for no essential graph.
        """
        # The product so far is that of `factors` and `small`, a machine word.
        factors = None
        small = 1
        has_hard = False
        for v in range(begin, end):
            leader = self._leader[v]
            if leader != v and not self._graph.parents.same_rows(v, leader):
                return None
            size = self._sizes[v]
            if size < 2:
                continue
            low = high = size
            if self._degrees[v] == size * (size - 1):
                low = 2
            elif self._is_hard(v):
                has_hard = True
                continue
            elif self._degrees[v] != 2 * (size - 1):
                low = high = count_tiny(self._graph.undirected, self._position, v)
                if not high:
                    return None
            for factor in range(low, high + 1):
                if small >> 32:
                    factors = factors or []
                    factors.append(mpz(small))
                    small = 1
                small *= factor
        if factors is None and not has_hard:
            return small
        rest = 1
        if has_hard:
            search = Search(self._hard_components(begin, end))
            if search.first_fault() >= 0:
                return None
            rest = Counts(CliqueForest(search)).total
        return int(product([*factors, small, rest])) if factors else rest * small

    def _is_hard(self, leader: int) -> bool:
        size = self._sizes[leader]
        degrees = self._degrees[leader]
        return (
            size > _TINY and degrees != 2 * (size - 1) and degrees != size * (size - 1)
        )

    def _hard_components(self, begin: int, end: int) -> Adjacency:
        undirected, position = self._graph.undirected, self._position
        kept = 0
        slots = 0
        for v in range(begin, end):
            position[v] = kept if self._is_hard(self._leader[v]) else -1
            if position[v] >= 0:
                kept += 1
                slots += undirected.degree(v)
        if kept == undirected.n:
            return undirected
        start = ints(kept + 1)
        target = ints(slots)
        filled = 0
        for v in range(begin, end):
            if position[v] >= 0:
                for slot in range(undirected.start[v], undirected.start[v + 1]):
                    target[filled] = position[undirected.target[slot]]
                    filled += 1
                start[position[v] + 1] = filled
        return adjacency(start, target)
