"""A set of DAGs: an essential graph, less the members that break known arcs."""

from __future__ import annotations

import threading
from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from .._base._arrays import Ints, as_list, ints, ranks
from .._base._caching import cached_property
from .._base._errors import renaming
from .._base._graph import PDAG, Adjacency, edgeless
from .._base._random import Draws, Seed
from .._chordal._clique_forest import CliqueForest
from .._chordal._search import Search
from .._orders._known_arcs import KnownArcs, OrderCounting
from .._outcomes._budget import Budget
from .._outcomes._parent_sets import PartCounts
from .._pdag._descendants import ChainGraph
from .._pdag._essential import essential_graph, essential_search
from .._pdag._extension import try_extension
from .._pdag._meek import implied_arcs
from .._pdag._parts import Part
from .._pdag._reachability import Reachability
from .._picking._counting import Counts
from .._picking._known_counts import counts_of
from .._picking._listing import MemberOrders
from .._picking._probabilities import edge_probabilities
from .._picking._sampling import Lottery, Sampler


class DagSet:
    """The members of one graph. All is computed once, and threads may share it.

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
        # For scratch space, for caches that get emptied, and for the caller's oracle.
        self.lock = threading.RLock()
        self._part_counts: dict[int, PartCounts] = {}

    @classmethod
    def extending(
        cls, graph: PDAG, counting: OrderCounting, simplify: bool = True
    ) -> DagSet | None:
        """The consistent extensions of `graph`, if it has any.

        To `simplify` is to keep as knowledge only the arcs inside a part, so that a set
        that is a class takes the polynomial path.
        """
        search = essential_search(graph) if simplify else None
        if search is not None:
            return cls(graph, search)
        order = try_extension(graph)
        if order is None:
            return None
        essential = essential_graph(graph, order, [])
        undirected = essential.undirected
        known = undirected.select(undirected.shared_with(graph.parents), 1)
        if simplify:
            implied = implied_arcs(undirected, known, order)
            part = essential.directed(implied).undirected.leaders()
            essential = essential.directed(implied.select(implied.inside(part), 0))
            known = known.select(known.inside(part), 1)
        knowledge = KnownArcs(known, counting) if known.size else None
        return cls(essential, Search(essential.undirected, order), knowledge, order)

    @property
    def counting(self) -> OrderCounting:
        return self._knowledge.counting if self._knowledge else OrderCounting()

    @cached_property
    def counts(self) -> Counts:
        with self.lock:
            return counts_of(CliqueForest(self._search), self._knowledge)

    @property
    def is_cheap_to_count(self) -> bool:
        return self._knowledge is None or "counts" in vars(self)

    @cached_property
    def implied(self) -> Adjacency:
        """The parents, along undirected edges, that all members agree on."""
        if self._knowledge is None:
            return edgeless(self.essential.n)
        known = self._knowledge.parents
        return implied_arcs(self.essential.undirected, known, self._member)

    @cached_property
    def closed(self) -> PDAG:
        """The maximally oriented graph: it directs what all members agree on."""
        if self._knowledge is None:
            return self.essential
        return self.essential.directed(self.implied)

    @cached_property
    def chain(self) -> ChainGraph:
        return ChainGraph(self.essential, self._search.order)

    def largest_clique(self) -> int:
        """The size of the largest clique of the essential graph's undirected edges."""
        return CliqueForest(self._search).widest

    def member(self) -> PDAG:
        """Any one of the DAGs."""
        return self.essential.oriented(self._member)

    @cached_property
    def reachability(self) -> Reachability:
        """The paths of one member, for the questions on which all members agree."""
        return Reachability(self.member().parents)

    @cached_property
    def successors(self) -> Adjacency:
        """The arcs of the maximally oriented graph, with undirected edges both ways."""
        return self.closed.successors()

    @cached_property
    def _lottery(self) -> Lottery:
        counts = self.counts
        with self.lock:
            return Lottery(counts)

    def fill_orders(self, orders: Ints, count: int, seed: Seed) -> None:
        """Write the topological orders of `count` uniform members into `orders`."""
        sampler = Sampler(self._lottery, self._knowledge, Draws(seed), count)
        with self.lock:
            sampler.fill(orders, count)

    def sample_order(self, seed: Seed) -> Ints:
        order = ints(self.essential.n)
        self.fill_orders(order, 1, seed)
        return order

    def sample_ranks(self, count: int, seed: Seed) -> Iterator[list[int]]:
        """For `count` uniform members, the position of each vertex in the order."""
        n = self.essential.n
        sampler = Sampler(self._lottery, self._knowledge, Draws(seed), count)
        order = ints(n)
        for _ in range(count):
            with self.lock:
                sampler.fill(order, 1)
            yield as_list(ranks(order), 0, n)

    def orders(self) -> Iterator[Ints]:
        """One order for each member, in a buffer that the next one overwrites.

        The orders direct the undirected edges; they need not follow the arcs.
        """
        listing = MemberOrders(self.essential.undirected, self.implied)
        while listing.advance():
            yield listing.order

    def __contains__(self, dag: PDAG) -> bool:
        order = None if dag.undirected.size else try_extension(dag)
        if order is None or essential_graph(dag, order, []).difference(self._cpdag):
            return False
        fixed = self.closed.parents
        return fixed.select(fixed.shared_with(dag.parents), 0).size == 0

    @cached_property
    def _cpdag(self) -> PDAG:
        return essential_graph(self.essential, self._search.order, [])

    def edge_probabilities(self, edges: Adjacency, exact: bool) -> list[Any]:
        """For each slot (u, v) of `edges` the probability of u → v."""
        counts = self.counts
        undirected = self.essential.undirected
        with self.lock:
            chances = edge_probabilities(undirected, counts, self._knowledge, exact)
        if edges.difference(undirected) is None:
            return chances
        chance_of = dict(zip(undirected.pairs(), chances, strict=True))
        number = Fraction if exact else float
        for v, u in self.essential.parents.pairs():
            chance_of[u, v], chance_of[v, u] = number(1), number(0)
        return [chance_of[edge] for edge in edges.pairs()]

    def parent_sets(
        self, v: int, budget: Budget, in_part: bool = False
    ) -> list[tuple[list[int], int]]:
        """Each possible set of parents of v, with its number of members.

        With `in_part`, those are the members of v's part, and no other is counted.
        """
        fixed = self.closed.parents.row(v)
        if self.closed.undirected.degree(v) == 0:
            return [(fixed, 1 if in_part else self.counts.total)]
        counted = self.part_counts(v)
        vertices = counted.part.vertices
        outside = sorted(set(fixed).difference(vertices))
        inner = bisect_left(vertices, v)
        budget = budget.for_parents_of(inner)
        with renaming(vertices):
            sets = counted.possible_parents(inner, budget, len(outside))
        total = None if in_part else self.counts.total
        with self.lock, renaming(vertices):
            sizes = counted.sizes(inner, sets, budget, total)
        return [
            (outside + [vertices[u] for u in parents], size)
            for parents, size in zip(sets, sizes, strict=True)
        ]

    @cached_property
    def part_of(self) -> dict[int, list[int]]:
        """The vertices of each part, under each of them."""
        return {v: part for part in self.closed.undirected.components() for v in part}

    def part_counts(self, v: int) -> PartCounts:
        """The `PartCounts` of v's part. Hold `lock` while they count."""
        vertices = self.part_of[v]
        if vertices[0] not in self._part_counts:
            part = Part(vertices, self.closed.induced(vertices))
            self._part_counts[vertices[0]] = PartCounts(part, self.counting)
        return self._part_counts[vertices[0]]


def dags_of_part(part: Part, counting: OrderCounting) -> DagSet:
    dags = DagSet.extending(part.graph, counting.on(part.vertices))
    assert dags is not None
    return dags
