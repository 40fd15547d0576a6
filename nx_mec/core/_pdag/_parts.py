"""The parts of a maximally oriented graph, which are directed independently.

A *part* is a component of the undirected edges, with the arcs inside it. Its skeleton
is chordal, and its vertices have the same parents outside it (Perković, UAI 2020).
Without background knowledge a part has no arcs, and is a chain component of the
essential graph. The functions here take the `graph` of one part.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from .._base._arrays import Ints
from .._base._errors import InvalidGraphError, renaming
from .._base._graph import PDAG, edgeless, group_by, parents_from
from ._essential import essential_graph, revealed_arcs, target_groups
from ._extension import try_extension
from ._meek import implied_arcs

# The positions of its targets in a part.
Experiment = tuple[int, ...]


class Part(NamedTuple):
    """The sorted vertices of a part, and its graph on their positions."""

    vertices: list[int]
    graph: PDAG

    def positions(self, vertices: Iterable[int]) -> tuple[int, ...]:
        """The positions in this part of the given vertices that it holds."""
        found = ((bisect_left(self.vertices, v), v) for v in vertices)
        return tuple(i for i, v in found if self.vertices[i : i + 1] == [v])

    def after(self, parents_of: dict[int, list[int]]) -> PDAG:
        """The part's graph after an experiment, given each target's new parents."""
        outcome = {
            self.positions([v])[0]: list(self.positions(parents))
            for v, parents in parents_of.items()
        }
        with renaming(self.vertices):
            return _after_outcome(self.graph, outcome)


def parts_of(graph: PDAG, names: Sequence[int] | None = None) -> list[Part]:
    """The parts of a graph whose vertex i is ``names[i]``, which must rise."""
    names = names or range(graph.n)
    return [
        Part(
            [names[i] for i in inside],
            graph if len(inside) == graph.n else graph.induced(inside),
        )
        for inside in graph.undirected.components()
    ]


def cut_edges(graph: PDAG, experiment: Collection[int]) -> list[tuple[int, int]]:
    """The undirected edges that an experiment directs, from their end inside it."""
    inside = set(experiment)
    return [
        (v, u) for v in experiment for u in graph.undirected.row(v) if u not in inside
    ]


def directions(rank: Ints, edges: list[tuple[int, int]]) -> bytes:
    """Which of the edges point forward in the member with these ranks."""
    return bytes([rank[u] < rank[v] for u, v in edges])


def part_seen(graph: PDAG, order: Ints, experiments: list[list[int]]) -> PDAG:
    """The part after experiments on its member with this order."""
    if graph.parents.size == 0:
        return essential_graph(graph, order, experiments)
    skeleton = graph.skeleton()
    member = graph.undirected.earlier(order)
    cut = member.select(member.inside(target_groups(graph.n, experiments)), 0)
    implied = implied_arcs(skeleton, graph.parents.union(cut), order)
    return PDAG(skeleton, edgeless(graph.n)).directed(implied)


def part_with(graph: PDAG, arcs: list[tuple[int, int]]) -> PDAG | None:
    """The part once some of its edges are directed; None if no member has them so."""
    skeleton = graph.skeleton()
    known = graph.parents.union(parents_from(graph.n, arcs))
    order = try_extension(PDAG(skeleton, edgeless(graph.n)), known)
    if order is None:
        return None
    return PDAG(skeleton, edgeless(graph.n)).directed(
        implied_arcs(skeleton, known, order)
    )


def arcs_at(graph: PDAG, v: int, parents: Collection[int]) -> list[tuple[int, int]]:
    """The undirected edges of v, pointing at it from `parents` and else away."""
    return [(u, v) if u in parents else (v, u) for u in graph.undirected.row(v)]


def part_after(graph: PDAG, v: int, parents: list[int]) -> PDAG | None:
    """The part once the clique `parents`, and no other neighbours, point at v."""
    if graph.parents.size:
        return part_with(graph, arcs_at(graph, v, set(parents)))
    return graph.directed(revealed_arcs(graph.undirected, v, parents))


def _after_outcome(graph: PDAG, parents_of: dict[int, list[int]]) -> PDAG:
    for v, parents in parents_of.items():
        _check_parents(graph, v, parents)
    if len(parents_of) == 1:
        after = part_after(graph, *next(iter(parents_of.items())))
    else:
        found = {(u, v) for v, parents in parents_of.items() for u in parents}
        cut = cut_edges(graph, parents_of)
        after = part_with(
            graph, [(u, v) if (u, v) in found else (v, u) for v, u in cut]
        )
    if after is None:
        raise InvalidGraphError._about(
            sorted(parents_of),
            "No DAG of the graph has this outcome at {nodes}: with the known arcs, it "
            "would make a cycle or a v-structure that the graph lacks.",
        )
    return after


def graph_after(graph: PDAG, parents_of: dict[int, list[int]]) -> PDAG:
    """The graph after one experiment, given parents of each vertex in it.

    Its other undirected neighbours outside the experiment are children.
    """
    leader = graph.undirected.leaders()
    outcomes: dict[int, dict[int, list[int]]] = defaultdict(dict)
    for v, parents in parents_of.items():
        found = [u for u in parents if not graph.parents.contains(v, u)]
        for u in found:
            if not graph.undirected.contains(v, u):
                raise no_such_parent(u, v)
        outcomes[leader[v]][v] = [u for u in found if u not in parents_of]
    members = group_by(leader, graph.n)
    arcs = []
    for lowest, outcome in outcomes.items():
        vertices = members.row(lowest)
        part = Part(vertices, graph.induced(vertices))
        after = part.after(outcome).parents
        new = after.select(after.shared_with(part.graph.parents), 0)
        arcs += [(vertices[u], vertices[w]) for w, u in new.pairs()]
    return graph.directed(parents_from(graph.n, arcs))


def no_such_parent(u: int, v: int) -> InvalidGraphError:
    return InvalidGraphError._about(
        [u, v],
        "{0!r} cannot be a parent of {1!r}: no DAG of the graph has {0!r} -> {1!r}.",
    )


def _check_parents(graph: PDAG, v: int, parents: list[int]) -> None:
    for u in parents:
        others = set(parents).difference(graph.undirected.row(u), [u])
        if apart := graph.parents.apart_from(u, sorted(others)):
            raise InvalidGraphError._about(
                [u, v, apart[0]],
                "{0!r} and {2!r} cannot both be parents of {1!r}: they are not "
                "adjacent, so that would be a v-structure that the graph lacks.",
            )
