"""Scores of experiments on sets of vertices, one revealed edge at a time.

Each direction of an edge leaves parts that are scored independently. Parts of the same
shape come up again and again, and are scored once.
"""

from __future__ import annotations

from collections.abc import Generator
from typing import Any

from .._base._arithmetic import Number
from .._base._arrays import as_ints, as_list, ranks
from .._base._errors import over_budget, renaming
from .._base._graph import PDAG
from .._orders._known_arcs import OrderCounting
from .._pdag._essential import target_groups
from .._pdag._parts import Part, part_with, parts_of
from ._parent_sets import size_of
from ._scores import Strategy, combined, over_outcomes

# The group of each vertex, and all arcs. An edge between groups is revealed.
_Shape = tuple[tuple[int, ...], tuple[tuple[int, int], ...]]
# The members of a part, and its loss.
_Scored = tuple[int, Number]

# A state takes about as long as handling so many vertices and arcs.
_ELEMENTS_PER_STATE = 2


class SetScorer:
    """Exact losses within one budget, for experiments on parts of one graph."""

    def __init__(
        self, strategy: Strategy, max_states: int, counting: OrderCounting
    ) -> None:
        self._strategy = strategy
        self._max_states = max_states
        self._counting = counting

    def loss(self, part: PDAG, experiments: list[list[int]]) -> Number:
        """The loss of all the experiments together."""
        group = as_list(target_groups(part.n, experiments), 0, part.n)
        known: dict[_Shape, _Scored] = {}
        elements = 0
        # Generators in place of recursion, whose depth would grow with the input.
        stack = [
            (_shape(part, group), self._score(Part(list(range(part.n)), part), group))
        ]
        answer: Any = None
        while stack:
            try:
                smaller = stack[-1][1].send(answer)
            except StopIteration as finished:
                answer = known[stack.pop()[0]] = finished.value
                continue
            elements += (
                smaller.graph.n
                + smaller.graph.undirected.size
                + smaller.graph.parents.size
            )
            if elements > self._max_states * _ELEMENTS_PER_STATE:
                targets = sorted(set().union(*experiments))
                raise over_budget(targets, "Scoring the set {nodes}", self._max_states)
            groups = [group[v] for v in smaller.vertices]
            shape = _shape(smaller.graph, groups)
            answer = known.get(shape)
            if answer is None:
                stack.append((shape, self._score(smaller, groups)))
        return answer[1]

    def _score(self, part: Part, group: list[int]) -> Generator[Part, _Scored, _Scored]:
        """Yield the smaller parts that are needed, and be sent their scores."""
        graph = part.graph
        position = _positions(graph, group)
        cut = [(u, v) for u, v in graph.undirected.pairs() if group[u] > group[v]]
        if not cut:
            return self._size(part), combined(self._strategy, [])
        edge = min(cut, key=lambda edge: (position[edge[0]], position[edge[1]]))
        outcomes = []
        for arc in edge, edge[::-1]:
            after = part_with(graph, [arc])
            assert after is not None
            size, losses = 1, []
            for smaller in parts_of(after, part.vertices):
                members, loss = yield smaller
                size *= members
                losses.append(loss)
            if self._strategy == "optsingle":
                losses.append((after.undirected.size - graph.undirected.size) // 2)
            outcomes.append((size, combined(self._strategy, losses)))
        return sum(size for size, _ in outcomes), over_outcomes(
            self._strategy, outcomes
        )

    def _size(self, part: Part) -> int:
        if self._strategy == "optsingle":
            return 1
        with renaming(part.vertices):
            return size_of(part.graph, self._counting.on(part.vertices))


def _positions(graph: PDAG, group: list[int]) -> list[int]:
    """A numbering under which symmetric parts mostly look the same."""
    children = graph.parents.transpose()
    keys = [
        (
            group[v],
            graph.parents.degree(v),
            children.degree(v),
            -graph.undirected.degree(v),
        )
        for v in range(graph.n)
    ]
    return as_list(
        ranks(as_ints(sorted(range(graph.n), key=keys.__getitem__))), 0, graph.n
    )


def _shape(graph: PDAG, group: list[int]) -> _Shape:
    position = _positions(graph, group)
    arcs = sorted([(position[u], position[v]) for u, v in graph.successors().pairs()])
    return tuple(sorted(group)), tuple(arcs)
