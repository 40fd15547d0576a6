"""Clique-Picking, with the overcount subtracted at the separators.

Let g(X) count the ways to orient the rest of a flower once the clique X has come
first. A flower with base B then has

    Σ_K |K − B|! g(K)  −  Σ_S (cliques below S) |S − B|! g(S)

acyclic moral orientations (AMOs), over its cliques K and separators S. Only ratios
of g are needed, and they are the same in every flower. ``docs/algorithms.md`` has
the proof.
"""

from __future__ import annotations

from .._base._arithmetic import (
    ONE,
    ZERO,
    Number,
    factorials,
    product,
    quotient,
    simplest,
    times,
    tree_sum,
)
from .._base._interrupts import checkpoint
from .._chordal._clique_forest import CliqueForest, Flower


class Counts:
    """The solved flowers of a clique tree.

    Attributes
    ----------
    ratio
        For each flower, its AMOs over g of its first clique. That is also
        g(base) / g(first clique) in any enclosing flower.
    step
        For each clique, its g over that of its parent.
    total
        The AMOs of the whole graph.
    """

    def __init__(self, tree: CliqueForest) -> None:
        self.tree = tree
        self.factorial = factorials(tree.widest)
        self.ratio = [ONE] * (tree.size + tree.separators)
        self.step = [ONE] * tree.size
        self._solve_all()
        self.total = int(product(self.ratio[: tree.size]))

    def _solve_all(self) -> None:
        tree = self.tree
        flower = Flower(tree)
        # A flower needs only those with larger bases.
        for s in range(tree.separators):
            if s & 63 == 63:
                checkpoint()
            above = self._solve(flower, tree.size + s)
            for slot in range(tree.children.start[s], tree.children.start[s + 1]):
                k = tree.children.target[slot]
                below = self._solve(flower, k)
                self.step[k] = quotient(above, below)
        for root in tree.roots:
            # Most vertices of a real CPDAG are alone, and leave the ratio at 1.
            if tree.members.degree(root) > 1:
                self._solve(flower, root)

    def orders(self, flower: Flower) -> tuple[list[Number], list[Number]]:
        """In how many orders each clique, and its separator, can follow the base."""
        clique_orders = [ZERO] * flower.size
        separator_orders = clique_orders[:]
        for i in range(flower.size):
            k = flower.clique[i]
            size = self.tree.members.degree(k)
            clique_orders[i] = self.factorial[size - flower.base_size]
            if i:
                size = self.tree.overlap[k]
                separator_orders[i] = self.factorial[size - flower.base_size]
        return clique_orders, separator_orders

    def _lone_orders(self, flower: Flower) -> Number:
        """As `orders` for a flower of one clique, which most are, without the lists."""
        size = self.tree.members.degree(flower.clique[0])
        return self.factorial[size - flower.base_size]

    def _solve(self, flower: Flower, number: int) -> Number:
        flower.open(number)
        if flower.size == 1:
            ratio = self._lone_orders(flower)
        else:
            if flower.size > 32:
                checkpoint()
            values, separator_orders = self.orders(flower)
            # Each step takes the place of orders that have been used.
            steps = separator_orders
            for i in range(1, flower.size):
                k = flower.clique[i]
                values[i] -= times(self.ratio[k], separator_orders[i])
                steps[i] = self.step[k]
            ratio = simplest(tree_sum(values, steps, flower.parent))
        self._record(flower, ratio)
        return self.ratio[number]

    def _record(self, flower: Flower, ratio: Number) -> None:
        self.ratio[flower.number] = ratio

    def weights(self, unit: Number) -> list[Number]:
        """g of each clique, in the arithmetic of `unit`, which is g of its root."""
        weights = [unit] * self.tree.size
        for k in range(self.tree.size):
            if self.tree.parent[k] >= 0:
                weights[k] = weights[self.tree.parent[k]] * self.step[k]
        return weights

    def component_totals(self) -> list[Number]:
        """The AMOs of each component, in the order of the roots."""
        ends = [*self.tree.roots, self.tree.size]
        return [
            product(self.ratio[ends[i] : ends[i + 1]]) for i in range(len(ends) - 1)
        ]
