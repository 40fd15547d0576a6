"""How much of the total each term of each flower accounts for.

Expanding the count gives a signed sum over sequences of picks, a pick being a
clique or separator that follows the base of a flower. The *mass* of a pick is the
sum over the sequences that contain it. The total is a product of ratios, so the
masses are its logarithmic derivatives, and one pass against the order of solving
finds them all.
"""

from __future__ import annotations

from ._arithmetic import Number
from ._clique_tree import Flower
from ._counting import Counts
from ._interrupts import checkpoint


class Shares:
    """Steps `flower` through all flowers, from small bases to large ones.

    Parameters
    ----------
    totals
        The mass of each component, as exact numbers or as wide floats.

    Attributes
    ----------
    share
        The mass of each flower; final once the flower has been reached.
    whole, shared
        The mass of each clique of the current flower, and of its separator.
    """

    def __init__(self, counts: Counts, totals: list[Number]) -> None:
        self.counts = counts
        tree = self.counts.tree
        self.flower = Flower(tree)
        self.whole: list[Number] = []
        self.shared: list[Number] = []
        self.share: list[Number] = [0] * (tree.size + tree.separators)
        for root, total in zip(tree.roots, totals, strict=True):
            self.share[root] = total
        for k in range(tree.size):
            if tree.parent[k] >= 0:
                self.share[k] = self.share[tree.parent[k]]
        self._pending = []
        for s in range(tree.separators):
            self._pending += [tree.size + s, *tree.children.row(s)]
        self._pending += tree.roots

    def advance(self) -> bool:
        if not self._pending:
            return False
        checkpoint()
        counts = self.counts
        tree = counts.tree
        flower = self.flower
        number = self._pending.pop()
        counts.open(flower, number)

        weights = [self.share[number] / counts.ratio[number]]
        self.whole = [weights[0] * flower.whole[0]]
        self.shared = [0]
        for i in range(1, flower.size):
            k = flower.clique[i]
            weight = weights[flower.parent[i]] * counts.step[k]
            weights.append(weight)
            self.whole.append(weight * flower.whole[i])
            self.shared.append(-weight * (counts.ratio[k] * flower.shared[i]))

        # The terms from a clique down hold the ratio above its separator as a
        # factor, and the clique's own ratio as a divisor.
        below = self.whole[:]
        for i in range(flower.size - 1, 0, -1):
            k = flower.clique[i]
            with_separator = below[i] + self.shared[i]
            self.share[k] -= below[i]
            self.share[tree.size + tree.separator[k]] += with_separator
            below[flower.parent[i]] += with_separator
        return True
