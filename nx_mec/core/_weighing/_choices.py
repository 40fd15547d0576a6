"""Which choices lead to each member of a chordal component?

Take a connected set C of vertices whose neighbours Q have all been placed. Its source
is a vertex v that is adjacent to all of Q, and v has just the parents Q. After that,
the components of C − v are directed independently. So the total weight is

    Z(C) = Σ_v weight(v, Q) · Π Z(C′), over the components C′ of C − v.

There is one *term* (v, Q) for each vertex and possible set of parents. In a - b - c the
whole path has three terms. The term (b, {}) leaves the sets {a} and {c}, which have the
single terms (a, {b}) and (c, {b}).

This module lays those sums and products out as an acyclic graph of *cells*. Nothing is
subtracted, so the same graph serves logarithms of weights, and max in place of the sum.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import reduce
from operator import and_, or_
from typing import Any

from .._base._arrays import as_list
from .._base._bits import selected
from .._base._graph import from_rows
from .._base._interrupts import checkpoint
from .._base._recursion import Recursion, evaluate
from .._chordal._clique_forest import CliqueForest, Flower
from .._outcomes._budget import Budget
from .._outcomes._parent_sets import PartCounts
from .._pdag._essential import topological_order

# So few separators are tested one by one.
_FEW_SEPARATORS = 6
# Between two chances for Ctrl-C.
_TERMS_AT_ONCE = 1 << 14


class Terms:
    """Each vertex of a component with each possible set of parents, in vertex order.

    Attributes
    ----------
    vertex, parents
        Those of each term.
    masks
        For each vertex, the same as `PartCounts.parent_masks` has them.
    """

    def __init__(self, counted: PartCounts, budget: Budget) -> None:
        self.tree = counted.tree
        self.masks = [
            counted.parent_masks(v, budget.for_parents_of(v))
            for v in range(self.tree.n)
        ]
        self.vertex: list[int] = []
        self.parents: list[list[int]] = []
        self._first = [0]
        for v, cliques in enumerate(self.masks):
            for _, members, masks in cliques:
                self.parents += [selected(members, mask) for mask in masks]
            self.vertex += [v] * (len(self.parents) - len(self.vertex))
            self._first.append(len(self.parents))
            if self._first[v] // _TERMS_AT_ONCE != len(self.parents) // _TERMS_AT_ONCE:
                checkpoint()

    def of(self, v: int) -> range:
        return range(self._first[v], self._first[v + 1])


class Choices:
    """The cells of one part. The terms come first.

    Attributes
    ----------
    vertex, parents, terms_of
        As in `Terms`.
    below
        For each cell the cells that it needs: one of them if it is a *choice*, which
        stands for a set C, and all of them if it is a term or a shared product.
    is_choice, root
        Which cells are choices, and the one for the whole part.
    order
        The cells, each after those below it.
    """

    def __init__(self, terms: Terms) -> None:
        self.vertex, self.parents = terms.vertex, terms.parents
        self.terms_of = terms.of
        self.below: list[list[int]] = [[] for _ in self.vertex]
        self.is_choice = [False] * len(self.vertex)
        self.root = _Wiring(self, terms.tree).connect(terms.masks)
        rows = from_rows(self.below)
        self.order = as_list(topological_order(rows), 0, rows.n)

    def new_cell(self, below: list[int], is_choice: bool) -> int:
        self.below.append(below)
        self.is_choice.append(is_choice)
        return len(self.below) - 1

    def values(
        self,
        scores: Sequence[Any],
        choose: Callable[[list[Any]], Any],
        impossible: Any = -math.inf,
    ) -> list[Any]:
        """For each cell the sum of the scores below it, where a choice has `choose`.

        Known arcs can leave a choice without terms, which gets the value `impossible`.
        """
        values = [*scores, *[0] * (len(self.below) - len(scores))]
        below, is_choice = self.below, self.is_choice
        for cell in self.order:
            cells = below[cell]
            if not is_choice[cell]:
                for other in cells:
                    values[cell] += values[other]
            elif len(cells) > 1:
                values[cell] = choose([values[term] for term in cells])
            else:
                values[cell] = values[cells[0]] if cells else impossible
        return values

    def walk(self, pick: Callable[[int], int]) -> list[int]:
        """The terms of one member, sources first, given the term for each choice."""
        terms = []
        pending = [self.root]
        while pending:
            cell = pending.pop()
            if self.is_choice[cell]:
                cell = pick(cell)
                terms.append(cell)
            pending += self.below[cell]
        return terms

    def best(self, scores: list[int], impossible: int) -> tuple[list[int], Any]:
        """The order of the member with the highest sum of scores, and that sum."""
        values = self.values(scores, max, impossible)
        terms = self.walk(lambda cell: max(self.below[cell], key=values.__getitem__))
        return [self.vertex[term] for term in terms], values[self.root]


class _Wiring:
    """Finds the sets that each term (v, Q) leaves, without ever holding such a set.

    A set is known by its neighbours, a clique, and if that is a minimal separator, by
    the flower on whose side it lies. The term leaves the sets next to Q + v, and those
    next to each separator inside Q + v that holds v, except on its own side.
    """

    def __init__(self, choices: Choices, tree: CliqueForest) -> None:
        self._choices = choices
        self._separators = [tree.base(tree.size + s) for s in range(tree.separators)]
        self._number_of = {frozenset(x): s for s, x in enumerate(self._separators)}
        self._choice_after: dict[frozenset[int], int] = {}
        # For each clique and separator inside it: the choice on its side, and a
        # product of the others. For each separator, a product of all sides.
        self._sides_at: list[dict[int, tuple[int, list[int]]]] = [
            {} for _ in range(tree.size)
        ]
        self._all_sides = []
        flower = Flower(tree)
        for s in range(tree.separators):
            numbers = [tree.size + s, *tree.children.row(s)]
            sides = [choices.new_cell([], True) for _ in numbers]
            # At a hub there are very many sides, so the products are shared.
            before, after = self._products(sides), self._products(sides[::-1])[::-1]
            self._all_sides.append([*before[len(sides) - 1], sides[len(sides) - 1]])
            for i, number in enumerate(numbers):
                flower.open(number)
                side = sides[i], before[i] + after[i + 1]
                for k in as_list(flower.clique, 0, flower.size):
                    self._sides_at[k][s] = side

    def _products(self, cells: list[int]) -> list[list[int]]:
        """For the first 0, 1, 2, … cells, none or one cell with their product."""
        products = [[], cells[:1]]
        for i in range(1, len(cells) - 1):
            products.append([self._choices.new_cell([*products[i], cells[i]], False)])
        # No side needs the product of all.
        return [*products, []]

    def connect(self, found: list[list[tuple[int, list[int], list[int]]]]) -> int:
        """Fill in what is below each term and each choice, and return the root."""
        choices, below = self._choices, self._choices.below
        placed: list[frozenset[int]] = []
        for v, cliques in enumerate(found):
            for k, members, masks in cliques:
                sides = self._sides_at[k]
                cut_off = self._cut_off_by(v, members, sides)
                for mask in masks:
                    term = len(placed)
                    if term % _TERMS_AT_ONCE == 0:
                        checkpoint()
                    parents = frozenset(choices.parents[term])
                    below[self._choice(parents, sides)].append(term)
                    below[term] += cut_off.inside(mask)
                    placed.append(parents)
        for term, parents in enumerate(placed):
            if term % _TERMS_AT_ONCE == 0:
                checkpoint()
            clique = parents.union([choices.vertex[term]])
            if clique in self._number_of:
                below[term] += self._all_sides[self._number_of[clique]]
            elif clique in self._choice_after:
                below[term].append(self._choice_after[clique])
        return self._choice_after[frozenset()]

    def _choice(
        self, parents: frozenset[int], sides: dict[int, tuple[int, list[int]]]
    ) -> int:
        if parents in self._number_of:
            return sides[self._number_of[parents]][0]
        if parents not in self._choice_after:
            self._choice_after[parents] = self._choices.new_cell([], True)
        return self._choice_after[parents]

    def _cut_off_by(
        self, v: int, members: list[int], sides: dict[int, tuple[int, list[int]]]
    ) -> _CutOff:
        bit = {u: 1 << i for i, u in enumerate(members)}
        bit[v] = 0
        separators = [
            (sum([bit[u] for u in self._separators[s]]), others)
            for s, (_, others) in sides.items()
            if v in self._separators[s]
        ]
        return _CutOff(self._choices, separators)


class _CutOff:
    """Separators as bit sets, with the cells that each cuts off once it is placed.

    Testing many of them against many sets would be quadratic, so they are split by one
    bit after another, and a product serves all sets that agree on the bits left.
    """

    def __init__(
        self, choices: Choices, separators: list[tuple[int, list[int]]]
    ) -> None:
        self._choices = choices
        self._separators = separators
        self._halves: tuple[_CutOff, _CutOff] | None = None
        self._known: dict[int, list[int]] = {}
        self._used = reduce(or_, [mask for mask, _ in separators], 0)
        self._common = reduce(and_, [mask for mask, _ in separators], -1)

    def inside(self, placed: int) -> list[int]:
        """The cells of the separators that are strictly inside a set."""
        if len(self._separators) <= _FEW_SEPARATORS:
            return self._tested(placed, placed)
        return evaluate(self._split(placed, placed))

    def _tested(self, placed: int, itself: int) -> list[int]:
        return [
            cell
            for mask, cells in self._separators
            if not mask & ~placed and mask != itself
            for cell in cells
        ]

    def _split(self, placed: int, itself: int) -> Recursion[list[int]]:
        """The cells that the separators inside `placed` cut off.

        `itself` is that set, or −1 once no separator that is left can equal it.
        """
        if self._common & ~placed:
            return []
        if len(self._separators) <= _FEW_SEPARATORS:
            return self._tested(placed, itself)
        if itself & ~self._used:
            itself = -1
        key = placed & self._used
        if itself < 0 and key in self._known:
            return self._known[key]
        cells = []
        for half in self._divided():
            cells += yield half._split(placed, itself)
        if len(cells) > 1:
            cells = [self._choices.new_cell(cells, False)]
        if itself < 0:
            self._known[key] = cells
        return cells

    def _divided(self) -> tuple[_CutOff, _CutOff]:
        if self._halves is None:
            undecided = self._used & ~self._common
            bit = undecided & -undecided
            self._halves = (
                _CutOff(self._choices, [x for x in self._separators if x[0] & bit]),
                _CutOff(self._choices, [x for x in self._separators if not x[0] & bit]),
            )
        return self._halves
