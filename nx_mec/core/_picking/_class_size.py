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

# A copy that the .pxd makes a C integer.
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
    # Compiled, `__new__` is cheaper than a call of the class.
    counter = ComponentCounter.__new__(ComponentCounter)
    counter.find_components(graph)
    return counter.size_between(0, graph.n)


class ComponentCounter:
    """Counts a graph whose arcs form no cycle, or several that stand side by side."""

    def find_components(self, graph: PDAG) -> None:
        self._graph = graph
        self._leader = leader = graph.undirected.leaders()
        # The *leader* of a component is its lowest vertex. There these hold the number
        # of its vertices, and twice the number of its edges.
        self._sizes = ints(graph.n)
        self._degree_sums = ints(graph.n)
        # The position of each vertex in its component, or among those for picking.
        self._position = ints(graph.n)
        start, sizes, degrees = graph.undirected.start, self._sizes, self._degree_sums
        for v in range(graph.n):
            first = leader[v]
            self._position[v] = sizes[first]
            sizes[first] += 1
            degrees[first] += start[v + 1] - start[v]

    def size_between(self, begin: int, end: int) -> int | None:
        """The number of DAGs on the vertices from `begin` to just below `end`.

        No edge may join them to others. The result is None for no essential graph.
        """
        # The product so far is that of `factors` and `in_word`, which fits a word.
        factors = None
        in_word = 1
        needs_picking = False
        for v in range(begin, end):
            leader = self._leader[v]
            # In an essential graph, all vertices of a component have equal parents.
            if leader != v and not self._graph.parents.same_rows(v, leader):
                return None
            size = self._sizes[v]
            if size < 2:
                continue
            # Its AMOs are low · … · high: size for a tree, and size! for a clique.
            low = high = size
            if self._degree_sums[v] == size * (size - 1):
                low = 2
            elif self._needs_picking(v):
                needs_picking = True
                continue
            elif self._degree_sums[v] != 2 * (size - 1):
                low = high = count_tiny(self._graph.undirected, self._position, v)
                if not high:
                    return None
            for factor in range(low, high + 1):
                if in_word >> 32:
                    factors = factors or []
                    factors.append(mpz(in_word))
                    in_word = 1
                in_word *= factor
        if factors is None and not needs_picking:
            return in_word
        rest = 1
        if needs_picking:
            search = Search(self._components_for_picking(begin, end))
            if search.first_fault() >= 0:
                return None
            rest = Counts(CliqueForest(search)).total
        return int(product([*factors, in_word, rest])) if factors else rest * in_word

    def _needs_picking(self, leader: int) -> bool:
        """Whether a component is neither tiny, nor a tree, nor a clique."""
        size = self._sizes[leader]
        degrees = self._degree_sums[leader]
        return (
            size > _TINY and degrees != 2 * (size - 1) and degrees != size * (size - 1)
        )

    def _components_for_picking(self, begin: int, end: int) -> Adjacency:
        """The graph of the components that need Clique-Picking, numbered afresh."""
        undirected, position = self._graph.undirected, self._position
        kept = 0
        slots = 0
        for v in range(begin, end):
            position[v] = kept if self._needs_picking(self._leader[v]) else -1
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
