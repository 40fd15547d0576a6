"""Sets of vertices that separate the two ends of every edge.

Along a maximum cardinality search, each greedy pass here is optimal on a chordal graph,
and still valid on any other.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from .._base._arrays import as_list
from .._base._graph import Adjacency
from ._search import Search


def cheapest_cover(graph: Adjacency, costs: Mapping[int, Any]) -> list[int]:
    """Vertices from `costs` that touch every edge that such a vertex can touch.

    They are those outside a heaviest independent set (Frank, 1975).
    """
    forced = {
        u for v in range(graph.n) if v not in costs for u in graph.row(v) if u in costs
    }
    weight = {v: cost for v, cost in costs.items() if v not in forced}
    order = [v for v in as_list(Search(graph).order, 0, graph.n) if v in weight]
    marked = []
    for v in reversed(order):
        left = weight.pop(v)
        if left > 0:
            marked.append(v)
            for u in graph.row(v):
                if u in weight:
                    weight[u] -= left
    independent: set[int] = set()
    # The second round spares those that cost nothing and are not needed either.
    for v in [*reversed(marked), *order]:
        if independent.isdisjoint(graph.row(v)):
            independent.add(v)
    return sorted(costs.keys() - independent)


def halving_sets(graph: Adjacency, allowed: Collection[int]) -> list[list[int]]:
    """The vertices with each bit set in a colouring: ⌈log₂ ω⌉ sets.

    Those that are not `allowed` get colour 0 (Hauser and Bühlmann, 2014).
    """
    colour = {v: 0 for v in range(graph.n) if v not in allowed}
    for v in as_list(Search(graph).order, 0, graph.n):
        if v in allowed:
            taken = {colour.get(u) for u in graph.row(v)}
            colour[v] = min(set(range(len(taken) + 1)) - taken)
    bits = max(colour.values(), default=0).bit_length()
    return [sorted(v for v in colour if colour[v] >> bit & 1) for bit in range(bits)]


def packed(graph: Adjacency, vertices: list[int], size: int) -> list[list[int]]:
    """`vertices` in sets of at most `size`, with no edge inside a set."""
    sets: list[list[int]] = []
    set_of: dict[int, int] = {}
    with_room: dict[int, None] = {}
    for v in sorted(vertices, key=graph.degree, reverse=True):
        taken = {set_of.get(u) for u in graph.row(v)}
        i = set_of[v] = next((i for i in with_room if i not in taken), len(sets))
        if i == len(sets):
            sets.append([])
            with_room[i] = None
        sets[i].append(v)
        if len(sets[i]) == size:
            del with_room[i]
    return sorted(map(sorted, sets))
