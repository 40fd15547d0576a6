"""The errors that show why a graph is no essential graph.

This runs only once a fault is known, so it is plain Python.
"""

from __future__ import annotations

from itertools import pairwise

from .._base._errors import (
    USE_REPAIR,
    CycleError,
    DirectedCycleError,
    InvalidGraphError,
    NotEssentialError,
)
from .._base._graph import PDAG, Adjacency, from_pairs
from .._base._paths import find_cycle, shortest_path


def directed_cycle_error(parents: Adjacency) -> CycleError:
    cycle = find_cycle(parents)
    assert cycle is not None
    message = "The graph has a directed cycle: {cycle}. " + USE_REPAIR
    return DirectedCycleError._about(cycle, message)


def _partly_directed_cycle(graph: PDAG) -> list[int] | None:
    leader = graph.undirected.leaders()
    arc_between = {(leader[v], leader[u]): (u, v) for v, u in graph.parents.pairs()}
    cycle = find_cycle(from_pairs(graph.n, arc_between))
    if cycle is None:
        return None
    u, v = arc_between[cycle[0], cycle[-1]]
    return [u, *shortest_path(graph.successors(), v, u)[:-1]]


def unequal_parents_error(graph: PDAG, b: int, c: int) -> InvalidGraphError:
    """Explain an undirected edge whose ends have different parents."""
    cycle = _partly_directed_cycle(graph)
    if cycle is not None:
        steps = pairwise([*cycle, cycle[0]])
        return CycleError._about(
            cycle,
            "The graph is not an essential graph: it has the partly directed cycle "
            "{cycle}.",
            [" -- " if graph.undirected.contains(u, v) else " -> " for u, v in steps],
        )
    a = min(set(graph.parents.row(b)) ^ set(graph.parents.row(c)))
    return NotEssentialError._about(
        [a, b, c] if graph.parents.contains(b, a) else [a, c, b],
        "The graph is not an essential graph: it has {0!r} -> {1!r} -- {2!r}, "
        "with {0!r} and {2!r} not adjacent.",
    )
