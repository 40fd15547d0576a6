"""Count topological orders by dynamic programming over down-sets.

A state is what is left once a down-set has been removed. The share of its orders that
obey the arcs is the sum, over its minimal elements, of that share of the rest, divided
by its size. The rest is split into connected parts, whose shares multiply, and only
those are stored (Kangas, Hankala, Niinimäki and Koivisto, "Counting Linear Extensions
of Sparse Posets", IJCAI 2016).
"""

from __future__ import annotations

import sys
from array import array
from collections.abc import Callable

from .._base._arrays import ints
from .._base._errors import too_many_orders
from .._base._interrupts import checkpoint
from ._moves import Moves
from ._residues import Residues, primes_needed

# The powers of two in a word differ modulo 67.
_POWERS = [pow(2, bit, 67) for bit in range(66)]
_EXPONENT = array("i", [0, *map(_POWERS.index, range(1, 67))])
_ONES = array("i", [k.bit_count() for k in range(2048)])

# The sets in a frame: its state, the minimal elements not yet removed from it, and
# what is still to be split after the current removal.
_STATE = 0
_UNTRIED = 1
_REST = 2

# A state takes about as much memory as this many residues on the stack.
_RESIDUES_PER_STATE = 8
# Once this part of the budget is spent, looking ahead costs little in comparison.
_TRIAL = 64
# An entry of `Moves.code`, with its room to grow and its share of the lists of `Leads`.
_BYTES_PER_CODE = 10
# Words and residues handled between two chances for Ctrl-C.
_WORK_PER_CHECKPOINT = 1 << 22


def _words(masks: list[int], width: int) -> array[int]:
    words = array("Q", b"".join([m.to_bytes(8 * width, "little") for m in masks]))
    if sys.byteorder == "big":
        words.byteswap()
    return words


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
    foresee
        From a number of states to at most as many as all elements will need.
    """

    def __init__(
        self,
        cones: list[int],
        twins: list[int],
        max_states: int,
        foresee: Callable[[int], int],
    ) -> None:
        n = len(cones)
        self._n = n
        self._width = (n + 63) >> 6
        self._max_states = min(max_states, sys.maxsize)
        self._foresee = foresee
        self._allowed = self._max_states // _TRIAL
        self._stack_states = n * primes_needed(n) // _RESIDUES_PER_STATE
        self._check_budget(self._stack_states)
        self._cones = _words(cones, self._width)
        self._twins = array("i", twins)
        self._frames = array("Q", [0]) * (3 * (n + 1) * self._width)
        # A hash table with open addressing. A slot is a set and then the index of its
        # share plus one, which is 0 while the slot is free.
        self._slots = 16
        self._table = array("Q", [0]) * (self._slots * (self._width + 1))
        self._shares = Residues(n)

    def states(self) -> int:
        """The memory in use: a state counts once for every 64 elements."""
        return self._stack_states + self._shares.size * self._width

    def _check_budget(self, states: int) -> None:
        if states > self._allowed:
            room = (self._max_states - self._stack_states) // self._width
            if states > self._max_states or self._foresee(room + 1) > room:
                raise too_many_orders(self._n, self._max_states)
            self._allowed = self._max_states

    def count(self, state: int) -> int:
        """The orders of a connected up-set that holds the last of any twins."""
        words = _words([state], self._width)
        for i in range(self._width):
            self._frames[i] = words[i]
        index = self._index(0)
        return self._shares.orders(self._solve() if index < 0 else index, self._size(0))

    def moves(self, most_bytes: int) -> Moves | None:
        """The moves between the solved states, once all parts are counted.

        The result is None if they and `Leads` would take too many bytes.
        """
        n, width, length = self._n, self._width, self._shares.length
        root = n + self._shares.size
        most_bytes -= root * (24 * length + 8 * width + 24) + 8 * n * n * length
        if most_bytes < 0:
            return None
        moves = Moves(n, root + 1, length)
        for slot in range(self._slots):
            begin = slot * (width + 1)
            index = self._table[begin + width]
            if index:
                state = n + index - 1
                for i in range(width):
                    moves.members[state * width + i] = self._table[begin + i]
                for i in range(length):
                    moves.shares[state * length + i] = self._shares.residue(
                        index - 1, i
                    )
        for state in range(n, root):
            if not state & 1023:
                checkpoint()
            for i in range(width):
                self._frames[i] = moves.members[state * width + i]
            moves.size[state] = self._enter(0)
            removed = self._remove_next(0)
            while removed >= 0:
                self._add_move(moves, removed)
                removed = self._remove_next(0)
            moves.start[state + 1] = moves.used
            # Judging by the states so far saves most of the work that is in vain.
            expected = moves.used * root // max(state, root >> 4)
            if expected * _BYTES_PER_CODE > most_bytes or expected >> 30:
                return None
        everything = _words([int("1" * n, 2)], width)
        for i in range(width):
            self._frames[self._at(0, _REST) + i] = everything[i]
        self._add_move(moves, n)
        moves.start[root + 1] = moves.used
        return moves

    def _add_move(self, moves: Moves, removed: int) -> None:
        """Add the move that leaves the rest of frame 0."""
        at = moves.used
        moves.add(removed)
        moves.add(0)
        part = self._at(1, _STATE)
        while self._lowest(self._at(0, _REST)) >= 0:
            self._split_off(0)
            is_single = self._size(part) == 1
            moves.add(self._lowest(part) if is_single else self._n + self._index(part))
            moves.code[at + 1] += 1

    def _at(self, depth: int, which: int) -> int:
        return (3 * depth + which) * self._width

    def _solve(self) -> int:
        """Solve the state in frame 0, with a stack of frames in place of recursion."""
        # For each frame the size of its state, and of its rest.
        sizes = ints(self._n + 1)
        left = ints(self._n + 1)
        depth = 0
        sizes[0] = self._enter(0)
        work = 0
        while True:
            work += left[depth] * self._width + self._shares.length
            if work > _WORK_PER_CHECKPOINT:
                work = 0
                checkpoint()
            if left[depth]:
                self._split_off(depth)
                part = self._at(depth + 1, _STATE)
                size = self._size(part)
                left[depth] -= size
                if size > 1:
                    index = self._index(part)
                    if index >= 0:
                        self._shares.multiply(depth, index)
                    else:
                        depth += 1
                        sizes[depth] = self._enter(depth)
                continue
            removed = self._remove_next(depth)
            self._shares.next_term(depth, self._twins[removed] if removed >= 0 else 0)
            if removed >= 0:
                left[depth] = sizes[depth] - 1
                continue
            index = self._store(depth, sizes[depth])
            if depth == 0:
                return index
            depth -= 1
            self._shares.multiply(depth, index)

    def _enter(self, depth: int) -> int:
        """Start on the state of a frame, and return its size."""
        self._shares.begin(depth)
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
        """The start of the slot that holds a set, or else of the free one for it."""
        width = self._width
        mixed = 0
        for i in range(width):
            word = self._frames[at + i]
            # Cython would take a literal of 32 bits for a Python integer.
            mixed = (mixed % 1779033703 + word % 1779033703) * 1327217885
        slot = mixed >> 20
        while True:
            slot &= self._slots - 1
            begin = slot * (width + 1)
            differences = 0
            for i in range(width):
                differences |= self._table[begin + i] ^ self._frames[at + i]
            if not (differences and self._table[begin + width]):
                return begin
            slot += 1

    def _index(self, at: int) -> int:
        """The index of a set's share, or −1 if it is not solved yet."""
        index = self._table[self._find(at) + self._width]
        return index - 1

    def _store(self, depth: int, size: int) -> int:
        self._check_budget(self.states() + self._width)
        if 2 * self._shares.size >= self._slots:
            self._grow()
        index = self._shares.finish(depth, size)
        self._put(self._at(depth, _STATE), index)
        return index

    def _put(self, at: int, index: int) -> None:
        begin = self._find(at)
        for i in range(self._width):
            self._table[begin + i] = self._frames[at + i]
        self._table[begin + self._width] = index + 1

    def _grow(self) -> None:
        old = self._table
        self._table = array("Q", [0]) * (2 * len(old))
        self._slots *= 2
        # No state is deep enough to use the last frame.
        spare = self._at(self._n, _STATE)
        for slot in range(self._slots >> 1):
            if not slot & 65535:
                checkpoint()
            begin = slot * (self._width + 1)
            if old[begin + self._width]:
                for i in range(self._width):
                    self._frames[spare + i] = old[begin + i]
                self._put(spare, old[begin + self._width] - 1)
