"""The families that a search has scored. A family is a vertex with its parents."""

from __future__ import annotations

import math
from array import array
from collections.abc import Callable
from typing import TYPE_CHECKING

from .._base._arrays import COMPILED, ints

if TYPE_CHECKING or not COMPILED:
    from .._base._interrupts import INTERPRETED as gil
else:
    from cython import gil

# In `rules`, at v * n + u, what is known of the arc u -> v. Otherwise it has 0.
FORBIDDEN = 1
REQUIRED = 2
# Past this, a search forgets the families that it does not use.
_BYTES_KEPT = 100_000_000


class Families:
    """Numbers each family that it is asked for, and keeps its score and its merits.

    The *merit* of a vertex u is positive if adding u to the parents, or dropping it
    from them, improves the score. The more it does, the higher the merit. It is −1
    for a change that is ruled out, and else above that.

    This class calls ``score(v, parents)``, which may be minus infinity, for each merit
    when that is first needed. Vertex v gets no more than ``most[v]`` parents.

    Attributes
    ----------
    determined
        The vertices of the first family that was ruled out as an exact fit, if a
        subclass knows of one. The child is first.
    """

    scores: array[float]
    _merits: array[float]
    _keys: array[int]

    def __init__(
        self,
        rules: bytes,
        most: list[int],
        score: Callable[[int, tuple[int, ...]], float] | None,
    ) -> None:
        self.n = len(most)
        self.rules = memoryview(rules).cast("b")
        self.determined: list[int] = []
        self._score = score
        self._most = array("i", most)
        # A key holds the vertex, the number of its parents, and those in order.
        self._width = 2 + max(most)
        self._key = ints(self._width)
        self.room = max(_BYTES_KEPT // (4 * (self.n + self._width) + 24), 4 * self.n)
        self.count = self._capacity = 0
        self._make_room()

    def _make_room(self) -> int:
        used, n, width = self.count, self.n, self._width
        wanted = max(4 * used, 64 * n)
        self._capacity = min(wanted, max(self.room, used) + self.room // 4)
        keys = ints(self._capacity * width)
        scores = array("d", [0]) * self._capacity
        merits = array("f", [0]) * (self._capacity * n)
        for i in range(used * width):
            keys[i] = self._keys[i]
        for i in range(used):
            scores[i] = self.scores[i]
        for i in range(used * n):
            merits[i] = self._merits[i]
        self._keys, self.scores, self._merits = keys, scores, merits
        self._table = ints(2 << int(self._capacity).bit_length(), -1)
        wanted_key = self._key
        for family in range(used):
            self._key = keys[family * width : (family + 1) * width]
            self._table[self._slot()] = family
        self._key = wanted_key
        return 0

    def forget(self) -> None:
        """Free all numbers of families."""
        self.count = 0
        self._table = ints(len(self._table), -1)

    def of(self, v: int, parents: list[int]) -> int:
        """The number of a family, whose parents are sorted."""
        self._key[0], self._key[1] = v, len(parents)
        for i in range(len(parents)):
            self._key[2 + i] = parents[i]
        return self._find()

    def parents(self, family: int) -> list[int]:
        return [self.parent(family, i) for i in range(self.size(family))]

    def size(self, family: int) -> int:
        return self._keys[family * self._width + 1]

    def parent(self, family: int, i: int) -> int:
        return self._keys[family * self._width + 2 + i]

    def toggled(self, family: int, u: int) -> int:
        """The family that has u as a parent just if this one does not."""
        end = 2
        is_done = False
        for i in range(self.size(family)):
            parent = self.parent(family, i)
            if parent > u and not is_done:
                self._key[end] = u
                end += 1
            if parent != u:
                self._key[end] = parent
                end += 1
            is_done = parent >= u
        if not is_done:
            self._key[end] = u
            end += 1
        self._key[0] = self._keys[family * self._width]
        self._key[1] = end - 2
        return self._find()

    def _slot(self) -> int:
        """The slot of the hash table where the family in `_key` is or would be."""
        length = 2 + self._key[1]
        code = 0
        for i in range(length):
            code = (((code ^ (code >> 15)) + self._key[i]) * 1540483477) & 0x7FFFFFFF
        mask = len(self._table) - 1
        slot = (code ^ (code >> 13)) & mask
        while self._table[slot] >= 0:
            begin = self._table[slot] * self._width
            same = 0
            while same < length and self._keys[begin + same] == self._key[same]:
                same += 1
            if same == length:
                break
            slot = (slot + 1) & mask
        return slot

    def _find(self) -> int:
        """The number of the family in `_key`, which is scored if it is new."""
        if self.count == self._capacity:
            with gil:
                self._make_room()
        slot = self._slot()
        if self._table[slot] >= 0:
            return self._table[slot]
        family, n, v, size = self.count, self.n, self._key[0], self._key[1]
        for i in range(2 + size):
            self._keys[family * self._width + i] = self._key[i]
        self._evaluate(family)
        # A parent may go unless it is required, and another may come if it is free.
        is_full = size >= self._most[v]
        next_parent = 0
        for u in range(n):
            if next_parent < size and self._key[2 + next_parent] == u:
                next_parent += 1
            elif is_full or u == v:
                self._merits[family * n + u] = -1
            if self.rules[v * n + u]:
                self._merits[family * n + u] = -1
        self._table[slot] = family
        self.count += 1
        return family

    def merit(self, family: int, u: int) -> float:
        # NaN stands for one that is not known yet.
        if self._merits[family * self.n + u] != self._merits[family * self.n + u]:
            with gil:
                self._ask_merit(family, u)
        return self._merits[family * self.n + u]

    def _evaluate(self, family: int) -> int:
        """Fill in the score and the merits of a new family."""
        with gil:
            self._ask_score(family)
        return 0

    def _ask_score(self, family: int) -> int:
        assert self._score is not None
        v = self._keys[family * self._width]
        self.scores[family] = self._score(v, tuple(self.parents(family)))
        for u in range(self.n):
            self._merits[family * self.n + u] = math.nan
        return 0

    def _ask_merit(self, family: int, u: int) -> int:
        assert self._score is not None
        v, parents = self._keys[family * self._width], {*self.parents(family)} ^ {u}
        gain = self._score(v, tuple(sorted(parents))) - self.scores[family]
        self._merits[family * self.n + u] = gain if gain > 1e-7 else -0.5
        return 0
