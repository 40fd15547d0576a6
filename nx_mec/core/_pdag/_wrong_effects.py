"""The effects that adjusting for some parents gets wrong in a true DAG.

Adjustment fails for y iff a causal walk to y is blocked, or another walk is open
(Henckel, Würtzen and Weichwald, UAI 2024). One search finds all such y.
"""

from __future__ import annotations

from .._base._arrays import ints
from .._base._graph import Adjacency

# How a walk arrives at a vertex.
_CAUSAL = 0
_BLOCKED = 1
_DOWN = 2
_UP = 3


class WrongEffectCounter:
    """The scratch space for many searches in one DAG."""

    def __init__(self, parents: Adjacency) -> None:
        self._parents = parents
        self._children = parents.transpose()
        # Each holds the round in which it last was true, so nothing needs clearing.
        self._round = 0
        self._seen = ints(4 * parents.n)
        self._adjusted = ints(parents.n)
        self._wrong = ints(parents.n)
        self._stack = ints(4 * parents.n)
        self._height = 0

    def count(self, x: int, adjusted: list[int]) -> int:
        """How many effects of x are wrong if its parents are taken to be `adjusted`."""
        self._round += 1
        self._height = 0
        for v in adjusted:
            self._adjusted[v] = self._round
        for way in range(4):
            self._seen[4 * x + way] = self._round
        self._visit(self._children, x, _CAUSAL)
        self._visit(self._parents, x, _UP)
        wrong = 0
        while self._height:
            self._height -= 1
            v = self._stack[self._height] >> 2
            way = self._stack[self._height] & 3
            if self._adjusted[v] == self._round:
                # A parent is said to have no effect from x.
                is_wrong = way <= _BLOCKED
                if way <= _BLOCKED:
                    self._visit(self._children, v, _BLOCKED)
                if way in (_CAUSAL, _DOWN):
                    self._visit(self._parents, v, _UP)
            else:
                is_wrong = way != _CAUSAL
                self._visit(self._children, v, min(way, _DOWN))
                if way == _UP:
                    self._visit(self._parents, v, _UP)
            if is_wrong and self._wrong[v] != self._round:
                self._wrong[v] = self._round
                wrong += 1
        return wrong

    def _visit(self, neighbors: Adjacency, v: int, way: int) -> None:
        for slot in range(neighbors.start[v], neighbors.start[v + 1]):
            state = 4 * neighbors.target[slot] + way
            if self._seen[state] != self._round:
                self._seen[state] = self._round
                self._stack[self._height] = state
                self._height += 1
