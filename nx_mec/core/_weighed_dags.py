"""The members of a graph, each in proportion to exp(its sum of scores)."""

from __future__ import annotations

import math
import operator
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ._base._arrays import Ints, as_ints
from ._base._errors import InvalidGraphError
from ._base._graph import PDAG
from ._base._random import Draws
from ._dag_set import DagSet
from ._decomposable import (
    FixedScores,
    LocalScore,
    PartScores,
    UndecidedScores,
    check_budget,
    terms_of,
)
from ._outcomes._parent_sets import PartCounts
from ._pdag._parts import parts_of
from ._weighing._choices import Choices
from ._weighing._likeliest import likeliest
from ._weighing._weights import LEAST, Weights


class WeighedPart(NamedTuple):
    """One undirected component, with the parents that all its vertices have."""

    vertices: list[int]
    outside: list[int]
    weights: Weights

    def parents(self, term: int) -> list[int]:
        inside = self.weights.choices.parents[term]
        return self.outside + [self.vertices[u] for u in inside]

    def vertex(self, term: int) -> int:
        return self.vertices[self.weights.choices.vertex[term]]

    def scored(self, score: LocalScore) -> UndecidedScores:
        chances, choices = self.weights.probabilities, self.weights.choices
        scores = [
            score(self.vertex(term), self.parents(term)) if chance else None
            for term, chance in enumerate(chances)
        ]
        return UndecidedScores(self.vertices, scores, lambda: chances, lambda: choices)


class WeighedDags:
    """It asks for each score once, and only after it has checked the budget.

    Parameters
    ----------
    prior
        The same members under earlier scores, to which the new ones are added.

    Attributes
    ----------
    log_total
        The logarithm of the sum of all weights.
    fixed
        The score of each vertex that has no undirected edge.
    """

    def __init__(
        self,
        dags: DagSet,
        score: LocalScore,
        max_states: int,
        prior: WeighedDags | None = None,
    ) -> None:
        self.dags = dags
        graph = dags.essential
        parts = parts_of(dags.closed)
        check_budget(dags, parts, max_states)
        self.fixed: dict[int, float] = {
            v: score(v, graph.parents.row(v)) + (prior.fixed[v] if prior else 0)
            for v in range(graph.n)
            if not graph.undirected.degree(v)
        }
        for v, value in self.fixed.items():
            _require_weight([v], value)
        self.parts: list[WeighedPart] = []
        self.place_of: dict[int, tuple[WeighedPart, int]] = {}
        for i, part in enumerate(parts):
            vertices, outside = part.vertices, graph.parents.row(part.vertices[0])
            choices = (
                prior.parts[i].weights.choices
                if prior
                else Choices(terms_of(PartCounts(part, dags.counting), max_states))
            )
            scores = [
                score(vertices[v], outside + [vertices[u] for u in parents])
                for v, parents in zip(choices.vertex, choices.parents, strict=True)
            ]
            if prior:
                scores = [*map(operator.add, scores, prior.parts[i].weights.scores)]
            weighed = WeighedPart(vertices, outside, Weights(choices, scores))
            _require_weight(vertices, weighed.weights.log_total)
            self.parts.append(weighed)
            self.place_of.update((v, (weighed, j)) for j, v in enumerate(vertices))
        totals = (part.weights.log_total for part in self.parts)
        self.log_total = math.fsum([*self.fixed.values(), *totals])

    def all_scores(self) -> Iterator[tuple[int, list[int], float]]:
        """Each vertex with each set of parents, and their score."""
        for v, score in self.fixed.items():
            yield v, self.dags.essential.parents.row(v), score
        for part in self.parts:
            for term, score in enumerate(part.weights.scores):
                yield part.vertex(term), part.parents(term), score

    def parent_sets(self, v: int) -> list[tuple[list[int], float]]:
        """Each set whose probability is not exactly 0, with that probability."""
        if v in self.fixed:
            return [(self.dags.essential.parents.row(v), 1.0)]
        part, position = self.place_of[v]
        chances = part.weights.probabilities
        terms = part.weights.choices.terms_of(position)
        return [(part.parents(term), chances[term]) for term in terms if chances[term]]

    def count_parent_sets(self, v: int) -> int:
        if v in self.fixed:
            return 1
        part, position = self.place_of[v]
        terms = part.weights.choices.terms_of(position)
        return sum(map(bool, part.weights.probabilities[terms.start : terms.stop]))

    def rules_out_parents_of(self, v: int) -> bool:
        if v in self.fixed:
            return False
        part, position = self.place_of[v]
        terms = part.weights.choices.terms_of(position)
        return not all(part.weights.probabilities[terms.start : terms.stop])

    def arc_probabilities(self) -> dict[tuple[int, int], float]:
        """For the arcs inside the parts that some possible member has."""
        found: dict[tuple[int, int], float] = {}
        for vertices, _, weights in self.parts:
            choices, chances = weights.choices, weights.probabilities
            for position, v in enumerate(vertices):
                sums: dict[int, float] = defaultdict(float)
                for term in choices.terms_of(position):
                    for u in choices.parents[term]:
                        sums[u] += chances[term]
                found.update(((vertices[u], v), min(p, 1.0)) for u, p in sums.items())
        return found

    def _order(self, terms: list[list[int]]) -> Ints:
        """An order that directs the undirected edges as these terms of each part do."""
        chosen = zip(self.parts, terms, strict=True)
        return as_ints(
            [*self.fixed, *(part.vertex(t) for part, ts in chosen for t in ts)]
        )

    def _probability(self, terms: list[list[int]]) -> float:
        chosen = zip(self.parts, terms, strict=True)
        log = math.fsum(p.weights.log_probability(ts) for p, ts in chosen)
        return 0.0 if log == -math.inf else math.exp(log) or LEAST

    def sample_order(self, draws: Draws) -> Ints:
        return self._order([part.weights.sample(draws) for part in self.parts])

    def most_likely(self, count: int) -> list[tuple[Ints, float]]:
        members = islice(likeliest([part.weights for part in self.parts]), count)
        found = [(self._order(terms), self._probability(terms)) for terms in members]
        # Rounding may have swapped two that are all but equal.
        return sorted(found, key=lambda member: -member[1])

    def probability(self, dag: PDAG) -> float:
        if dag not in self.dags:
            return 0.0
        return self._probability([self._terms_in(part, dag) for part in self.parts])

    def _terms_in(self, part: WeighedPart, dag: PDAG) -> list[int]:
        parents = {v: dag.parents.row(v) for v in part.vertices}
        return [
            term
            for term in range(len(part.weights.scores))
            if len(own := part.parents(term)) == len(parents[part.vertex(term)])
            and sorted(own) == parents[part.vertex(term)]
        ]

    def scores(self, score: LocalScore) -> Iterator[PartScores]:
        """As `scores_by_part`, over the members whose probability is not 0."""
        rows = self.dags.essential.parents
        yield FixedScores(list(self.fixed), [score(v, rows.row(v)) for v in self.fixed])
        for part in self.parts:
            yield part.scored(score)


def _require_weight(vertices: list[int], log_total: float) -> None:
    if log_total == -math.inf:
        raise InvalidGraphError._about(
            vertices,
            "Every member has weight 0: the score or the beliefs rule out all the ways "
            "to give parents to {nodes}.",
        )
