"""How many edges stay undirected after an outcome?

Let e(Q) count the edges that stay undirected outside the clique Q once it has come
first. It is found like g in `_counting`, with sums for products and differences for
quotients. If v has the parents P, what stays undirected is e(P + v), the edges inside
P, and some behind the separators inside P, since those need not come first.

In the diamond, let a have the parents b and c. Then e(abc) is 0, one edge is inside P,
and b - d and c - d are behind the separator bc. That leaves 3.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import comb

from .._base._arrays import as_list
from .._base._bits import elements
from .._chordal._clique_forest import Flower
from ._groups import Family, Outcomes


class EdgesLeft:
    """Counts the undirected edges that an outcome leaves, at any vertex."""

    def __init__(self, outcomes: Outcomes) -> None:
        self._outcomes = outcomes
        tree = self._tree = outcomes.tree
        self._flower = Flower(tree)
        self._terms: dict[tuple[int, int], int] = {}
        # For each flower, its edges less e of its first clique, in place of a ratio.
        self._excess = [0] * (tree.size + tree.separators)
        for s in range(tree.separators):
            for number in tree.size + s, *tree.children.row(s):
                first, *others = self._cliques_of(number)
                base = self._flower.base_size
                self._excess[number] = comb(tree.members.degree(first) - base, 2)
                self._excess[number] += sum(self._below(k, base) for k in others)
        self._after_clique = [sum(self._excess[1 : tree.size])] * tree.size
        for k in range(1, tree.size):
            step = self._excess[tree.size + tree.separator[k]] - self._excess[k]
            self._after_clique[k] = self._after_clique[tree.parent[k]] + step
        self._beside = self._directed_beside()

    def _cliques_of(self, number: int) -> list[int]:
        self._flower.open(number)
        return as_list(self._flower.clique, 0, self._flower.size)

    def _below(self, k: int, placed: int) -> int:
        """What a clique adds to the excess of a flower around so many vertices."""
        tree = self._tree
        new_edges = comb(tree.members.degree(k) - placed, 2) - comb(
            tree.overlap[k] - placed, 2
        )
        return new_edges - self._excess[k]

    def _directed_beside(self) -> list[int]:
        """For each flower, the edges that its base directs on its other sides."""
        tree = self._tree
        # First the edges that a separator directs in the subtree of each clique.
        directed = [self._below(k, 0) for k in range(tree.size)]
        for k in range(tree.size - 1, 0, -1):
            directed[tree.parent[k]] += directed[k]
        edges = directed[0] + self._after_clique[0]
        beside = [0] * (tree.size + tree.separators)
        behind_smaller = [0] * tree.separators
        for s in range(tree.separators - 1, -1, -1):
            children = tree.children.row(s)
            k = children[0]
            left = comb(tree.overlap[k], 2) + self._after_clique[k] + self._excess[k]
            on_all_sides = edges - left - behind_smaller[s]
            beside[tree.size + s] = sum(directed[k] for k in children)
            for k in children:
                beside[k] = on_all_sides - directed[k]
            for number in tree.size + s, *children:
                for larger in {tree.separator[k] for k in self._cliques_of(number)[1:]}:
                    behind_smaller[larger] += beside[number]
        return beside

    def _separator_term(self, s: int, placed: int) -> int:
        if (s, placed) not in self._terms:
            children = self._tree.children.row(s)
            self._terms[s, placed] = sum(self._below(k, placed) for k in children)
        return self._terms[s, placed]

    def most(self, families: Iterable[Family]) -> int:
        most = 0
        for family in families:
            k, around, within, _, _ = family
            near = self._outcomes.at(k)
            separators = [near.separators[i] for i in elements(around)]
            fixed = self._after_clique[k] + sum(
                self._beside[near.flowers[i]] for i in elements(within)
            )
            for parents, _ in family.counts():
                inside = comb(parents, 2) + comb(len(near.members) - parents - 1, 2)
                below = sum(self._separator_term(s, parents + 1) for s in separators)
                most = max(most, fixed + inside + below)
        return most
