"""How many AMOs agree with some known arcs?

The sum is that of `_counting`, but a clique has only the orders that obey the arcs, and
cannot come first if it has a known parent outside. In the diamond with a → b, that
leaves 3 orders of abc, and none of bcd or bc: 3 AMOs.
"""

from __future__ import annotations

from .._base._arithmetic import ZERO, Number, times
from .._base._arrays import ints
from .._chordal._clique_forest import CliqueForest, Flower
from .._orders._known_arcs import KnownArcs
from ._counting import Counts


class KnownCounts(Counts):
    """The solved flowers, with the orders that obey known arcs for factorials.

    Knowledge can leave a flower without any AMO, and ratios cannot divide by zero.
    So such a flower counts as an infinitesimal ε. `_power` is the exponent of ε in
    each ratio, and a term with any ε left in it is dropped.
    """

    def __init__(self, tree: CliqueForest, knowledge: KnownArcs) -> None:
        self.knowledge = knowledge
        self._power = ints(tree.size + tree.separators)
        Counts.__init__(self, tree)

    def _first_power(self, flower: Flower) -> int:
        """The exponent of ε in g of the flower's first clique."""
        power = 0
        for i in range(1, flower.size):
            power += self._power[flower.clique[i]]
        return power

    def orders(self, flower: Flower) -> tuple[list[Number], list[Number]]:
        tree = self.tree
        clique_orders = [ZERO] * flower.size
        separator_orders = [ZERO] * flower.size
        base = flower.base()
        powers = ints(flower.size)
        powers[0] = self._first_power(flower)
        for i in range(flower.size):
            k = flower.clique[i]
            if i:
                above = tree.size + tree.separator[k]
                power = powers[flower.parent[i]] + self._power[above]
                powers[i] = power - self._power[k]
                if power == 0:
                    separator = tree.head(k, tree.overlap[k])
                    separator_orders[i] = self.knowledge.orders(separator, base)
            if powers[i] == 0:
                clique_orders[i] = self.knowledge.orders(tree.members.row(k), base)
        return clique_orders, separator_orders

    def _load_terms(self, flower: Flower) -> None:
        clique_orders, separator_orders = self.orders(flower)
        for i in range(flower.size):
            term = clique_orders[i]
            if i and separator_orders[i]:
                term -= times(self._numbers.get(flower.clique[i]), separator_orders[i])
            self._numbers.put(self._terms_at + i, term, 1, 1)

    def _store_ratio(self, flower: Flower) -> None:
        is_empty = self._numbers.is_zero(self._terms_at)
        # An empty flower leaves its ratio at 1.
        if not is_empty:
            self._numbers.copy(flower.number, self._terms_at)
        self._power[flower.number] = is_empty - self._first_power(flower)


def counts_of(tree: CliqueForest, known: KnownArcs | None) -> Counts:
    """The solved flowers, by factorials unless an arc is known."""
    if known is None or known.parents.size == 0:
        return Counts(tree)
    return KnownCounts(tree, known)
