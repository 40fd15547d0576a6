"""The AMO with the highest sum of scores: Clique-Picking with max and +.

A maximum cannot overcount, so there are no terms for the separators.
"""

from __future__ import annotations

from .._base._arithmetic import Number
from .._base._arrays import as_list
from .._chordal._clique_forest import CliqueForest, Flower
from .._pdag._descendants import Vertices
from ._walk import FlowerWalk

# For each set of parents, the exact score of each vertex that can have them.
Gains = dict[Vertices, dict[int, Number]]


class BestOrder(FlowerWalk):
    """Solves a connected graph, where only the parent sets in `gains` are allowed.

    Attributes
    ----------
    order, value
        An order of the best AMO, and its sum.
    """

    def __init__(self, tree: CliqueForest, gains: Gains) -> None:
        super().__init__(tree)
        self._gains = gains
        # Differences need a finite value for what is not allowed.
        self._barred = -1 - 2 * sum(
            abs(g) for row in gains.values() for g in row.values()
        )
        self._flower = Flower(tree)
        self._step: list[Number] = [0] * tree.size
        self._picks: dict[int, tuple[int, tuple[int, ...]]] = {}
        self.value = 0
        for s in range(tree.separators):
            above = self._solve(tree.size + s)
            for k in tree.children.row(s):
                below = self._solve(k)
                self._step[k] = above - below
                self.value += below
        self.value += self._solve(0)
        self.order: list[int] = []
        self.walk()

    def _solve(self, number: int) -> Number:
        """The best sum in a flower, less the best after its first clique."""
        flower = self._flower
        flower.open(number)
        base = frozenset(flower.base())
        parent = as_list(flower.parent, 0, flower.size)
        rests: list[Number] = []
        best = None
        for i, k in enumerate(as_list(flower.clique, 0, flower.size)):
            rests.append(rests[parent[i]] + self._step[k] if i else 0)
            value, order = self._best_inside(base, self.tree.members.row(k))
            if best is None or value + rests[i] > best:
                best = value + rests[i]
                self._picks[number] = k, order
        return best

    def _best_inside(
        self, base: Vertices, clique: list[int]
    ) -> tuple[Number, tuple[int, ...]]:
        """The best order of a clique after its base, by a pass over its subsets."""
        free = [v for v in clique if v not in base]
        layer: dict[Vertices, tuple[Number, tuple[int, ...]]] = {base: (0, ())}
        for _ in free:
            previous, layer = layer, {}
            for placed, (value, order) in previous.items():
                gains = self._gains.get(placed, {})
                for v in free:
                    if v in gains:
                        total, larger = value + gains[v], placed | {v}
                        if larger not in layer or total > layer[larger][0]:
                            layer[larger] = total, (*order, v)
        return next(iter(layer.values()), (self._barred, ()))

    def place(self, number: int) -> int:
        k, order = self._picks[number]
        self.order += order
        return k
