"""Scores that are a sum over the vertices and their parents, over a set of DAGs."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol

import gmpy2

from ._base._arithmetic import Number
from ._base._errors import over_budget, renaming
from ._dag_set import DagSet
from ._outcomes._budget import Budget
from ._outcomes._parent_sets import Component, listing_budget
from ._pdag._parts import Part, parts_of
from ._picking._best_order import BestOrder, Gains

# A finite number or −∞.
LocalScore = Callable[[int, list[int]], Any]

# So many parent sets for each vertex are linear work, which needs no budget.
_FREE_SETS_PER_VERTEX = 32
# A part of so few vertices cannot have more.
_FREE_VERTICES = 6


class PartScores(Protocol):
    """The scores of some vertices whose parents are independent of all others."""

    def mean(self) -> float: ...

    def best(self, sign: int = 1) -> tuple[list[int], Number]:
        """An order that directs the member with the highest sign · sum, and its sum."""


def scores_by_part(
    dags: DagSet, score: LocalScore, max_states: int
) -> Iterator[PartScores]:
    """Ask for each score that some member needs once, and keep one part at a time."""
    graph = dags.essential
    parts = parts_of(dags.closed)

    def component(part: Part) -> Component:
        return Component(part.graph, dags.counting.on(part.vertices))

    # No score is wasted if the sets of a later part are too many.
    for part in parts:
        if part.graph.n > _FREE_VERTICES:
            _check_budget(part, component(part), max_states)
    alone = [v for v in range(graph.n) if not graph.undirected.degree(v)]
    yield _Fixed(alone, [score(v, graph.parents.row(v)) for v in alone])
    for part in parts:
        outside = graph.parents.row(part.vertices[0])
        yield _Undecided(part.vertices, component(part), outside, score, max_states)


def _check_budget(part: Part, component: Component, max_states: int) -> None:
    n = part.graph.n
    room = max_states + _FREE_SETS_PER_VERTEX * n
    for v in range(n):
        with renaming(part.vertices):
            room -= component.count_possible_parents(v, _budget(v, max_states))
        if room < 0:
            raise over_budget(
                part.vertices, "Listing the parent sets of {nodes}", max_states
            )


class _Fixed(NamedTuple):
    vertices: list[int]
    scores: list[Any]

    def mean(self) -> float:
        return math.fsum(self.scores)

    def best(self, sign: int = 1) -> tuple[list[int], Number]:
        return self.vertices, sum(self.scores)


class _Undecided:
    def __init__(
        self,
        vertices: list[int],
        component: Component,
        outside: list[int],
        score: LocalScore,
        max_states: int,
    ) -> None:
        self._vertices = vertices
        self._component = component
        self._max_states = max_states
        # For each vertex its sets of parents inside the part, and their scores.
        self._sets = [
            component.possible_parents(v, _budget(v, max_states))
            for v in range(len(vertices))
        ]
        self._scores = [
            [score(v, outside + [vertices[u] for u in parents]) for parents in sets]
            for v, sets in zip(vertices, self._sets, strict=True)
        ]

    def mean(self) -> float:
        if any(-math.inf in row for row in self._scores):
            return -math.inf
        terms = []
        with renaming(self._vertices):
            total = self._component.counts.total
            for v, row in enumerate(self._scores):
                budget = _budget(v, self._max_states)
                sizes = self._component.sizes(v, self._sets[v], budget)
                terms += [size / total * s for size, s in zip(sizes, row, strict=True)]
        return math.fsum(terms)

    def best(self, sign: int = 1) -> tuple[list[int], Number]:
        # Exact numbers, since the search takes differences. −∞ outweighs all else.
        exact = [[_exact(s) for s in row] for row in self._scores]
        worst = -1 - 2 * sum(abs(s) for row in exact for s in row if s is not None)
        gains: Gains = defaultdict(dict)
        for v, row in enumerate(exact):
            for parents, s in zip(self._sets[v], row, strict=True):
                gains[frozenset(parents)][v] = sign * (worst if s is None else s)
        best = BestOrder(self._component.tree, gains)
        return [self._vertices[v] for v in best.order], sign * best.value


def _budget(v: int, max_states: int) -> Budget:
    return listing_budget(v, max(max_states, _FREE_SETS_PER_VERTEX))


def _exact(score: Any) -> Number | None:
    if isinstance(score, int):
        return score
    return None if score == -math.inf else gmpy2.mpq(score)
