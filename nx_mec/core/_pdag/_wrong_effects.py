"""The effects that adjusting for some parents gets wrong in a true DAG.

Adjustment fails for y iff a causal walk to y is blocked, or another walk is open
(Henckel, Würtzen and Weichwald, UAI 2024). One search finds all such y.
"""

from __future__ import annotations

from .._base._arrays import ints
from .._base._graph import Adjacency

# The states: the kind of walk from x, and for a non-causal one its last arc.
_CAUSAL_OPEN = 0  # x → … → v, through no adjusted vertex
_CAUSAL_BLOCKED = 1  # x → … → v, through an adjusted vertex
_OPEN_INTO = 2  # non-causal and open, ending … → v
_OPEN_OUT_OF = 3  # non-causal and open, ending … ← v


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
        self._visit(self._children, x, _CAUSAL_OPEN)
        self._visit(self._parents, x, _OPEN_OUT_OF)
        wrong = 0
        while self._height:
            self._height -= 1
            v = self._stack[self._height] >> 2
            way = self._stack[self._height] & 3
            # An adjusted vertex is taken for a parent, on which x has no effect.
            is_adjusted = self._adjusted[v] == self._round
            if way == _CAUSAL_OPEN:
                is_wrong = is_adjusted
                if is_adjusted:
                    self._visit(self._children, v, _CAUSAL_BLOCKED)
                    self._visit(self._parents, v, _OPEN_OUT_OF)  # an open collider
                else:
                    self._visit(self._children, v, _CAUSAL_OPEN)
            elif way == _CAUSAL_BLOCKED:
                is_wrong = True
                self._visit(self._children, v, _CAUSAL_BLOCKED)
            elif way == _OPEN_INTO:
                is_wrong = not is_adjusted
                if is_adjusted:
                    self._visit(self._parents, v, _OPEN_OUT_OF)  # an open collider
                else:
                    self._visit(self._children, v, _OPEN_INTO)
            else:
                is_wrong = not is_adjusted
                if not is_adjusted:
                    self._visit(self._children, v, _OPEN_INTO)
                    self._visit(self._parents, v, _OPEN_OUT_OF)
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
