"""The minimal separators of a moral graph."""

from __future__ import annotations

from collections.abc import Iterator, Set

from ._moral_search import MoralGraph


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
