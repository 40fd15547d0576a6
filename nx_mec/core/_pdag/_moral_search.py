"""Searches in the moral graph of a DAG."""

from __future__ import annotations

from collections.abc import Iterable

from .._base._arrays import ints
from .._base._graph import Adjacency


class MoralGraph:
    """The graph that joins every two vertices of a family: a vertex and its parents.

    Searches go family by family, since the edges can be quadratically many.
    """

    def __init__(self, parents: Adjacency) -> None:
        self._parents = parents
        self._children = parents.transpose()

    def walls_met(self, start: Iterable[int], walls: Iterable[int]) -> set[int]:
        """The other vertices of `walls` at which a search from `start` stops."""
        parents, children = self._parents, self._children
        is_wall, seen = ints(parents.n), ints(parents.n)
        searched, stack = ints(parents.n), ints(parents.n)
        for v in walls:
            is_wall[v] = 1
        height = 0
        for v in set(start):
            seen[v] = 1
            stack[height] = v
            height += 1
        met = set()
        while height:
            height -= 1
            v = stack[height]
            # The slot past the end of a row stands for the vertex itself.
            end = children.start[v + 1]
            for slot in range(children.start[v], end + 1):
                head = children.target[slot] if slot < end else v
                if searched[head]:
                    continue
                searched[head] = 1
                last = parents.start[head + 1]
                for place in range(parents.start[head], last + 1):
                    w = parents.target[place] if place < last else head
                    if seen[w]:
                        continue
                    seen[w] = 1
                    if is_wall[w]:
                        met.add(w)
                    else:
                        stack[height] = w
                        height += 1
        return met
