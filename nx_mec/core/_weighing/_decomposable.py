"""Scores that are a sum over the vertices and their parents, over a set of DAGs."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

from .._base._arithmetic import Number
from .._base._errors import over_budget, renaming
from .._dag_sets._dag_set import DagSet
from .._dag_sets._listed_parts import ListedPart, ListedParts
from .._outcomes._budget import Budget
from .._outcomes._parent_sets import PartCounts
from .._pdag._parts import Part
from ._choices import Choices, Terms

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
    dags: DagSet, score: LocalScore, max_states: int, listed: ListedParts | None = None
) -> Iterator[PartScores]:
    """Ask for each score that some member needs once, and keep one part at a time."""
    graph, closed = dags.essential, dags.closed
    small, parts = [], []
    for vertices in closed.undirected.components():
        if listed and (found := listed.get(closed, vertices)):
            small.append(found)
        else:
            is_whole = len(vertices) == closed.n
            parts.append(
                Part(vertices, closed if is_whole else closed.induced(vertices))
            )
    # No score is wasted if the sets of a later part are too many.
    for part in parts:
        check_budget(dags, [part], max_states)
    alone = [v for v in range(graph.n) if not graph.undirected.degree(v)]
    yield FixedScores(alone, [score(v, graph.parents.row(v)) for v in alone])
    for each in small:
        yield ListedScores(each, score)
    for part in parts:
        outside = graph.parents.row(part.vertices[0])
        yield _uniform_scores(
            PartCounts(part, dags.counting), outside, score, max_states
        )


def check_budget(dags: DagSet, parts: list[Part], max_states: int) -> list[int]:
    """Refuse parts that have too many parent sets together.

    Returns how many each part has, beyond those that need no budget.
    """
    room, budget = max_states, _budget(max_states)
    costs = []
    for part in parts:
        before = room
        if part.graph.n > _FREE_VERTICES:
            counted = PartCounts(part, dags.counting)
            room += _FREE_SETS_PER_VERTEX * part.graph.n
            for v in range(part.graph.n):
                with renaming(part.vertices):
                    room -= counted.count_possible_parents(v, budget.for_parents_of(v))
                if room < 0:
                    work = "Listing the parent sets of {nodes}"
                    raise over_budget(part.vertices, work, max_states)
        costs.append(max(before - room, 0))
    return costs


class FixedScores(NamedTuple):
    vertices: list[int]
    scores: list[Any]

    def mean(self) -> float:
        return math.fsum(self.scores)

    def best(self, sign: int = 1) -> tuple[list[int], Number]:
        return self.vertices, sum(self.scores)


class ListedScores:
    """The scores of a part whose members are few and equally likely."""

    def __init__(self, part: ListedPart, score: LocalScore) -> None:
        self._orders = part.orders
        of_term = [score(v, parents) for v, parents in part.terms].__getitem__
        self._members = [list(map(of_term, member)) for member in part.members]

    def mean(self) -> float:
        count = len(self._members)
        return math.fsum([x / count for scores in self._members for x in scores])

    def best(self, sign: int = 1) -> tuple[list[int], Number]:
        sums = list(map(sum, self._members))
        value = max(sums) if sign > 0 else min(sums)
        return self._orders[sums.index(value)], value


class UndecidedScores:
    """The scores of one part, whether its members are weighed or equally likely.

    Parameters
    ----------
    scores
        That of each term, or None where no member has it.
    shares, choices
        They give the probability of each term, and the part's `Choices`. The mean needs
        only the first, and the extremes only the second.
    """

    def __init__(
        self,
        vertices: list[int],
        scores: list[Any],
        shares: Callable[[], Sequence[float]],
        choices: Callable[[], Choices],
    ) -> None:
        self._vertices, self._scores = vertices, scores
        self._shares, self._make_choices = shares, choices
        self._choices: Choices | None = None

    def mean(self) -> float:
        if -math.inf in self._scores:
            return -math.inf
        terms = zip(self._shares(), self._scores, strict=True)
        return math.fsum([p * score for p, score in terms if score is not None])

    def best(self, sign: int = 1) -> tuple[list[int], Number]:
        self._choices = self._choices or self._make_choices()
        order, value = _extreme(self._choices, self._scores, sign)
        return [self._vertices[v] for v in order], value


def _uniform_scores(
    counted: PartCounts, outside: list[int], score: LocalScore, max_states: int
) -> UndecidedScores:
    vertices, terms = counted.part.vertices, terms_of(counted, max_states)
    scores = [
        score(vertices[v], outside + [vertices[u] for u in parents])
        for v, parents in zip(terms.vertex, terms.parents, strict=True)
    ]

    def shares() -> list[float]:
        found, budget = [], _budget(max_states)
        with renaming(vertices):
            total = counted.counts.total
            for v in range(len(vertices)):
                own = terms.of(v)
                sets = terms.parents[own.start : own.stop]
                sizes = counted.sizes(v, sets, budget.for_parents_of(v))
                found += [size / total for size in sizes]
        return found

    return UndecidedScores(vertices, scores, shares, lambda: Choices(terms))


def terms_of(counted: PartCounts, max_states: int) -> Terms:
    return Terms(counted, _budget(max_states))


def _extreme(
    choices: Choices, scores: list[Any], sign: int
) -> tuple[list[int], Number]:
    """The member with the highest sign · sum, as an order of positions, and its sum."""
    # Whole multiples of one small unit, so that rounding decides no tie.
    finite = {x: x.as_integer_ratio() for x in set(scores) - {None, -math.inf}}
    unit = max((bottom for _, bottom in finite.values()), default=1)
    gain_of: dict[Any, int] = {
        x: sign * a * (unit // b) for x, (a, b) in finite.items()
    }
    # Each of these outweighs any sum of those before.
    gain_of[-math.inf] = (
        -sign * 2 * len(scores) * (1 + max(map(abs, gain_of.values()), default=0))
    )
    gain_of[None] = impossible = -2 * len(scores) * abs(gain_of[-math.inf])
    order, value = choices.best([gain_of[score] for score in scores], impossible)
    return order, sign * value if unit == 1 else Fraction(sign * value, unit)


def _budget(max_states: int) -> Budget:
    return Budget(max(max_states, _FREE_SETS_PER_VERTEX))
