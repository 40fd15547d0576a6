"""Chordless cycles: the proof that a graph is not chordal."""

from __future__ import annotations

from .._base._errors import NotChordalError
from .._base._paths import shortest_path
from ._search import Search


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
    for component in sorted(graph.induced(others).components(singles=True), key=len):
        inside = {others[i] for i in component}
        rim = {w for u in inside for w in graph.row(u) if w in neighbors}
        ends = sorted((w for w in rim if rank[w] < rank[v]), key=rank.__getitem__)
        for end in ends[:-1]:
            if not graph.contains(ends[-1], end):
                return [v, *shortest_path(graph, end, ends[-1], inside)]
    raise AssertionError("a fault of the search lies on a chordless cycle")


def require_chordal(search: Search, advice: str = "") -> None:
    cycle = chordless_cycle(search)
    if cycle is not None:
        message = "The undirected edges are not chordal: {cycle} has no chord."
        raise NotChordalError._about(cycle, message, " -- ", advice)
