"""Find the cycle or triple that shows why a graph was refused.

This runs only once a fault is known, so it is plain Python.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from ._errors import (
    CycleError,
    DirectedCycleError,
    InvalidGraphError,
    NotChordalError,
    NotEssentialError,
)
from ._graph import PDAG, Adjacency, from_pairs
from ._search import Search

Item = TypeVar("Item")

USE_EXTENSIONS = (
    "For the DAGs that extend any partially directed graph, "
    "use count_extensions_pdag or Extensions."
)

# Shrinking a witness repeats the failed check; these bound the cost of a message.
_MOST_TRIALS = 400
_MOST_ITEMS_TRIED = 500_000


def _shortest_path(
    graph: Adjacency, source: int, goal: int, inside: set[int] | None = None
) -> list[int]:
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


def chordless_cycle(search: Search) -> list[int] | None:
    """A chordless cycle of four or more vertices, if the graph has one."""
    v = search.first_fault()
    if v < 0:
        return None
    # The graph visited before v is chordal, so a cycle runs through v. The rest
    # of it lies in one component of v's non-neighbours.
    graph, rank = search.graph, search.rank
    neighbors = set(graph.row(v))
    before = [search.order[i] for i in range(rank[v])]
    others = [u for u in before if u not in neighbors]
    away = graph.induced(others)
    singles = [[i] for i in range(away.n) if away.degree(i) == 0]
    for component in singles + away.components():
        inside = {others[i] for i in component}
        rim = {w for u in inside for w in graph.row(u) if w in neighbors}
        ends = sorted((w for w in rim if rank[w] < rank[v]), key=rank.__getitem__)
        for end in ends[:-1]:
            if not graph.contains(ends[-1], end):
                return [v, *_shortest_path(graph, end, ends[-1], inside)]
    raise AssertionError("a fault of the search lies on a chordless cycle")


def require_chordal(search: Search, advice: str = "") -> None:
    cycle = chordless_cycle(search)
    if cycle is not None:
        message = "The undirected edges are not chordal: {ring} has no chord."
        raise NotChordalError._about(cycle, f"{message} {advice}".strip())


def _cycle(parents: Adjacency) -> list[int] | None:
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


def directed_cycle_error(parents: Adjacency) -> CycleError:
    cycle = _cycle(parents)
    assert cycle is not None
    return DirectedCycleError._about(cycle, "The graph has a directed cycle: {cycle}.")


def _partly_directed_cycle(graph: PDAG) -> list[int] | None:
    leader = list(range(graph.n))
    for component in graph.undirected.components():
        for v in component:
            leader[v] = component[0]
    arc_between = {(leader[v], leader[u]): (u, v) for v, u in graph.parents.pairs()}
    cycle = _cycle(from_pairs(graph.n, arc_between))
    if cycle is None:
        return None
    u, v = arc_between[cycle[0], cycle[-1]]
    return [u, *_shortest_path(graph.successors(), v, u)[:-1]]


def unequal_parents_error(graph: PDAG, b: int, c: int) -> InvalidGraphError:
    """Explain an undirected edge whose ends have different parents."""
    cycle = _partly_directed_cycle(graph)
    if cycle is not None:
        return CycleError._about(
            cycle,
            "The graph is not an essential graph: it has the partly directed cycle "
            "{cycle}. " + USE_EXTENSIONS,
        )
    a = min(set(graph.parents.row(b)) ^ set(graph.parents.row(c)))
    return NotEssentialError._about(
        [a, b, c] if graph.parents.contains(b, a) else [a, c, b],
        "The graph is not an essential graph: it has {0!r} -> {1!r} -- {2!r}, "
        "with {0!r} and {2!r} not adjacent. " + USE_EXTENSIONS,
    )


def shrink(items: Sequence[Item], fails: Callable[[list[Item]], bool]) -> list[Item]:
    """Drop ever smaller runs of `items` for as long as the rest still `fails`."""
    kept = list(items)
    trials = min(_MOST_TRIALS, _MOST_ITEMS_TRIED // max(len(kept), 1))
    run = len(kept)
    while run > 1:
        run = (run + 1) // 2
        i = 0
        while i < len(kept) and trials:
            trials -= 1
            rest = kept[:i] + kept[i + run :]
            if fails(rest):
                kept = rest
            else:
                i += run
    return kept
