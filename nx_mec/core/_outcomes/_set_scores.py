"""How good is an experiment on several vertices at once?

Reveal one of its edges at a time. Each direction of the edge leaves smaller parts,
which are scored independently. On the path a - b - c with an experiment on a and c, the
arc a → b directs everything, and b → a leaves the part b - c. Parts of the same shape
come up again and again, and are scored once.
"""

from __future__ import annotations

from .._base._arithmetic import Number
from .._base._arrays import as_ints, as_list, ranks
from .._base._errors import renaming
from .._base._graph import PDAG
from .._base._recursion import Recursion, evaluate
from .._orders._known_arcs import OrderCounting
from .._pdag._essential import target_groups
from .._pdag._parts import Part, part_with, parts_of
from ._budget import Budget
from ._parent_sets import size_of
from ._scores import Strategy, combined, over_outcomes

# The group of each vertex, and all arcs. An edge between groups is revealed.
_Shape = tuple[tuple[int, ...], tuple[tuple[int, int], ...]]
# The members of a part, and its loss.
_Scored = tuple[int, Number]

# A state takes about as long as handling so many vertices and arcs.
_ELEMENTS_PER_STATE = 2


def set_loss(
    graph: PDAG,
    experiments: list[list[int]],
    strategy: Strategy,
    counting: OrderCounting,
    budget: Budget,
) -> Number:
    """The exact loss of some experiments together."""
    targets = sorted(set().union(*experiments))
    budget = budget.anew(targets, "Scoring the set {nodes}")
    group = as_list(target_groups(graph.n, experiments), 0, graph.n)
    scorer = _SetScorer(strategy, counting, budget, group)
    return evaluate(scorer.score(Part(list(range(graph.n)), graph)))[1]


class _SetScorer:
    def __init__(
        self,
        strategy: Strategy,
        counting: OrderCounting,
        budget: Budget,
        group: list[int],
    ) -> None:
        self._strategy = strategy
        self._counting = counting
        self._budget = budget
        self._group = group
        self._known: dict[_Shape, _Scored] = {}
        self._elements = 0

    def _recall(self, part: Part) -> Recursion[_Scored]:
        graph = part.graph
        self._elements += graph.n + graph.undirected.size + graph.parents.size
        self._budget.check(self._elements // _ELEMENTS_PER_STATE)
        shape = _shape(graph, [self._group[v] for v in part.vertices])
        if shape not in self._known:
            self._known[shape] = yield self.score(part)
        return self._known[shape]

    def score(self, part: Part) -> Recursion[_Scored]:
        graph = part.graph
        ends = graph.undirected.size + graph.parents.size
        self._budget.report("reveal", graph.n, ends)
        group = [self._group[v] for v in part.vertices]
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
                members, loss = yield self._recall(smaller)
                size *= members
                losses.append(loss)
            if self._strategy == "optsingle":
                losses.append((after.undirected.size - graph.undirected.size) // 2)
            outcomes.append((size, combined(self._strategy, losses)))
        total = sum(size for size, _ in outcomes)
        return total, over_outcomes(self._strategy, outcomes)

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
