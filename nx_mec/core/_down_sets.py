"""Count topological orders by dynamic programming over down-sets.

A state is what is left once a down-set has been removed. Its orders are the sum,
over its minimal elements, of the orders of the rest; the rest is split into
connected parts, and only those are stored (Kangas, Hankala, Niinimäki and
Koivisto, "Counting Linear Extensions of Sparse Posets", IJCAI 2016).
"""

from __future__ import annotations

from array import array
from math import comb

from ._errors import over_budget
from ._graph import ints
from ._interrupts import checkpoint

# The powers of two in a word differ modulo 67.
_POWERS = [pow(2, bit, 67) for bit in range(66)]
_EXPONENT = array("i", [0, *map(_POWERS.index, range(1, 67))])
_ONES = array("i", [k.bit_count() for k in range(2048)])

# The sets in a frame: its state, the minimal elements not yet removed from it, and
# what is still to be split after the current removal.
_STATE = 0
_UNTRIED = 1
_REST = 2


def _words(masks: list[int], width: int) -> array[int]:
    full = 0xFFFFFFFFFFFFFFFF
    return array("Q", [m >> 64 * i & full for m in masks for i in range(width)])


class DownSets:
    """The table of solved states of one poset, as bit sets of any width.

    Parameters
    ----------
    cones
        For each element the bit set of itself and everything above it. Elements
        are numbered in a topological order.
    twins
        For each element, how many elements from it on have the same relations.
        Twins are interchangeable, so only the first is ever removed.
    """

    def __init__(self, cones: list[int], twins: list[int], max_states: int) -> None:
        n = len(cones)
        self._n = n
        self._width = (n + 63) >> 6
        self._max_states = max_states
        self._cones = _words(cones, self._width)
        self._twins = array("i", twins)
        self._binomials: dict[int, int] = {}
        self._frames = array("Q", [0]) * (3 * (n + 1) * self._width)
        # A hash table with open addressing; a free slot has the empty set as its key.
        self._keys = array("Q", [0]) * (16 * self._width)
        self._counts = [0] * 16
        self._stored = 0

    def states(self) -> int:
        """The memory in use: a state counts once for every 64 elements."""
        return self._stored * self._width

    def count(self, state: int) -> int:
        """The orders of a connected up-set that holds the last of any twins."""
        words = _words([state], self._width)
        for i in range(self._width):
            self._frames[i] = words[i]
        return self._counts[self._find(0)] or self._solve()

    def _at(self, depth: int, which: int) -> int:
        return (3 * depth + which) * self._width

    def _solve(self) -> int:
        """Solve the state in frame 0, with a stack of frames in place of recursion."""
        # For each frame: the sum so far, the current term, the size of the state,
        # and the size of its rest.
        totals = [0] * (self._n + 1)
        terms = [0] * (self._n + 1)
        sizes = ints(self._n + 1)
        left = ints(self._n + 1)
        depth = 0
        sizes[0] = self._enter(0)
        while True:
            if left[depth]:
                self._split_off(depth)
                part = self._at(depth + 1, _STATE)
                size = self._size(part)
                count = 1 if size < 3 else self._counts[self._find(part)]
                if count == 0:
                    depth += 1
                    sizes[depth] = self._enter(depth)
                    totals[depth] = terms[depth] = 0
                    continue
            else:
                totals[depth] += terms[depth]
                removed = self._remove_next(depth)
                if removed >= 0:
                    terms[depth] = self._twins[removed] if sizes[depth] > 1 else 1
                    left[depth] = sizes[depth] - 1
                    continue
                size, count = sizes[depth], totals[depth]
                self._store(self._at(depth, _STATE), count)
                if depth == 0:
                    return count
                depth -= 1
            # Interleave this part with the parts still to come.
            if size > 2:
                term = terms[depth]
                terms[depth] = count if term == 1 else term * count
            if size < left[depth]:
                terms[depth] *= self._binomial(left[depth], size)
            left[depth] -= size

    def _binomial(self, n: int, k: int) -> int:
        if k == 1 or k == n - 1:
            return n
        key = n * self._n + k
        if key not in self._binomials:
            self._binomials[key] = comb(n, k)
        return self._binomials[key]

    def _enter(self, depth: int) -> int:
        """Start on the state of a frame, and return its size."""
        state = self._at(depth, _STATE)
        for i in range(self._width):
            self._frames[self._at(depth, _UNTRIED) + i] = self._frames[state + i]
        return self._size(state)

    def _size(self, at: int) -> int:
        size = 0
        for i in range(self._width):
            word = self._frames[at + i]
            while word:
                size += _ONES[word & 2047]
                word >>= 11
        return size

    def _lowest(self, at: int) -> int:
        """The first element of a set, which is a minimal one; −1 if it is empty."""
        for i in range(self._width):
            word = self._frames[at + i]
            if word:
                return 64 * i + _EXPONENT[(word & ~(word - 1)) % 67]
        return -1

    def _clear(self, at: int, element: int) -> None:
        bit = 1
        bit <<= element & 63
        self._frames[at + (element >> 6)] &= ~bit

    def _remove_next(self, depth: int) -> int:
        """Make the rest the state less its next minimal element, and return that."""
        untried = self._at(depth, _UNTRIED)
        element = self._lowest(untried)
        if element < 0:
            return -1
        rest = self._at(depth, _REST)
        for i in range(self._width):
            self._frames[untried + i] &= ~self._cones[element * self._width + i]
            self._frames[rest + i] = self._frames[self._at(depth, _STATE) + i]
        for twin in range(element + 1, element + self._twins[element]):
            self._clear(untried, twin)
        self._clear(rest, element)
        return element

    def _split_off(self, depth: int) -> None:
        """Move a connected part of the rest into the next frame's state."""
        width = self._width
        rest = self._at(depth, _REST)
        part = self._at(depth + 1, _STATE)
        unseen = self._at(depth + 1, _UNTRIED)
        cone = self._lowest(rest) * width
        for i in range(width):
            self._frames[part + i] = self._cones[cone + i] & self._frames[rest + i]
        # A part is a union of overlapping cones of minimal elements.
        grown = True
        while grown:
            grown = False
            for i in range(width):
                self._frames[rest + i] &= ~self._frames[part + i]
                self._frames[unseen + i] = self._frames[rest + i]
            element = self._lowest(unseen)
            while element >= 0:
                cone = element * width
                touches = False
                for i in range(width):
                    self._frames[unseen + i] &= ~self._cones[cone + i]
                    if self._cones[cone + i] & self._frames[part + i]:
                        touches = True
                if touches:
                    grown = True
                    for i in range(width):
                        self._frames[part + i] |= (
                            self._cones[cone + i] & self._frames[rest + i]
                        )
                element = self._lowest(unseen)

    def _find(self, at: int) -> int:
        """The slot that holds a set, or else the free one where it belongs."""
        width = self._width
        mixed = 0
        for i in range(width):
            mixed = (
                mixed % 1779033703 + self._frames[at + i] % 1779033703
            ) * 2654435761
        last = len(self._counts) - 1
        slot = mixed >> 20 & last
        while True:
            occupied = differences = 0
            for i in range(width):
                occupied |= self._keys[slot * width + i]
                differences |= self._keys[slot * width + i] ^ self._frames[at + i]
            if not (occupied and differences):
                return slot
            slot = (slot + 1) & last

    def _store(self, at: int, count: int) -> None:
        if self.states() + self._width > self._max_states:
            work = "Counting the orders of {nodes}"
            raise over_budget(range(self._n), work, self._max_states)
        if not self._stored & (1023 if self._width == 1 else 15):
            checkpoint()
        if 2 * self._stored == len(self._counts):
            self._grow()
        self._put(at, count)
        self._stored += 1

    def _put(self, at: int, count: int) -> None:
        slot = self._find(at)
        for i in range(self._width):
            self._keys[slot * self._width + i] = self._frames[at + i]
        self._counts[slot] = count

    def _grow(self) -> None:
        keys, counts = self._keys, self._counts
        wider = array("Q", [0]) * (2 * len(keys))
        self._counts = [0] * (2 * len(counts))
        self._keys = wider
        # No state is deep enough to use the last frame.
        spare = self._at(self._n, _STATE)
        for slot in range(len(counts)):
            if not slot & 65535:
                checkpoint()
            if counts[slot]:
                for i in range(self._width):
                    self._frames[spare + i] = keys[slot * self._width + i]
                self._put(spare, counts[slot])
