"""The steps between the solved states of `DownSets`, kept for many passes."""

from __future__ import annotations

from array import array

from .._base._arrays import ints


class Moves:
    """The moves between states. Each removes a minimal element, and leaves parts.

    States 0 to n − 1 are the single elements, and each state comes after its parts.
    The last is the *root*, whose one move removes the extra element n and leaves all.

    Attributes
    ----------
    code, start
        The moves of state s fill ``code[start[s]:start[s + 1]]``. Each is its element,
        its number of parts, and those parts.
    members, size, shares
        For each state its bit set, its number of elements, and the residues of the
        share of its orders that obey the arcs.
    """

    def __init__(self, n: int, states: int, length: int) -> None:
        self.n = n
        self.root = states - 1
        self.width = (n + 63) >> 6
        self.used = 0
        self.code = ints(4 * states)
        self.start = ints(states + 1)
        self.size = ints(states, 1)
        self.members = array("Q", [0]) * (states * self.width)
        self.shares = array("I", [1]) * (states * length)
        self._add_single_elements()

    def _add_single_elements(self) -> None:
        for v in range(self.n):
            bit = 1
            bit <<= v & 63
            self.members[v * self.width + (v >> 6)] = bit
            self.add(v)
            self.add(0)
            self.start[v + 1] = self.used

    def add(self, value: int) -> None:
        if self.used == len(self.code):
            longer = ints(self.used + (self.used >> 1))
            longer[: self.used] = self.code
            self.code = longer
        self.code[self.used] = value
        self.used += 1

    def holds(self, state: int, v: int) -> bool:
        return (self.members[state * self.width + (v >> 6)] >> (v & 63)) & 1 == 1

    def outranks(self, state: int, other: int) -> bool:
        """Whether a part ranks higher, by size and then by number.

        Single elements outrank nothing.
        """
        if self.size[state] != self.size[other]:
            return self.size[state] > self.size[other]
        return state > other and state >= self.n
