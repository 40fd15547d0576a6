"""The parts of a maximally oriented graph, which are directed independently.

A *part* is a component of the undirected edges, with the arcs inside it. Its skeleton
is chordal, and its vertices have the same parents outside it (Perković, UAI 2020).
Without background knowledge a part has no arcs.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection

from .._base._errors import InvalidGraphError
from .._base._graph import PDAG, edgeless, parents_from
from ._essential import revealed_arcs
from ._extension import try_extension
from ._meek import implied_arcs


def part_with(part: PDAG, arcs: list[tuple[int, int]]) -> PDAG | None:
    """The part once some of its edges are directed; None if no member has them so."""
    skeleton = part.skeleton()
    known = part.parents.union(parents_from(part.n, arcs))
    order = try_extension(PDAG(skeleton, edgeless(part.n)), known)
    if order is None:
        return None
    return PDAG(skeleton, edgeless(part.n)).directed(
        implied_arcs(skeleton, known, order)
    )


def arcs_at(part: PDAG, v: int, parents: Collection[int]) -> list[tuple[int, int]]:
    """The undirected edges of v, pointing at it from `parents` and else away."""
    return [(u, v) if u in parents else (v, u) for u in part.undirected.row(v)]


def part_after(part: PDAG, v: int, parents: list[int]) -> PDAG | None:
    """The part once the clique `parents`, and no other neighbours, point at v."""
    if part.parents.size:
        return part_with(part, arcs_at(part, v, set(parents)))
    return part.directed(revealed_arcs(part.undirected, v, parents))


def intervene(graph: PDAG, v: int, parents: list[int]) -> PDAG:
    """The graph once `parents`, and no other undirected neighbours, point at v."""
    found = [u for u in parents if not graph.parents.contains(v, u)]
    _check_parents(graph, v, found)
    leader = graph.undirected.leaders()
    vertices = [u for u in range(graph.n) if leader[u] == leader[v]]
    part = graph.induced(vertices)
    inside = [bisect_left(vertices, u) for u in found]
    after = part_after(part, bisect_left(vertices, v), inside)
    if after is None:
        raise InvalidGraphError._about(
            [v, *found],
            "The known arcs rule out this outcome at {0!r}: it would make a cycle or "
            "a v-structure that the graph lacks.",
        )
    new = after.parents.select(after.parents.shared_with(part.parents), 0)
    arcs = [(vertices[u], vertices[w]) for w, u in new.pairs()]
    return graph.directed(parents_from(graph.n, arcs))


def _check_parents(graph: PDAG, v: int, parents: list[int]) -> None:
    for u in parents:
        if not graph.undirected.contains(v, u):
            raise InvalidGraphError._about(
                [u, v],
                "{0!r} cannot be a parent of {1!r}: no DAG of the graph has "
                "{0!r} -> {1!r}.",
            )
        others = set(parents).difference(graph.undirected.row(u), [u])
        if apart := graph.parents.apart_from(u, sorted(others)):
            raise InvalidGraphError._about(
                [u, v, apart[0]],
                "{0!r} and {2!r} cannot both be parents of {1!r}: they are not "
                "adjacent, so that would be a v-structure that the graph lacks.",
            )
