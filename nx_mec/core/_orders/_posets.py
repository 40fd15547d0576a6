"""Count and sample the topological orders of one connected DAG.

Sets of elements are Python integers, one bit for each.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations
from math import comb, factorial, prod
from operator import mul

import gmpy2

from .._base._arithmetic import Number
from .._base._arrays import as_list
from .._base._bits import connected_parts, elements
from .._base._errors import renaming, too_many_orders
from .._base._graph import Adjacency
from .._base._random import Draws
from .._pdag._essential import topological_order
from ._down_sets import DownSets
from ._foresight import Foresight
from ._leads import Leads
from ._residues import primes_for
from ._tree_orders import tree_orders

# From the vertices and arcs of a DAG to its number of topological orders.
OrderCounter = Callable[[list[int], list[tuple[int, int]]], int]
ByPair = dict[tuple[int, int], Number]

# A state takes about as much memory as this many words of the transitive closure.
_WORDS_PER_STATE = 4


def _closure(parents: list[list[int]], order: range) -> list[int]:
    """The ancestors of each element, given a topological `order`."""
    ancestors = [0] * len(parents)
    for v in order:
        for u in parents[v]:
            ancestors[v] |= ancestors[u] | 1 << u
    return ancestors


class Poset:
    """Splits into connected and series parts, and counts those that do not split.

    They go to the `oracle`, to the formula for trees, or to a `_Table`.
    """

    def __init__(
        self, graph: Adjacency, oracle: OrderCounter | None, max_states: int
    ) -> None:
        n = graph.n
        self._closure_states = n * (n // 64) // _WORDS_PER_STATE
        if self._closure_states > max_states:
            raise too_many_orders(n, max_states)
        self._oracle = oracle
        self._max_states = max_states
        # Elements are positions in this topological order.
        self._vertex = as_list(topological_order(graph), 0, n)
        self._element = {v: i for i, v in enumerate(self._vertex)}
        parents = graph.induced(self._vertex)
        children = parents.transpose()
        self.parents = [parents.row(v) for v in range(n)]
        self.children = [children.row(v) for v in range(n)]
        self.below = _closure(self.parents, range(n))
        self.above = _closure(self.children, range(n)[::-1])
        self.related = [a | b for a, b in zip(self.above, self.below, strict=True)]
        self._all = (1 << n) - 1
        self._tables: list[_Table] = []
        self._solved: dict[int, int] = {}

    def states(self) -> int:
        tables = sum(table.down_sets.states() for table in self._tables)
        return self._closure_states + len(self._vertex) + len(self._solved) + tables

    def precedes(self, u: int, v: int) -> bool:
        return bool(self.above[self._element[u]] >> self._element[v] & 1)

    def first_twins(self) -> list[int]:
        """For each vertex, the lowest one with the same relations."""
        first: dict[tuple[int, int], int] = {}
        at = [self._element[v] for v in range(len(self._vertex))]
        return [
            first.setdefault((self.above[i], self.below[i]), v)
            for v, i in enumerate(at)
        ]

    def as_tree(self) -> list[tuple[int, int]] | None:
        """The arcs that no path replaces, if they form a tree."""
        arcs = [(self._vertex[u], self._vertex[v]) for u, v in self._covers(self._all)]
        return arcs if len(arcs) == len(self._vertex) - 1 else None

    def count(self) -> int:
        return self._count(self._all)

    def _count(self, mask: int) -> int:
        total = 1
        pending = [mask]
        while pending:
            mask = pending.pop()
            if mask.bit_count() < 2:
                continue
            parts, interleaved = self._split(mask)
            if len(parts) == 1:
                total *= self._count_unsplit(mask)
                continue
            pending += parts
            if interleaved:
                left = mask.bit_count()
                for part in parts:
                    total *= comb(left, part.bit_count())
                    left -= part.bit_count()
        return total

    def _split(self, mask: int) -> tuple[list[int], bool]:
        """The parts of a set, and whether they interleave or follow each other."""
        parts = connected_parts(mask, self.related)
        # A table holds connected parts only, so series parts would miss it.
        if len(parts) > 1 or self._table_for(mask):
            return parts, True
        return self._in_series(mask), False

    def _in_series(self, mask: int) -> list[int]:
        parts = []
        rest = above_all = mask
        for v in elements(mask):
            rest ^= 1 << v
            above_all &= self.above[v]
            if above_all == rest:
                parts.append(mask ^ rest)
                mask = rest
        return parts

    def _table_for(self, mask: int) -> _Table | None:
        return next((t for t in self._tables if not mask & ~t.mask), None)

    def _count_unsplit(self, mask: int) -> int:
        table = self._table_for(mask)
        if table:
            return table.count(mask)
        count = self._solved.get(mask)
        if count is None:
            count = self._solve(mask)
            if len(self._solved) < self._max_states // 1024:
                self._solved[mask] = count
        return count

    def _solve(self, mask: int) -> int:
        covers = self._covers(mask)
        if self._oracle is not None:
            vertex = self._vertex
            arcs = [(vertex[u], vertex[v]) for u, v in covers]
            return self._oracle([vertex[v] for v in elements(mask)], arcs)
        if len(covers) == mask.bit_count() - 1:
            return tree_orders(covers)
        if self.states() > self._max_states // 4:
            self._tables.clear()
        # The table's budget error is about all its elements, so their order is free.
        with renaming([self._vertex[v] for v in elements(mask)]):
            table = _Table(self, mask, self._max_states)
            count = table.count(mask)
        self._tables.append(table)
        return count

    def _covers(self, mask: int) -> list[tuple[int, int]]:
        """The arcs inside a set that no path replaces."""
        arcs = []
        for v in elements(mask):
            farther = ~mask
            for u in self.parents[v]:
                farther |= self.below[u]
            arcs += [(u, v) for u in self.parents[v] if not farther >> u & 1]
        return arcs

    def chances_before(self, most_bytes: int) -> ByPair:
        """How often u precedes v, for unrelated vertices that are not twins.

        If the poset is not connected, only for those in different parts.
        """
        only_across = len(connected_parts(self._all, self.related)) > 1
        vertex = self._vertex
        chances: ByPair = {}
        for mask in self._in_series(self._all):
            if any(self.related[v] & mask for v in elements(mask)):
                with renaming([vertex[v] for v in elements(mask)]):
                    table = self._table_for(mask)
                    if table is None or table.mask != mask:
                        table = _Table(self, mask, self._max_states)
                    found = table.chances_before(self.related, only_across, most_bytes)
                chances |= {(vertex[u], vertex[v]): p for (u, v), p in found.items()}
        return chances

    def sample(self, draws: Draws) -> list[int]:
        """A uniform topological order."""
        order = list(self._vertex)
        pending = [(self._all, list(range(len(order))))]
        while pending:
            mask, places = pending.pop()
            if len(places) == 1:
                order[places[0]] = self._vertex[mask.bit_length() - 1]
                continue
            parts, interleaved = self._split(mask)
            if len(parts) == 1:
                parts = self._split_off_end(mask, draws)
            elif interleaved:
                places = draws.shuffled(places)
            begin = 0
            for part in parts:
                end = begin + part.bit_count()
                pending.append((part, sorted(places[begin:end])))
                begin = end
        return order

    def _split_off_end(self, mask: int, draws: Draws) -> list[int]:
        """Draw the first or the last element, and return the two series parts."""
        ticket = draws.below_big(self._count_unsplit(mask))
        table = self._table_for(mask)
        backwards = table is not None and table.backwards
        blockers = self.above if backwards else self.below
        for v in elements(mask):
            if not blockers[v] & mask:
                rest = mask ^ 1 << v
                ticket -= self._count(rest)
                if ticket < 0:
                    return [rest, 1 << v] if backwards else [1 << v, rest]
        raise ValueError("The oracle's counts contradict each other.")


class _Table:
    """`DownSets` for a part of a poset, from the end that promises fewer states."""

    def __init__(self, poset: Poset, mask: int, max_states: int) -> None:
        self.mask = mask
        self.backwards = _effort(mask, poset.above, poset.related) < _effort(
            mask, poset.below, poset.related
        )
        later, earlier = (poset.above, poset.below)[:: -1 if self.backwards else 1]
        following = poset.parents if self.backwards else poset.children
        twins: dict[tuple[int, int], list[int]] = {}
        for v in sorted(elements(mask), reverse=self.backwards):
            twins.setdefault((poset.above[v], poset.below[v]), []).append(v)
        self.elements = [v for group in twins.values() for v in group]
        self._groups = [sum(1 << v for v in group) for group in twins.values()]
        position = {v: i for i, v in enumerate(self.elements)}
        arcs = [
            [position[w] for w in following[v] if w in position] for v in self.elements
        ]
        above = _closure(arcs, range(len(arcs))[::-1])
        cones = [cone | 1 << i for i, cone in enumerate(above)]
        twins_left = [len(g) - i for g in twins.values() for i in range(len(g))]
        sizes = {group[0]: len(group) for group in twins.values()}
        foresight = Foresight(later, earlier, poset.related, sizes)
        self._twins_left = twins_left
        self._max_states = max_states
        self.down_sets = DownSets(cones, twins_left, max_states, foresight.states)

    def count(self, mask: int) -> int:
        state = end = 0
        for group in self._groups:
            end += group.bit_count()
            state |= (1 << end) - (1 << end - (group & mask).bit_count())
        return self.down_sets.count(state)

    def chances_before(
        self, related: list[int], only_across: bool, most_bytes: int
    ) -> ByPair:
        """How often one element of the table precedes another that is unrelated."""
        n, parts = len(self.elements), connected_parts(self.mask, related)
        share = prod(
            gmpy2.mpq(self.count(part), factorial(part.bit_count()))
            for part in parts
            if part.bit_count() > 1
        )
        moves = self.down_sets.moves(most_bytes)
        if moves is None:
            raise too_many_orders(n, self._max_states)
        primes = primes_for(n)
        leads = Leads(moves, self._twins_left, primes, only_across)
        # By the Chinese remainder theorem, these turn residues into half their orders.
        modulus, total = prod(primes), int(share * factorial(n))
        scale = factorial(n) * pow(2, -1, modulus)
        units = [
            modulus // p * pow(modulus // p, -1, p) * scale % modulus for p in primes
        ]
        half = total * pow(2, -1, modulus)

        position = {v: i for i, v in enumerate(self.elements)}
        part_of = {v: i for i, part in enumerate(parts) for v in elements(part)}
        chances: ByPair = {}
        for first, second in combinations([[*elements(g)] for g in self._groups], 2):
            u, v = first[0], second[0]
            if related[u] >> v & 1 or (only_across and part_of[u] == part_of[v]):
                continue
            pairs = [(u, v) for u in first for v in second]
            each = (leads.residues(position[u], position[v]) for u, v in pairs)
            orders = sum((half + sum(map(mul, r, units))) % modulus for r in each)
            chance = gmpy2.mpq(orders, total * len(pairs))
            if self.backwards:
                chance = 1 - chance
            for u, v in pairs:
                chances[u, v], chances[v, u] = chance, 1 - chance
        return chances


def _effort(mask: int, blockers: list[int], related: list[int]) -> int:
    """Guess the states: every subset of each layer peeled off a connected part."""
    effort = 0
    pending = [mask]
    while pending:
        mask = pending.pop()
        layer = [v for v in elements(mask) if not blockers[v] & mask]
        effort += 1 << len(layer)
        pending += connected_parts(mask - sum(1 << v for v in layer), related)
    return effort
