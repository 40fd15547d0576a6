"""In what share of the AMOs does a vertex come after certain others?

Each AMO places the vertex in one pick (see `_masses`): after that pick's base, and
somewhere among its other vertices. So the share is a sum over the picks that hold them
all. This also works with known arcs.

In the diamond, a has the parents b and c in a third of the pick abc, which has the mass
0.6, and in all of the pick of a after bc, which has 0.4. That makes 0.6.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

import gmpy2

from .._base._arithmetic import Number, quotient, simplest
from .._base._arrays import as_list
from .._base._errors import BudgetExceededError
from .._orders._known_arcs import KnownArcs, Piece
from .._orders._precedence import chances_before
from .._pdag._descendants import Vertices
from ._counting import Counts
from ._masses import Masses
from ._probabilities import PRECISION

# The chances of all pairs in a piece cost about as much as so many counts.
_COUNTS_PER_TABLE = 8


class Picks:
    """The picks of a connected graph, with their masses.

    `total` is the mass of all AMOs: an mpq for exact shares, or a wide float.
    """

    def __init__(self, counts: Counts, known: KnownArcs, total: Number) -> None:
        tree = counts.tree
        self._known = known
        self._total = total
        # The mass of each clique or separator after each base.
        self._masses: dict[Vertices, dict[Vertices, Number]] = defaultdict(dict)
        cliques = [frozenset(tree.members.row(k)) for k in range(tree.size)]
        separators = [frozenset(tree.base(k)) for k in range(tree.size)]
        with gmpy2.context(precision=PRECISION):
            masses = Masses(counts, [total])
            while masses.advance():
                flower = masses.flower
                base = separators[flower.base_clique]
                for i, k in enumerate(as_list(flower.clique, 0, flower.size)):
                    self._add(cliques[k], base, masses.of_clique[i])
                    self._add(separators[k], base, masses.of_separator[i])
        self._sets_with = defaultdict(list)
        for members in self._masses:
            for v in members:
                self._sets_with[v].append(members)
        self._chances_last: dict[object, Number] = {}
        self._asked: dict[object, int] = defaultdict(int)
        self._tables: dict[object, list[list[Number]]] = {}

    def _add(self, members: Vertices, base: Vertices, mass: Number) -> None:
        if mass:
            after = self._masses[members]
            after[base] = simplest(after.get(base, 0) + mass)

    def _around(self, v: int, clique: Vertices) -> Iterator[Vertices]:
        fewest = min((self._sets_with[u] for u in (v, *clique)), key=len)
        return (members for members in fewest if v in members and clique <= members)

    def share_with_parents(self, v: int, parents: list[int]) -> Number:
        """The exact share in which v has just these parents, the known ones too."""
        known, inside = self._known, frozenset(parents)
        before: dict[Vertices, Number] = {}
        total = 0
        for members in self._around(v, inside):
            clique = list(members)
            after = known.orders(clique, [*parents, v])
            if not after:
                continue
            for base, mass in self._masses[members].items():
                if base <= inside:
                    if base not in before:
                        before[base] = known.orders(parents, list(base))
                    # Whole masses are multiples of the orders, and stay whole.
                    total += quotient(mass, known.orders(clique, list(base))) * (
                        before[base] * after
                    )
        return total / self._total

    def share_not_last(self, v: int, clique: Vertices) -> Number:
        """The share in which v points into `clique`, as no known arc says it does."""
        with gmpy2.context(precision=PRECISION):
            last = sum(
                mass * self._chance_last(v, clique - base, members, base)
                for members in self._around(v, clique)
                for base, mass in self._masses[members].items()
                if v not in base
            )
            return 1 - last / self._total

    def _chance_last(
        self, v: int, others: Vertices, members: Vertices, base: Vertices
    ) -> Number:
        """The probability that v comes after the others in the shuffle of one pick."""
        tied = []
        if others and self._known.parents.size:
            pieces = self._known.pieces(list(members), list(base)) or []
            tied = [
                piece for piece in pieces if v in piece or others.intersection(piece)
            ]
        if not tied:
            return gmpy2.mpq(1, len(others) + 1)
        key = v, others, *tied
        if key not in self._chances_last:
            chance = None
            if len(others) == 1:
                chance = self._chance_from_table(min(others), v, tied)
            if chance is None:
                chance = self._known.chance_of([(u, v) for u in others], tied)
            self._chances_last[key] = chance
        return self._chances_last[key]

    def _chance_from_table(self, u: int, v: int, tied: list[Piece]) -> Number | None:
        """The probability of u before v, from a table of all pairs once that pays."""
        first, second = tied[0], tied[-1]
        is_swapped = u not in first
        if is_swapped:
            u, v = v, u
        if v not in second:
            second = (v,)
        # A vertex in no known arc has the same chances as any other, so one key serves.
        key = first, second if len(second) > 1 else ()
        self._asked[key] += 1
        if self._asked[key] == _COUNTS_PER_TABLE:
            with suppress(BudgetExceededError):
                self._tables[key] = chances_before(self._known, first, second, False)
        if not (table := self._tables.get(key)):
            return None
        chance = table[first.index(u)][second.index(v)]
        return 1 - chance if is_swapped else chance
