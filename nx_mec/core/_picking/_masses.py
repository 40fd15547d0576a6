"""What share of the count comes from each clique and separator?

Probabilities are sums of these shares. A *pick* is a clique or separator that is placed
next in a flower. Written out, the count is a sum over sequences of picks, in which
separators are negative. The *mass* of a pick is the sum over the sequences with it.

In the diamond the first picks abc, bcd and bc have the masses 0.6, 0.6 and −0.2. The
pick of a after the base bc follows the last two, so its mass is 0.4.

The count is a product of ratios, so the masses are its logarithmic derivatives. One
pass, in the reverse order of counting, finds them all.
"""

from __future__ import annotations

from .._base._arithmetic import Number
from .._base._interrupts import checkpoint
from .._chordal._clique_forest import Flower
from ._counting import Counts


class Masses:
    """Steps `flower` through all flowers, from small bases to large ones.

    Parameters
    ----------
    totals
        The mass of each component, as mpq or as wide floats.

    Attributes
    ----------
    of_flower
        The mass of each flower; final once the flower has been reached.
    of_clique, of_separator
        The mass of each clique of the current flower, and of its separator.
    """

    def __init__(self, counts: Counts, totals: list[Number]) -> None:
        self.counts = counts
        tree = self.counts.tree
        self.flower = Flower(tree)
        self.of_clique: list[Number] = []
        self.of_separator: list[Number] = []
        self.of_flower: list[Number] = [0] * (tree.size + tree.separators)
        for root, total in zip(tree.roots, totals, strict=True):
            self.of_flower[root] = total
        for k in range(tree.size):
            if tree.parent[k] >= 0:
                self.of_flower[k] = self.of_flower[tree.parent[k]]
        self._pending = []
        for s in range(tree.separators):
            self._pending += [tree.size + s, *tree.children.row(s)]
        self._pending += tree.roots

    def advance(self) -> bool:
        """Move to the next flower, if there is one."""
        if not self._pending:
            return False
        checkpoint()
        counts = self.counts
        tree = counts.tree
        flower = self.flower
        number = self._pending.pop()
        flower.open(number)
        clique_orders, separator_orders = counts.orders(flower)

        ratio, step = counts.ratio, counts.step
        weights = [self.of_flower[number] / ratio[number]]
        self.of_clique = [weights[0] * clique_orders[0]]
        self.of_separator = [0]
        for i in range(1, flower.size):
            k = flower.clique[i]
            weight = weights[flower.parent[i]] * step[k]
            weights.append(weight)
            self.of_clique.append(weight * clique_orders[i])
            self.of_separator.append(-weight * (ratio[k] * separator_orders[i]))

        # The terms from a clique down hold the ratio above its separator as a
        # factor, and the clique's own ratio as a divisor.
        below = self.of_clique[:]
        for i in range(flower.size - 1, 0, -1):
            k = flower.clique[i]
            with_separator = below[i] + self.of_separator[i]
            self.of_flower[k] -= below[i]
            self.of_flower[tree.size + tree.separator[k]] += with_separator
            below[flower.parent[i]] += with_separator
        return True
