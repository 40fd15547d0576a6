# cython: cdivision=True
"""A graph so small that a set of its vertices fits a machine word.

There, setting up arrays costs more than the work. The methods settle the everyday
cases, and leave all others, and all errors, to the general code.
"""

from __future__ import annotations

from .._base._arrays import Ints, as_ints, ints
from .._base._graph import PDAG, Adjacency, adjacency

SMALL = 62

# The powers of two in a word all differ modulo 67, so a table finds the lowest bit.
_POWERS = [pow(2, k, 67) for k in range(66)]
_EXPONENT = as_ints([0, *map(_POWERS.index, range(1, 67))])


def _lowest(bits: int) -> int:
    residue = bits & -bits
    residue %= 67
    return _EXPONENT[residue]


class SmallGraph:
    """A graph without loops, with each set of neighbours in one machine word.

    Attributes
    ----------
    sets
        The successors of vertex v at v, and its predecessors at n + v, as bits.
    arcs
        The number of arcs, two for an undirected edge.
    """

    n: int
    arcs: int
    sets: Ints

    def _neighbors(self, v: int) -> int:
        return self.sets[v] & self.sets[self.n + v]

    def _parents(self, v: int) -> int:
        return self.sets[self.n + v] & ~self.sets[v]

    def _children(self, v: int) -> int:
        return self.sets[v] & ~self.sets[self.n + v]

    def _adjacent(self, v: int) -> int:
        return self.sets[v] | self.sets[self.n + v]

    def easy_size(self) -> int:
        """The size of the class, if its components are trees and cliques, else 0."""
        size = 1
        seen = 0
        for first in range(self.n):
            if not self._neighbors(first) or seen >> first & 1:
                continue
            component = 1
            component = waiting = component << first
            vertices = degrees = 0
            while waiting:
                v = _lowest(waiting)
                if self._parents(v) != self._parents(first):
                    return 0
                near = self._neighbors(v)
                waiting = waiting & (waiting - 1) | near & ~component
                component |= near
                vertices += 1
                while near:
                    near &= near - 1
                    degrees += 1
                # Give up early: no tree has so many edges, nor a clique of over 12
                # vertices so few.
                if degrees > 2 * self.n + 12:
                    return 0
            seen |= component
            if degrees == vertices * (vertices - 1):
                for factor in range(2, vertices):
                    size *= factor
            elif degrees != 2 * (vertices - 1):
                return 0
            size *= vertices
            # The next component brings at most 12!, which has 29 bits.
            if size >> 33:
                return 0
        if size == 1 and self._has_covered_arc():
            return 0
        return size if self._is_acyclic() else 0

    def _has_covered_arc(self) -> bool:
        """Whether a DAG has an equivalent one; see `covered_parent`."""
        for v in range(self.n):
            rest = parents = self._parents(v)
            while rest:
                if self._parents(_lowest(rest)) == parents ^ (rest & -rest):
                    return True
                rest &= rest - 1
        return False

    def _is_acyclic(self) -> bool:
        """Whether the arcs form no cycle.

        It climbs to a vertex with no parent left, removes it, and steps back.
        """
        path = ints(self.n + 1)
        left = 1
        left = (left << self.n) - 1
        one = 1
        while left:
            v = _lowest(left)
            height = 0
            while height >= 0:
                parents = self._parents(v) & left
                if not parents:
                    left ^= one << v
                    v = path[height]
                    height -= 1
                elif height == self.n:
                    return False
                else:
                    height += 1
                    path[height] = v
                    v = _lowest(parents)
        return True

    def close(self) -> bool:
        """Apply Meek's rules in place, if the graph is sparse and has an extension."""
        if self.arcs > 4 * self.n or not self._is_extendable():
            return False
        one = 1
        before = -1
        while before != self.arcs:
            before = self.arcs
            for a in range(self.n):
                rest = self._neighbors(a)
                while rest:
                    b = _lowest(rest)
                    rest &= rest - 1
                    if self._is_forced(a, b):
                        self.sets[b] ^= one << a
                        self.sets[self.n + a] ^= one << b
                        self.arcs -= 1
        return True

    def _is_forced(self, a: int, b: int) -> bool:
        """Whether one of the four rules turns a — b into a → b."""
        apart = ~self._adjacent(b)
        if self._parents(a) & apart or self._children(a) & self._parents(b):
            return True
        rest = self._neighbors(a) & self._parents(b)
        while rest:
            c = _lowest(rest)
            rest &= rest - 1
            if rest & ~self._adjacent(c):
                return True
            if self._parents(c) & self._neighbors(a) & apart:
                return True
        return False

    def _is_extendable(self) -> bool:
        """Remove vertices that can be sinks, as `Peeling` does."""
        one = 1
        left = (one << self.n) - 1
        before = 0
        while left != before:
            rest = before = left
            while rest:
                v = _lowest(rest)
                rest &= rest - 1
                if not self._children(v) & left and self._can_be_sink(v, left):
                    left ^= one << v
        return not left

    def _can_be_sink(self, v: int, left: int) -> bool:
        rest = self._neighbors(v) & left
        while rest:
            unjoined = self._adjacent(v) & left & ~self._adjacent(_lowest(rest))
            if unjoined != rest & -rest:
                return False
            rest &= rest - 1
        return True

    def pdag(self) -> PDAG:
        undirected = self._rows(True, self.arcs)
        return PDAG(undirected, self._rows(False, self.arcs - undirected.size))

    def _rows(self, undirected: bool, room: int) -> Adjacency:
        start = ints(self.n + 1)
        target = ints(room)
        slot = 0
        for v in range(self.n):
            row = self._neighbors(v) if undirected else self._parents(v)
            while row:
                target[slot] = _lowest(row)
                slot += 1
                row &= row - 1
            start[v + 1] = slot
        return adjacency(start, target)
