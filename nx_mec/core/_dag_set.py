"""A set of DAGs: an essential graph, less the members that break known arcs."""

from __future__ import annotations

import threading
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from functools import cached_property
from typing import Any

from ._base._errors import renaming
from ._base._graph import PDAG, Adjacency, Ints, edgeless, ints
from ._base._random import Draws, Seed
from ._chordal._clique_forest import CliqueForest
from ._chordal._search import Search
from ._orders._known_arcs import MAX_STATES, KnownArcs
from ._orders._posets import OrderCounter
from ._outcomes._parent_sets import Component
from ._pdag._essential import essential_graph
from ._pdag._extension import try_extension
from ._pdag._meek import implied_arcs
from ._picking._counting import Counts
from ._picking._known_counts import KnownCounts
from ._picking._listing import Listing
from ._picking._probabilities import edge_probabilities
from ._picking._sampling import Lottery, Sampler


class DagSet:
    """Everything is computed on first use and kept; threads may share the object.

    Parameters
    ----------
    essential
        An essential graph.
    search
        A search of its undirected edges that takes the components in a topological
        order.
    knowledge, member
        Known directions for some of those edges, and an order that obeys them.
    """

    def __init__(
        self,
        essential: PDAG,
        search: Search,
        knowledge: KnownArcs | None = None,
        member: Ints | None = None,
    ) -> None:
        self.essential = essential
        self._search = search
        self._knowledge = knowledge
        self._member = search.order if member is None else member
        # Knowledge has scratch space. All else is only ever added to.
        self._lock: AbstractContextManager[object] = (
            nullcontext() if knowledge is None else threading.RLock()
        )
        self._components: dict[int, tuple[list[int], Component]] = {}

    @classmethod
    def extending(
        cls,
        graph: PDAG,
        order: Ints,
        oracle: OrderCounter | None = None,
        max_states: int = MAX_STATES,
    ) -> DagSet:
        """The consistent extensions of `graph`, given the `order` of one."""
        essential = essential_graph(graph, order, [])
        undirected = essential.undirected
        known = undirected.select(undirected.shared_with(graph.parents), 1)
        knowledge = KnownArcs(known, oracle, max_states) if known.size else None
        return cls(essential, Search(undirected, order), knowledge, order)

    @cached_property
    def counts(self) -> Counts:
        tree = CliqueForest(self._search)
        if self._knowledge is None:
            return Counts(tree)
        with self._lock:
            return KnownCounts(tree, self._knowledge)

    @cached_property
    def implied(self) -> Adjacency:
        """The parents, along undirected edges, that all members agree on."""
        if self._knowledge is None:
            return edgeless(self.essential.n)
        known = self._knowledge.parents
        return implied_arcs(self.essential.undirected, known, self._member)

    @cached_property
    def _lottery(self) -> Lottery:
        counts = self.counts
        with self._lock:
            return Lottery(counts)

    def fill_orders(self, orders: Ints, count: int, seed: Seed) -> None:
        """Write the topological orders of `count` uniform members into `orders`."""
        sampler = Sampler(self._lottery, self._knowledge, Draws(seed), count)
        with self._lock:
            sampler.fill(orders, count)

    def sample_order(self, seed: Seed) -> Ints:
        order = ints(self.essential.n)
        self.fill_orders(order, 1, seed)
        return order

    def orders(self) -> Iterator[Ints]:
        """One order for each member, in a buffer that the next one overwrites.

        The orders direct the undirected edges; they need not follow the arcs.
        """
        listing = Listing(self.essential.undirected, self.implied)
        while listing.advance():
            yield listing.order

    def __contains__(self, dag: PDAG) -> bool:
        order = None if dag.undirected.size else try_extension(dag)
        if order is None or essential_graph(dag, order, []).difference(self._cpdag):
            return False
        fixed = self.essential.parents.union(self.implied)
        return fixed.select(fixed.shared_with(dag.parents), 0).size == 0

    @cached_property
    def _cpdag(self) -> PDAG:
        return essential_graph(self.essential, self._search.order, [])

    def edge_probabilities(self, edges: Adjacency, exact: bool) -> list[Any]:
        """For each slot (u, v) of `edges` the probability of u → v."""
        counts = self.counts
        undirected = self.essential.undirected
        with self._lock:
            chances = edge_probabilities(undirected, counts, self._knowledge, exact)
        if edges.difference(undirected) is None:
            return chances
        chance_of = dict(zip(undirected.pairs(), chances, strict=True))
        number = Fraction if exact else float
        for v, u in self.essential.parents.pairs():
            chance_of[u, v], chance_of[v, u] = number(1), number(0)
        return [chance_of[edge] for edge in edges.pairs()]

    def parent_sets(self, v: int, max_states: int) -> list[tuple[list[int], int]]:
        """Each possible set of parents of v, with its number of members."""
        fixed = self.essential.parents.row(v)
        if self.essential.undirected.degree(v) == 0:
            return [(fixed, self.counts.total)]
        vertices, component = self._component(v)
        with self._lock, renaming(vertices):
            found = component.parent_sets(bisect_left(vertices, v), max_states)
        elsewhere = self.counts.total // sum(size for _, size in found)
        scaled = {size: size * elsewhere for size in {size for _, size in found}}
        return [(fixed + [vertices[u] for u in ps], scaled[size]) for ps, size in found]

    def _component(self, v: int) -> tuple[list[int], Component]:
        if v not in self._components:
            undirected = self.essential.undirected
            vertices = undirected.component(v)
            knowledge = self._knowledge or KnownArcs(self.implied, None, MAX_STATES)
            component = Component(
                undirected.induced(vertices),
                knowledge.induced(vertices),
                self.implied.induced(vertices),
            )
            self._components.update(dict.fromkeys(vertices, (vertices, component)))
        return self._components[v]
