"""How many AMOs does a chordal graph have?

Add up the AMOs that start with each maximal clique. Those that start with a separator
are then counted more than once, so subtract them. In the diamond, 3! AMOs start with
abc, 3! with bcd, and 2! with bc, which both have counted: 6 + 6 − 2 = 10.

In general, let g(X) count the ways to orient the rest of a flower once the clique X has
come first. A flower with base B then has

    Σ_K |K − B|! g(K)  −  Σ_S (cliques below S) |S − B|! g(S)

AMOs, over its cliques K and separators S. Only ratios of g are needed, and they are the
same in every flower. ``docs/algorithms.md`` has the proof.

`Counts._solve` works out that sum for one flower, and `Counts._solve_all` takes the
flowers from the largest base to the smallest. The package's docstring defines *AMO*,
*flower* and *base*, and ``nx_mec/reference.py`` has the algorithm as the paper prints
it.
"""

from __future__ import annotations

from .._base._arithmetic import ZERO, Number, factorials, product
from .._base._arrays import ints
from .._base._interrupts import checkpoint
from .._base._rationals import Rationals, fits
from .._chordal._clique_forest import CliqueForest, Flower

# 20! is the last factorial that fits a machine word.
_LARGEST_IN_WORDS = 20
# Summing a deeper tree from its leaves would take quadratic time in the digits.
_MOST_LEVELS = 256


def _orders_beyond(placed: int, size: int) -> int:
    """size! / placed!, or 0 if that does not fit a machine word."""
    count = 1
    for factor in range(placed + 1, size + 1):
        if not fits(count, factor):
            return 0
        count *= factor
    return count


class Counts:
    """The number of AMOs of a chordal graph, and of each flower of its clique tree.

    Attributes
    ----------
    total
        The AMOs of the whole graph.
    """

    def __init__(self, tree: CliqueForest) -> None:
        self.tree = tree
        self._count()

    def _count(self) -> None:
        tree = self.tree
        self.factorial = factorials(tree.widest)
        # All numbers stand in one row: the ratios, the steps, the terms of the open
        # flower, the steps between those terms, and the factorials. The ratios start at
        # 0, and these say where the others do.
        self._steps_at = tree.size + tree.separators
        self._terms_at = self._steps_at + tree.size
        self._term_steps_at = self._terms_at + tree.size
        self._factorials_at = self._term_steps_at + tree.size
        self._numbers = Rationals(self._factorials_at + tree.widest + 1)
        self._ratio: list[Number] | None = None
        self._step: list[Number] | None = None
        self._load_factorials()
        self._solve_all()
        self.total = self._numbers.whole_product(tree.size)

    @property
    def ratio(self) -> list[Number]:
        """For each flower, its AMOs over g of its first clique.

        That is also g(base) / g(first clique) in any enclosing flower.
        """
        if self._ratio is None:
            self._ratio = self._numbers.as_list(0, self._steps_at)
        return self._ratio

    @property
    def step(self) -> list[Number]:
        """For each clique, its g over that of its parent."""
        if self._step is None:
            self._step = self._numbers.as_list(self._steps_at, self._terms_at)
        return self._step

    def _load_factorials(self) -> None:
        value = 1
        for k in range(2, self.tree.widest + 1):
            if k <= _LARGEST_IN_WORDS:
                value *= k
                self._numbers.put_words(self._factorials_at + k, value, 1)
            else:
                self._numbers.put(self._factorials_at + k, self.factorial[k], 1, 1)

    def _solve_all(self) -> None:
        tree = self.tree
        flower = Flower(tree)
        # A flower needs only those with larger bases, and separators come largest
        # first. Flower `tree.size + s` lies above separator s, and flower k below it.
        for s in range(tree.separators):
            if s & 63 == 63:
                checkpoint()
            self._solve(flower, tree.size + s)
            for slot in range(tree.children.start[s], tree.children.start[s + 1]):
                k = tree.children.target[slot]
                self._solve(flower, k)
                self._numbers.divide(self._steps_at + k, tree.size + s, k)
        for root in tree.roots:
            # Most vertices of a real CPDAG are alone, and leave the ratio at 1.
            if tree.members.degree(root) > 1:
                self._solve(flower, root)

    def orders(self, flower: Flower) -> tuple[list[Number], list[Number]]:
        """The number of orders of each clique, and of its separator, after the base."""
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

    def _solve(self, flower: Flower, number: int) -> None:
        """Find the `ratio` of the flower with this number, by the module's formula."""
        flower.open(number)
        if flower.size > 32:
            checkpoint()
        self._load_terms(flower)
        if flower.size > 1:
            self._sum_terms(flower)
            self._numbers.shrink(self._terms_at)
        self._store_ratio(flower)

    def _load_terms(self, flower: Flower) -> None:
        """Store each clique's term less its separator's, both over g of the clique."""
        tree, numbers = self.tree, self._numbers
        size = tree.members.degree(flower.clique[0]) - flower.base_size
        numbers.copy(self._terms_at, self._factorials_at + size)
        for i in range(1, flower.size):
            k, term = flower.clique[i], self._terms_at + i
            size = tree.members.degree(k) - flower.base_size
            placed = tree.overlap[k] - flower.base_size
            # The term is size! − ratio[k] · placed!. If size! / placed! fits a word, it
            # is cheaper to compute it as (size! / placed! − ratio[k]) · placed!.
            orders = _orders_beyond(placed, size)
            if orders:
                numbers.put_words(term, orders, 1)
                numbers.add(term, -1, k)
                numbers.multiply(term, self._factorials_at + placed, term)
            else:
                numbers.copy(term, self._factorials_at + size)
                numbers.add_product(term, -1, self._factorials_at + placed, k)

    def _sum_terms(self, flower: Flower) -> None:
        """Add to the first term all others, each times the steps on its way up."""
        terms = self._terms_at
        size = flower.size
        depth = 0
        # The cliques come breadth first, so the last is a deepest one.
        i = size - 1
        while i:
            i = flower.parent[i]
            depth += 1
        is_deep = depth > _MOST_LEVELS
        for i in range(1, size if is_deep else 0):
            self._numbers.copy(
                self._term_steps_at + i, self._steps_at + flower.clique[i]
            )
        while depth > _MOST_LEVELS:
            size = self._halve_depth(flower, size)
            depth >>= 1
        for i in range(size - 1, 0, -1):
            step = (
                self._term_steps_at + i
                if is_deep
                else self._steps_at + flower.clique[i]
            )
            self._numbers.add_product(terms + flower.parent[i], 1, step, terms + i)
            if not i & 255:
                checkpoint()

    def _halve_depth(self, flower: Flower, size: int) -> int:
        """Fold every odd level of terms into the one above, and count those left."""
        numbers, parent = self._numbers, flower.parent
        terms, steps = self._terms_at, self._term_steps_at
        odd = ints(size)
        # The new position of each term. One on an odd level joins its parent there.
        place = ints(size)
        for i in range(1, size):
            odd[i] = not odd[parent[i]]
            if not odd[i]:
                numbers.multiply(steps + i, steps + parent[i], steps + i)
            if not i & 1023:
                checkpoint()
        kept = 1
        for i in range(1, size):
            if odd[i]:
                place[i] = place[parent[i]]
                numbers.add_product(terms + place[i], 1, steps + i, terms + i)
            else:
                place[i] = kept
                numbers.copy(terms + kept, terms + i)
                numbers.copy(steps + kept, steps + i)
                parent[kept] = place[parent[i]]
                kept += 1
            if not i & 1023:
                checkpoint()
        return kept

    def _store_ratio(self, flower: Flower) -> None:
        """Keep the finished sum, which is in the first term, as the flower's ratio."""
        self._numbers.copy(flower.number, self._terms_at)

    def weights(self, unit: Number) -> list[Number]:
        """The value of g at each clique, in the arithmetic of `unit`, the root's g."""
        weights = [unit] * self.tree.size
        step = self.step
        for k in range(self.tree.size):
            if self.tree.parent[k] >= 0:
                weights[k] = weights[self.tree.parent[k]] * step[k]
        return weights

    def component_totals(self) -> list[Number]:
        """The AMOs of each component, in the order of the roots."""
        ends = [*self.tree.roots, self.tree.size]
        return [
            product(self.ratio[ends[i] : ends[i + 1]]) for i in range(len(ends) - 1)
        ]
