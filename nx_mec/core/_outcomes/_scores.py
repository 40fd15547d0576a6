"""Scores of single-vertex experiments, for the paper's three strategies."""

from __future__ import annotations

from collections.abc import Iterator

import gmpy2

from .._base._errors import over_budget
from .._base._graph import Adjacency
from .._chordal._clique_forest import CliqueForest
from .._chordal._search import Search
from .._pdag._essential import edges_left
from .._picking._counting import Counts
from ._groups import Group, Outcomes, fits_budget

STRATEGIES = ("minmax", "entropy", "optsingle")


def _entropy(groups: list[Group], total: int) -> float:
    # Wide floats make equal entropies round to the same float, so ties are ties.
    with gmpy2.context(precision=128):
        nats = gmpy2.mpfr(0)
        whole = gmpy2.mpfr(total)
        for outcomes, size, _, _ in groups:
            share = size / whole
            log = (
                gmpy2.log(share) if share < 0.5 else gmpy2.log1p((size - total) / whole)
            )
            nats -= outcomes * share * log
        return float(nats / gmpy2.const_log2())


class Scorer:
    """Scores within one undirected component, which has `size` AMOs."""

    def __init__(self, component: Adjacency) -> None:
        self._graph = component
        self._counts = Counts(CliqueForest(Search(component)))
        self.size = self._counts.total

    def scores(
        self, vertices: list[int], strategy: str, max_states: int
    ) -> Iterator[int | float]:
        if not fits_budget(self._counts, max_states):
            work = "Scoring the component of {nodes}"
            raise over_budget(range(self._graph.n), work, max_states)
        outcomes = Outcomes(self._counts)
        # Vertices in the same cliques are interchangeable.
        known: dict[tuple[int, ...], int | float] = {}
        for v in vertices:
            cliques = tuple(outcomes.cliques_with[v])
            if cliques not in known:
                known[cliques] = self._score(
                    v, outcomes.groups(v, max_states), strategy
                )
            yield known[cliques]

    def _score(self, v: int, groups: list[Group], strategy: str) -> int | float:
        if strategy == "minmax":
            return max(group.size for group in groups)
        if strategy == "entropy":
            return _entropy(groups, self.size)
        return max(edges_left(self._graph, v, group.example()) for group in groups)
