"""Paths and cycles, in plain Python: these run only once a fault is known."""

from __future__ import annotations

from ._graph import Adjacency


def shortest_path(
    graph: Adjacency, source: int, goal: int, inside: set[int] | None = None
) -> list[int]:
    """A path that must exist, with its inner vertices `inside` if that is given."""
    came_from = {source: source}
    queue = [source]
    for v in queue:
        for w in graph.row(v):
            if w not in came_from and (inside is None or w in inside or w == goal):
                came_from[w] = v
                queue.append(w)
    path = [goal]
    while path[-1] != source:
        path.append(came_from[path[-1]])
    return path[::-1]


def find_cycle(parents: Adjacency) -> list[int] | None:
    """A cycle of arcs, by depth-first search against their direction."""
    finished: set[int] = set()
    for root in range(parents.n):
        path = {root: iter(parents.row(root))}
        trail = [root]
        while trail:
            u = next(path[trail[-1]], None)
            if u is None:
                finished.add(trail[-1])
                del path[trail.pop()]
            elif u in path:
                return [u, *reversed(trail[trail.index(u) + 1 :])]
            elif u not in finished:
                path[u] = iter(parents.row(u))
                trail.append(u)
    return None
