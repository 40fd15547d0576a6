"""Scores that are a sum over the vertices and their parents, over a set of DAGs."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import gmpy2

from ._base._arithmetic import Number
from ._base._arrays import Ints, as_ints
from ._base._errors import over_budget, renaming
from ._dag_set import DagSet
from ._outcomes._parent_sets import Component
from ._pdag._parts import Part, parts_of
from ._picking._best_order import BestOrder, Gains

# A finite number or −∞.
LocalScore = Callable[[int, list[int]], Any]

# So many parent sets for each vertex are linear work, which needs no budget.
_FREE_SETS_PER_VERTEX = 32


class _ScoredPart(NamedTuple):
    vertices: list[int]
    component: Component
    # For each vertex its sets of parents inside the part, and their scores.
    sets: list[list[list[int]]]
    scores: list[list[Any]]


class ScoreTable:
    """Every score that some member needs, each asked for once."""

    def __init__(self, dags: DagSet, score: LocalScore, max_states: int) -> None:
        self._dags = dags
        graph = dags.essential
        # All sets come first, so that no score is wasted if they are too many.
        self._parts = [self._list(part, max_states) for part in parts_of(dags.closed)]
        self._alone = [v for v in range(graph.n) if not graph.undirected.degree(v)]
        self._fixed = [score(v, graph.parents.row(v)) for v in self._alone]
        for vertices, _, sets, scores in self._parts:
            outside = graph.parents.row(vertices[0])
            for v, options in zip(vertices, sets, strict=True):
                scores.append(
                    [score(v, outside + [vertices[u] for u in ps]) for ps in options]
                )

    def _list(self, part: Part, max_states: int) -> _ScoredPart:
        component = Component(part.graph, self._dags.counting.on(part.vertices))
        room = max_states + _FREE_SETS_PER_VERTEX * part.graph.n
        sets = []
        with renaming(part.vertices):
            for v in range(part.graph.n):
                sets.append(component.possible_parents(v, max_states))
                room -= len(sets[v])
                if room < 0:
                    work = "Listing the parent sets of {nodes}"
                    raise over_budget(range(part.graph.n), work, max_states)
        return _ScoredPart(part.vertices, component, sets, [])

    def mean(self) -> float:
        terms = list(self._fixed)
        for vertices, component, sets, scores in self._parts:
            with renaming(vertices):
                total = component.counts.total
                for v, row in enumerate(scores):
                    if -math.inf in row:
                        return -math.inf
                    sizes = component.sizes(v, sets[v])
                    terms += [
                        size / total * s for size, s in zip(sizes, row, strict=True)
                    ]
        return math.fsum(terms)

    def best(self, sign: int = 1) -> tuple[Ints, Number]:
        """An order that directs the member with the highest sign · sum, and its sum."""
        order, total = list(self._alone), sum(self._fixed)
        for vertices, component, sets, scores in self._parts:
            # Exact numbers, since the search takes differences. −∞ outweighs all else.
            exact = [[_exact(s) for s in row] for row in scores]
            worst = -1 - 2 * sum(abs(s) for row in exact for s in row if s is not None)
            gains: Gains = defaultdict(dict)
            for v, row in enumerate(exact):
                for parents, s in zip(sets[v], row, strict=True):
                    gains[frozenset(parents)][v] = sign * (worst if s is None else s)
            best = BestOrder(component.tree, gains)
            order += [vertices[v] for v in best.order]
            total += sign * best.value
        return as_ints(order), total


def _exact(score: Any) -> Number | None:
    if isinstance(score, int):
        return score
    return None if score == -math.inf else gmpy2.mpq(score)
