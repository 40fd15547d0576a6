"""Which subproblems are left after a clique has been picked?

One flower for each other side of each separator next to that clique. In the diamond,
picking abc leaves d, and picking bcd leaves a.
"""

from __future__ import annotations

from .._base._arrays import ints
from .._chordal._clique_forest import CliqueForest


class FlowerWalk:
    """Builds one AMO from the clique that a subclass picks in each flower."""

    def __init__(self, tree: CliqueForest) -> None:
        self.tree = tree
        self._pending = ints(tree.size)
        self._opened_in = ints(tree.separators, -1)
        self._round = 0

    def place(self, number: int) -> int:
        """Append one clique of a flower to the order, and return that clique."""
        raise NotImplementedError

    def walk(self) -> None:
        """Place a clique of each flower that comes up."""
        tree = self.tree
        self._round += 1
        for root in tree.roots:
            self._pending[0] = root
            pending = 1
            while pending:
                pending -= 1
                k = self.place(self._pending[pending])
                # Each separator next to k is now complete, and its flowers on the
                # other sides are independent subproblems.
                s = tree.separator[k]
                if s >= 0 and self._opened_in[s] != self._round:
                    self._pending[pending] = tree.size + s
                    pending = self._open(s, k, pending + 1)
                for slot in range(tree.branches.start[k], tree.branches.start[k + 1]):
                    s = tree.branches.target[slot]
                    if self._opened_in[s] != self._round:
                        pending = self._open(s, k, pending)

    def _open(self, s: int, placed: int, pending: int) -> int:
        self._opened_in[s] = self._round
        children = self.tree.children
        for slot in range(children.start[s], children.start[s + 1]):
            if children.target[slot] != placed:
                self._pending[pending] = children.target[slot]
                pending += 1
        return pending
