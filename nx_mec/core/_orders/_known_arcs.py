"""Known arcs, and the orders of a clique that obey them."""

from __future__ import annotations

from array import array
from typing import NamedTuple

import gmpy2

from .._base._arithmetic import ZERO, Number, product, quotient
from .._base._errors import renaming
from .._base._graph import Adjacency, from_pairs
from .._base._random import Draws
from ._posets import OrderCounter, Poset
from ._series import unsplit_parts
from ._tree_orders import rooted_tree_orders

# Vertices that known arcs connect inside one clique, sorted.
Piece = tuple[int, ...]

# Under 2 GB: a state takes at most about 150 bytes, and a quarter more may be cached.
MAX_STATES = 8_000_000
# The vertices of the cliques whose pieces are kept, at up to 100 bytes each.
_MOST_REMEMBERED = 1_000_000


class OrderCounting(NamedTuple):
    """Who counts topological orders: the caller's oracle, or we within a budget."""

    oracle: OrderCounter | None = None
    max_states: int = MAX_STATES

    def on(self, vertices: list[int]) -> OrderCounting:
        """This way of counting, for a graph whose vertex i is ``vertices[i]`` here."""
        oracle = self.oracle
        if oracle is None:
            return self

        def count(inside: list[int], arcs: list[tuple[int, int]]) -> int:
            renamed = [(vertices[u], vertices[v]) for u, v in arcs]
            return oracle([vertices[v] for v in inside], renamed)

        return OrderCounting(count, self.max_states)


class KnownArcs:
    """Acyclic known arcs, with the counter for their topological orders.

    It caches as it goes, so only one thread may use it at a time.
    """

    def __init__(self, parents: Adjacency, counting: OrderCounting) -> None:
        self.parents = parents
        self.counting = counting
        self._stamp = 0
        self._stamps = array("q", [0]) * parents.n
        self._pieces: dict[frozenset[int], list[Piece]] = {}
        self._remembered = 0
        self._chances: dict[Piece, Number] = {}
        self._posets: dict[Piece, Poset] = {}
        self._states = 0

    def induced(self, vertices: list[int]) -> KnownArcs:
        return KnownArcs(self.parents.induced(vertices), self.counting.on(vertices))

    def with_arcs(self, arcs: list[tuple[int, int]]) -> KnownArcs:
        """A copy with some more arcs, which must close no cycle."""
        pairs = {*self.parents.pairs(), *[(v, u) for u, v in arcs]}
        parents = from_pairs(self.parents.n, sorted(pairs))
        return KnownArcs(parents, self.counting)

    def pieces(self, clique: list[int], base: list[int]) -> list[Piece] | None:
        """The pieces in `clique` − `base`; None if they cannot come next.

        They cannot if a known parent lies outside the clique. That one test covers
        every direction that picking the clique forces.
        """
        self._stamp += 2
        free = self._stamp
        placed = free + 1
        for v in clique:
            self._stamps[v] = free
        for v in base:
            self._stamps[v] = placed
        tied: list[int] = []
        for v in clique:
            if self._stamps[v] == free:
                for slot in range(self.parents.start[v], self.parents.start[v + 1]):
                    u = self.parents.target[slot]
                    if self._stamps[u] < free:
                        return None
                    if self._stamps[u] == free:
                        tied.append(u)
                        tied.append(v)
        if not tied:
            return []
        key = frozenset(tied)
        if key not in self._pieces:
            self._remembered += len(key)
            if self._remembered > _MOST_REMEMBERED:
                self._pieces.clear()
                self._remembered = 0
            self._pieces[key] = _pieces_of(tied)
        return self._pieces[key]

    def orders(self, clique: list[int], base: list[int]) -> Number:
        """The number of orders in which `clique` − `base` can follow `base`."""
        pieces = self.pieces(clique, base)
        if pieces is None:
            return ZERO
        return self._chance_of_all(pieces) * gmpy2.fac(len(clique) - len(base))

    def _chance_of_all(self, pieces: list[Piece]) -> Number:
        """The share of all orders that obey the arcs inside the pieces."""
        for piece in pieces:
            if piece not in self._chances:
                self._chances[piece] = gmpy2.mpq(
                    self._count(piece), gmpy2.fac(len(piece))
                )
        return product([self._chances[piece] for piece in pieces])

    def _count(self, piece: Piece) -> Number:
        oracle = self.counting.oracle
        if oracle is None and len(piece) == 2:
            return 1
        vertices = list(piece)
        parents = self.parents.induced(vertices)
        if oracle is not None:
            arcs = [(piece[u], piece[v]) for v, u in parents.pairs()]
            return oracle(vertices, arcs)
        if count := rooted_tree_orders(parents):
            return count
        factor, parts = unsplit_parts(parents)
        counts = [
            self._count_unsplit(tuple([piece[i] for i in part])) for part in parts
        ]
        return product([factor, *counts])

    def _count_unsplit(self, piece: Piece) -> int:
        count = rooted_tree_orders(self.parents.induced(list(piece)))
        if count is None:
            poset = self.poset(piece)
            with renaming(piece):
                count = poset.count()
            self._states += poset.states()
        return count

    def poset(self, piece: Piece) -> Poset:
        if piece not in self._posets:
            if self._states > self.counting.max_states // 4:
                self._posets.clear()
                self._states = 0
            vertices = list(piece)
            parents = self.parents.induced(vertices)
            with renaming(piece):
                poset = Poset(parents, *self.counting.on(vertices))
            self._posets[piece] = poset
        return self._posets[piece]

    def arrange(self, vertices: list[int], draws: Draws) -> list[int]:
        """Turn a uniform order of `vertices` into a uniform one that obeys the arcs."""
        position = {v: i for i, v in enumerate(vertices)}
        base = {u for v in vertices for u in self.parents.row(v) if u not in position}
        arranged = list(vertices)
        for piece in self.pieces([*base, *vertices], list(base)) or ():
            poset = self.poset(piece)
            before = poset.states()
            with renaming(piece):
                order = poset.sample(draws)
            self._states += poset.states() - before
            for place, i in zip(
                sorted([position[v] for v in piece]), order, strict=True
            ):
                arranged[place] = piece[i]
        return arranged

    def chance_of(self, arcs: list[tuple[int, int]], pieces: list[Piece]) -> Number:
        """The share of the pieces' orders that obey more arcs, which connect them."""
        vertices = sorted(set().union(*pieces, *arcs))
        position = {v: i for i, v in enumerate(vertices)}
        tied = self.induced(vertices).with_arcs(
            [(position[u], position[v]) for u, v in arcs]
        )
        with renaming(vertices):
            chance = tied._chance_of_all([tuple(range(len(vertices)))])
        return quotient(chance, self._chance_of_all(pieces))


def _pieces_of(ends: list[int]) -> list[Piece]:
    """The components of the edges ends[0]–ends[1], ends[2]–ends[3] and so on."""
    vertices = sorted(set(ends))
    position = {v: i for i, v in enumerate(vertices)}
    both_ways = [(position[ends[i]], position[ends[i ^ 1]]) for i in range(len(ends))]
    parts = from_pairs(len(vertices), both_ways).components()
    return [tuple([vertices[i] for i in part]) for part in parts]
