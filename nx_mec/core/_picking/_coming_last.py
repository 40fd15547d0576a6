"""The share of the AMOs in which a vertex comes after all of a clique Q of neighbours.

That needs a pick that places the vertex and holds Q. Such a pick shuffles what lies
outside its base, so the vertex comes last with one over that many.
"""

from __future__ import annotations

from collections import defaultdict

import gmpy2

from .._base._arithmetic import Number
from .._base._arrays import as_list
from .._pdag._descendants import Vertices
from ._counting import Counts
from ._masses import Masses
from ._probabilities import PRECISION


class ComingLast:
    """The picks of a connected graph without known arcs, with their masses."""

    def __init__(self, counts: Counts, exact: bool) -> None:
        tree = counts.tree
        # Whole masses need no gcds.
        self._total = gmpy2.mpq(counts.total) if exact else gmpy2.mpfr(1)
        self._picks_with: dict[Vertices, list[tuple[Vertices, Number]]] = defaultdict(
            list
        )
        cliques = [frozenset(tree.members.row(k)) for k in range(tree.size)]
        separators = [
            frozenset(tree.head(k, tree.overlap[k])) for k in range(tree.size)
        ]
        with gmpy2.context(precision=PRECISION):
            masses = Masses(counts, [self._total])
            while masses.advance():
                flower = masses.flower
                base = separators[flower.base_clique]
                for i, k in enumerate(as_list(flower.clique, 0, flower.size)):
                    self._picks_with[cliques[k]].append((base, masses.of_clique[i]))
                    if i:
                        self._picks_with[separators[k]].append(
                            (base, masses.of_separator[i])
                        )
        self._sets_with = defaultdict(list)
        for members in self._picks_with:
            for v in members:
                self._sets_with[v].append(members)

    def share_not_last(self, v: int, clique: Vertices) -> Number:
        """The share in which v points at some vertex of `clique`."""
        fewest = min((self._sets_with[u] for u in (v, *clique)), key=len)
        with gmpy2.context(precision=PRECISION):
            last = sum(
                mass / (len(clique - base) + 1)
                for members in fewest
                if v in members and clique <= members
                for base, mass in self._picks_with[members]
                if v not in base
            )
            return 1 - last / self._total
