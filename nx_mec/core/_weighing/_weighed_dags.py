"""The members of a graph, each in proportion to exp(its sum of scores)."""

from __future__ import annotations

import copy
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from .._base._arrays import Ints, as_ints
from .._base._caching import cached_property
from .._base._errors import RAISE_BUDGET, BudgetExceededError
from .._base._graph import PDAG
from .._base._random import Draws
from .._dag_sets._dag_set import DagSet
from .._outcomes._budget import MAX_OUTCOMES
from .._outcomes._parent_sets import PartCounts
from .._pdag._parts import Part, parts_of
from ._choices import Choices
from ._decomposable import (
    FixedScores,
    LocalScore,
    PartScores,
    UndecidedScores,
    check_budget,
    terms_of,
)
from ._likeliest import likeliest
from ._weights import Weights

# All graphs together may take so many times the budget of one.
_BUDGETS_FOR_ALL = 2
# A part whose shape is known needs no new `Choices`, which are most of the cost.
_SAVING_BY_SHAPE = 3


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


class WeighingBudget:
    """Refuses graphs that are too much for a `Weigher`, alone or together."""

    def __init__(self, max_states: int) -> None:
        self._max_states = max_states
        self._most = _BUDGETS_FOR_ALL * max(max_states, MAX_OUTCOMES)
        self._spent = 0
        self._parts: set[object] = set()
        self._shapes: set[object] = set()

    def add(self, dags: DagSet) -> None:
        parts = parts_of(dags.closed)
        costs = check_budget(dags, parts, self._max_states)
        for part, cost in zip(parts, costs, strict=True):
            if not cost or (key := _key_of(part, dags)) in self._parts:
                continue
            self._spent += cost // _SAVING_BY_SHAPE if key[0] in self._shapes else cost
            self._parts.add(key)
            self._shapes.add(key[0])
            if self._spent > self._most:
                raise BudgetExceededError._about(
                    part.vertices,
                    "Once the parent sets of {nodes} are added, the graphs have too "
                    f"many together for max_states={self._max_states:,}. Weigh fewer "
                    "graphs, or direct more edges by background knowledge.",
                    advice=RAISE_BUDGET,
                )


def _key_of(part: Part, dags: DagSet) -> tuple[tuple[object, ...], ...]:
    """The shape of a part, its vertices, and the parents that they all have."""
    shape = part.graph.n, *part.graph.successors().pairs()
    outside = dags.essential.parents.row(part.vertices[0])
    return shape, tuple(part.vertices), tuple(outside)


class Weigher:
    """Weighs parts under one score, and does once what several graphs have in common.

    Parameters
    ----------
    earlier
        The same graphs under earlier scores, to which the new ones are added.

    Attributes
    ----------
    scores
        Each score so far, under its vertex followed by the sorted parents.
    work
        The parent sets that were weighed, counted as `WeighingBudget` does.
    """

    def __init__(
        self, score: LocalScore, max_states: int, earlier: Weigher | None = None
    ) -> None:
        self._score: LocalScore | None = score
        self._max_states = max_states
        self._earlier = earlier.scores if earlier else None
        self.scores: dict[tuple[int, ...], float] = {}
        self._choices: dict[object, Choices] = earlier._choices if earlier else {}
        self._parts: dict[object, WeighedPart] = {}
        self.work = 0

    def for_scratch(self) -> Weigher:
        """A copy that knows as much, and whose further parts this one will not keep."""
        other = copy.copy(self)
        other._choices, other._parts = dict(self._choices), dict(self._parts)
        other.work = 0
        return other

    def forget_score(self) -> None:
        """Let go of the caller's function. What it gave still serves any subset."""
        self._score = self._earlier = None

    def score(self, v: int, parents: list[int]) -> float:
        family = (v, *sorted(parents))
        score = self.scores.get(family)
        if score is None:
            assert self._score is not None
            before = self._earlier[family] if self._earlier else 0.0
            score = self.scores[family] = float(self._score(v, parents)) + before
        return score

    def is_cheap(self, dags: DagSet) -> bool:
        """Whether the parts that are new take only linear work."""
        new = [x for x in parts_of(dags.closed) if _key_of(x, dags) not in self._parts]
        try:
            check_budget(dags, new, 0)
        except BudgetExceededError:
            return False
        return True

    def part(self, part: Part, dags: DagSet) -> WeighedPart:
        vertices, outside = part.vertices, dags.essential.parents.row(part.vertices[0])
        key = _key_of(part, dags)
        if key not in self._parts:
            shape, saving = key[0], _SAVING_BY_SHAPE
            if shape not in self._choices:
                terms = terms_of(PartCounts(part, dags.counting), self._max_states)
                self._choices[shape], saving = Choices(terms), 1
            choices = self._choices[shape]
            self.work += len(choices.vertex) // saving
            scores = [
                self.score(vertices[v], outside + [vertices[u] for u in parents])
                for v, parents in zip(choices.vertex, choices.parents, strict=True)
            ]
            self._parts[key] = WeighedPart(vertices, outside, Weights(choices, scores))
        return self._parts[key]


def arcs_of(graph: PDAG) -> frozenset[tuple[int, int]]:
    return frozenset((u, v) for v, u in graph.parents.pairs())


class WeighedDags:
    """The members of one graph, whose budget the caller has checked.

    Attributes
    ----------
    log_total
        The logarithm of the sum of all weights.
    ruled_out
        If that is −∞, some vertices that cannot get parents. Ask nothing else then.
    fixed
        The score of each vertex that has no undirected edge.
    """

    def __init__(self, dags: DagSet, weigher: Weigher) -> None:
        self.dags = dags
        graph = dags.essential
        self.fixed: dict[int, float] = {
            v: weigher.score(v, graph.parents.row(v))
            for v in range(graph.n)
            if not graph.undirected.degree(v)
        }
        self.parts = [weigher.part(part, dags) for part in parts_of(dags.closed)]
        self.place_of = {
            v: (part, j) for part in self.parts for j, v in enumerate(part.vertices)
        }
        totals = (part.weights.log_total for part in self.parts)
        self.log_total = math.fsum([*self.fixed.values(), *totals])

    @property
    def ruled_out(self) -> list[int]:
        if self.log_total > -math.inf:
            return []
        alone = [[v] for v, score in self.fixed.items() if score == -math.inf]
        parts = [x.vertices for x in self.parts if x.weights.log_total == -math.inf]
        return (alone + parts)[0]

    @cached_property
    def arcs(self) -> frozenset[tuple[int, int]]:
        """The arcs that all members have, whatever their weights."""
        return arcs_of(self.dags.closed)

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
        """The probability of each arc in the parts that some possible member has."""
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

    def _log_probability(self, terms: list[list[int]]) -> float:
        chosen = zip(self.parts, terms, strict=True)
        return math.fsum(part.weights.log_probability(ts) for part, ts in chosen)

    def sample_order(self, draws: Draws) -> Ints:
        return self._order([part.weights.sample(draws) for part in self.parts])

    def likeliest(self) -> Iterator[tuple[Ints, float]]:
        """The orders of the possible members, best first, with their logarithms."""
        for terms in likeliest([part.weights for part in self.parts]):
            yield self._order(terms), self._log_probability(terms)

    @cached_property
    def log_of_likeliest(self) -> float:
        return next(self.likeliest())[1]

    def log_probability(self, dag: PDAG) -> float:
        if dag not in self.dags:
            return -math.inf
        return self._log_probability([self._terms_in(x, dag) for x in self.parts])

    def _terms_in(self, part: WeighedPart, dag: PDAG) -> list[int]:
        parents = {v: dag.parents.row(v) for v in part.vertices}
        return [
            term
            for term in range(len(part.weights.scores))
            if len(own := part.parents(term)) == len(parents[part.vertex(term)])
            and sorted(own) == parents[part.vertex(term)]
        ]

    def scores(self, score: LocalScore) -> Iterator[PartScores]:
        """The scores of each part, over the members whose probability is not 0."""
        rows = self.dags.essential.parents
        yield FixedScores(list(self.fixed), [score(v, rows.row(v)) for v in self.fixed])
        for part in self.parts:
            yield part.scored(score)
