"""What does each vertex get, if numbers are added to many overlapping sets?

The numbers have very many digits, so additions should be few. Adding x to {a, b, c} and
then y to {b, c} takes one: b and c share the sum x + y, and a keeps x.
"""

from __future__ import annotations

from .._base._arithmetic import Number
from .._base._arrays import Ints, ints


class VertexSums:
    """A sum for each vertex. Those in the same sets are of a *kind*, and share one."""

    def __init__(self, n: int) -> None:
        self._kind = ints(n)
        self._sums: list[Number] = [0]
        # For each kind, the kind that its members in the current set become.
        self._successor = ints(16)
        # A vertex that was last touched in an earlier round is of kind 0.
        self._round = 0
        self._touched_in = ints(n)

    def clear(self) -> None:
        self._round += 1
        self._sums = [0]
        self._successor[0] = 0

    def add(self, vertices: Ints, begin: int, end: int, mass: Number) -> None:
        """Add `mass` to each of ``vertices[begin:end]``."""
        first_new = len(self._sums)
        if first_new + end - begin > len(self._successor):
            self._successor = ints(2 * (first_new + end - begin))
        for slot in range(begin, end):
            v = vertices[slot]
            kind = self._kind_of(v)
            if self._successor[kind] < first_new:
                self._successor[kind] = len(self._sums)
                self._successor[len(self._sums)] = 0
                self._sums.append(self._sums[kind] + mass if kind else mass)
            self._kind[v] = self._successor[kind]
            self._touched_in[v] = self._round

    def of(self, v: int) -> Number:
        return self._sums[self._kind_of(v)]

    def _kind_of(self, v: int) -> int:
        return self._kind[v] if self._touched_in[v] == self._round else 0
