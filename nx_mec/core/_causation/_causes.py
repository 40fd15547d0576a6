"""How often one vertex causes another in a set of DAGs."""

from __future__ import annotations

import math
from bisect import bisect_left
from fractions import Fraction
from functools import lru_cache
from typing import Any

from .._base._caching import cached_property
from .._base._errors import renaming
from .._dag_sets._dag_set import DagSet
from .._pdag._descendants import Downstream, Vertices
from .._weighing._weighed_dags import WeighedDags


def possible_descendants(dags: DagSet, x: int) -> list[int]:
    """The vertices that x reaches in some member."""
    is_parent = set(dags.closed.parents.row(x))
    critical_sets = Downstream(dags.chain, x).critical_sets()
    return [y for y, c in critical_sets.items() if c is None or not c <= is_parent]


class CausalShares:
    """The share of the members with a directed path, as floats or fractions."""

    def __init__(self, dags: DagSet, exact: bool) -> None:
        self._dags = dags
        self._exact = exact
        self._certain = Fraction(1) if exact else 1.0

    @cached_property
    def _of_edge(self) -> dict[tuple[int, int], Any]:
        edges = self._dags.essential.undirected
        chances = self._dags.edge_probabilities(edges, self._exact)
        return dict(zip(edges.pairs(), chances, strict=True))

    def of(self, x: int, downstream: Downstream) -> dict[int, Any]:
        """The share for each vertex that x reaches in some member."""
        known: dict[Vertices | None, Any] = {}
        shares = {}
        for y, critical in downstream.critical_sets().items():
            if critical not in known:
                known[critical] = self.through(x, critical)
            if known[critical] is not None:
                shares[y] = known[critical]
        return shares

    def through(self, x: int, critical: Vertices | None) -> Any:
        """The share for the vertices with this critical set; None if it is just 0."""
        if critical is None:
            return self._certain
        parents = self._dags.closed.parents
        free = frozenset(a for a in critical if not parents.contains(x, a))
        return self._share_with_a_child(x, free) if free else None

    def _share_with_a_child(self, x: int, clique: Vertices) -> Any:
        if any(self._dags.closed.parents.contains(a, x) for a in clique):
            return self._certain
        counted = self._dags.part_counts(x)
        vertices = counted.part.vertices
        # Under known arcs, all edges at once can cost far more than those needed.
        if len(clique) == 1 and not self._dags.implied.size:
            return self._of_edge[x, min(clique)]
        local = frozenset(bisect_left(vertices, a) for a in clique)
        with self._dags.lock, renaming(vertices):
            picks = counted.exact_picks if self._exact else counted.rounded_picks
            share = picks.share_not_last(bisect_left(vertices, x), local)
        if self._exact:
            return Fraction(int(share.numerator), int(share.denominator))
        return abs(float(share))


class WeighedShares(CausalShares):
    """The probability of a directed path, from the weighed parent sets of a cause."""

    def __init__(self, weighed: WeighedDags) -> None:
        super().__init__(weighed.dags, exact=False)
        self._sets_of = lru_cache(1)(
            lambda x: [(frozenset(ps), p) for ps, p in weighed.parent_sets(x)]
        )

    def _share_with_a_child(self, x: int, clique: Vertices) -> Any:
        sets = self._sets_of(x)
        chances = [p for parents, p in sets if not clique <= parents]
        if len(chances) == len(sets):
            return self._certain
        return min(math.fsum(chances), 1.0) if chances else None
