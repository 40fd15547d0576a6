"""The sets of vertices whose adjustment gives the effect of some causes on y.

They hold no forbidden vertex, and separate the causes from y in the moralised proper
back-door graph (van der Zander, Liśkiewicz and Textor, 2019).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Set

from .._base._graph import PDAG, Adjacency
from ._reachability import Reachability

_NONE: frozenset[int] = frozenset()


def is_amenable(
    closed: PDAG, successors: Adjacency, dag: Reachability, xs: Set[int], y: int
) -> bool:
    """Whether no member has a proper causal path that starts with an undirected edge.

    A proper path meets xs only at its start. If there is such a path, no set is valid
    in all members, and otherwise they all have the same valid sets (Perković, Kalisch
    and Maathuis, UAI 2017). `closed` is maximally oriented, and has the `successors`.
    """
    for x in xs:
        if closed.undirected.degree(x):
            first = [v for v in closed.undirected.row(x) if v not in xs]
            if y in dag.reached(successors, first, [*xs, *closed.parents.row(x)]):
                return False
    return True


class BackDoors:
    """The adjustment sets for the effect of xs on y in one DAG."""

    def __init__(self, dag: Reachability, xs: Set[int], y: int) -> None:
        self._dag, self._xs, self._y = dag, xs, y

    def is_valid(self, adjusted: Iterable[int]) -> bool:
        return self._dag.is_adjustment_set(self._xs, self._y, adjusted)

    def optimal(self) -> set[int] | None:
        """The valid set of least variance, or None if no set is valid.

        Without a causal path the theory names none. The Markov blanket of y among the
        ancestors takes its place.
        """
        dag = self._dag
        causal, below = dag.causal_and_below(self._xs, self._y, ())
        if causal:
            # A back door from such a cause has only forbidden vertices.
            if not self._xs.isdisjoint(below):
                return None
            return (
                set().union(*map(dag.parents.row, causal)).difference(below, self._xs)
            )
        ancestors = dag.reached(dag.parents, self._xs)
        heads = [self._y, *set(dag.children.row(self._y)).intersection(ancestors)]
        blanket = set(heads).union(*map(dag.parents.row, heads)) - {self._y}
        return blanket if blanket.isdisjoint(self._xs) else None

    def minimal(
        self, allowed: Set[int], included: Set[int] = _NONE
    ) -> Iterator[set[int]]:
        """The valid sets that hold `included` and as little of `allowed` as will do.

        The first lies nearest to y.
        """
        dag, xs, y = self._dag, self._xs, self._y
        forbidden = {*xs, y, *dag.causal_and_below(xs, y, included)[1]}
        if not forbidden.isdisjoint(included):
            return
        ends = [*xs, y, *included]
        # Only ancestors can be in a minimal set.
        usable = (allowed & set(dag.reached(dag.parents, ends))) - forbidden - included

        def walls_met(start: Iterable[int], walls: Set[int]) -> set[int]:
            if not included:
                return dag.walls_met(start, walls, ends, xs, y)
            return dag.walls_met(start, walls | included, ends, xs, y) - included

        for separator in minimal_separators(walls_met, xs, y, usable):
            yield separator | included


def minimal_separators(
    walls_met: Callable[[Iterable[int], Set[int]], set[int]],
    xs: Set[int],
    y: int,
    allowed: Set[int],
) -> Iterator[set[int]]:
    """Each minimal set of allowed vertices between xs and y, with polynomial delay.

    The first lies nearest to y. Every other comes from an earlier one, by moving one of
    its vertices to y's side. Those that had their turn before must stay in the
    separator, so that none comes twice. `allowed` holds neither xs nor y.
    """
    around_y = walls_met([y], allowed | xs)
    if not around_y.isdisjoint(xs):
        return
    nearest = walls_met(xs, around_y)
    yield nearest
    # No separator has these on y's side. Any other move stays clear of xs.
    farthest = walls_met([y], walls_met(xs, allowed))

    def moves(
        separator: set[int], staying: set[int]
    ) -> Iterator[tuple[set[int], set[int]]]:
        for v in sorted(separator - staying - farthest):
            walls = walls_met([v], allowed) | (separator - {v})
            moved = walls_met(xs, walls)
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
