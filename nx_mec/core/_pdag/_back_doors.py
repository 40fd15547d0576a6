"""The sets of vertices whose adjustment gives the effect of some causes on y.

They hold no forbidden vertex, and separate the causes from y in the moralised proper
back-door graph (van der Zander, Liśkiewicz and Textor, 2019).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set

from .._base._caching import cached_property
from .._base._graph import PDAG, Adjacency, from_pairs, from_rows, split
from ._descendants import unidentified_effects
from ._moral_search import MoralGraph

_NONE: frozenset[int] = frozenset()


def is_amenable(closed: PDAG, xs: Set[int], y: int) -> bool:
    """Whether no member has a proper causal path that starts with an undirected edge.

    A proper path meets xs only at its start. If there is such a path, no set is valid
    in all members, and otherwise they all have the same valid sets (Perković, Kalisch
    and Maathuis, UAI 2017). `closed` is maximally oriented.
    """
    undecided = [x for x in xs if closed.undirected.degree(x)]
    if not undecided:
        return True
    onward = closed.successors()
    if len(xs) > 1:
        arcs = [(u, v) for u, v in onward.pairs() if u not in xs or v not in xs]
        closed = split(from_pairs(closed.n, arcs))
        onward = from_pairs(closed.n, [(u, v) for u, v in arcs if v not in xs])
    return not any(y in unidentified_effects(closed, onward, x) for x in undecided)


def _reached(
    arcs: Adjacency, start: Iterable[int], avoided: Set[int] = _NONE
) -> set[int]:
    """`start`, and all that it leads to without entering `avoided`."""
    seen = set(start)
    queue = list(seen)
    for v in queue:
        for w in arcs.row(v):
            if w not in seen and w not in avoided:
                seen.add(w)
                queue.append(w)
    return seen


class BackDoors:
    """The adjustment sets for the effect of xs on y in the DAG with these parents."""

    def __init__(self, parents: Adjacency, xs: Set[int], y: int) -> None:
        self._parents, self._xs, self._y = parents, xs, y
        self._children = parents.transpose()
        # The vertices after the first on the proper causal paths.
        self._causal = _reached(parents, [y], xs) & _reached(self._children, xs)
        self._downstream = _reached(self._children, self._causal)

    @cached_property
    def _forbidden(self) -> set[int]:
        return self._downstream.union(self._xs, [self._y])

    def _moral_graph(self, adjusted: Set[int]) -> MoralGraph:
        """That of the ancestors, without the first arc of any proper causal path.

        The arcs out of `adjusted` are left out too, since no open path has one.
        """
        ancestors = _reached(self._parents, [self._y, *self._xs, *adjusted])
        parents = [
            self._parents.row(v) if v in ancestors else []
            for v in range(self._parents.n)
        ]
        for v in self._causal:
            parents[v] = [u for u in parents[v] if u not in self._xs]
        for v in {child for u in adjusted for child in self._children.row(u)}:
            parents[v] = [u for u in parents[v] if u not in adjusted]
        return MoralGraph(from_rows(parents))

    def is_valid(self, adjusted: Set[int]) -> bool:
        if not self._forbidden.isdisjoint(adjusted):
            return False
        met = self._moral_graph(adjusted).walls_met([self._y], adjusted | self._xs)
        return met.isdisjoint(self._xs)

    def optimal(self) -> set[int] | None:
        """The valid set of least variance, or None if no set is valid.

        Without a causal path the theory names none. The Markov blanket of y among the
        ancestors takes its place.
        """
        if self._causal:
            # A back door from such a cause has only forbidden vertices.
            if not self._downstream.isdisjoint(self._xs):
                return None
            chosen = {u for v in self._causal for u in self._parents.row(v)}
            return chosen - self._forbidden
        ancestors = _reached(self._parents, self._xs)
        heads = [self._y, *ancestors.intersection(self._children.row(self._y))]
        blanket = set(heads).union(*map(self._parents.row, heads)) - {self._y}
        return blanket if blanket.isdisjoint(self._xs) else None

    def minimal(
        self, allowed: Set[int], included: Set[int] = _NONE
    ) -> Iterator[set[int]]:
        """The valid sets that hold `included` and as little of `allowed` as will do.

        The first lies nearest to y.
        """
        if not self._forbidden.isdisjoint(included):
            return
        usable = allowed - self._forbidden - included
        graph = self._moral_graph(included)
        for separator in minimal_separators(graph, self._xs, self._y, usable):
            yield separator | included


def minimal_separators(
    graph: MoralGraph, xs: Set[int], y: int, allowed: Set[int]
) -> Iterator[set[int]]:
    """Each minimal set of allowed vertices between xs and y, with polynomial delay.

    The first lies nearest to y. Every other comes from an earlier one, by moving one of
    its vertices to y's side. Those that had their turn before must stay in the
    separator, so that none comes twice. `allowed` holds neither xs nor y.
    """
    around_y = graph.walls_met([y], allowed | xs)
    if not around_y.isdisjoint(xs):
        return
    nearest = graph.walls_met(xs, around_y)
    yield nearest
    # No separator has these on y's side. Any other move stays clear of xs.
    farthest = graph.walls_met([y], graph.walls_met(xs, allowed))

    def moves(
        separator: set[int], staying: set[int]
    ) -> Iterator[tuple[set[int], set[int]]]:
        for v in sorted(separator - staying - farthest):
            walls = graph.walls_met([v], allowed) | (separator - {v})
            moved = graph.walls_met(xs, walls)
            if staying <= moved:
                yield moved, set(staying)
            staying.add(v)

    stack = [moves(nearest, set())]
    while stack:
        if move := next(stack[-1], None):
            yield move[0]
            stack.append(moves(*move))
        else:
            stack.pop()
