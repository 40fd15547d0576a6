"""The errors that show why a graph is no essential graph.

This runs only once a fault is known, so it is plain Python.
"""

from __future__ import annotations

from .._base._errors import (
    CycleError,
    DirectedCycleError,
    InvalidGraphError,
    NotEssentialError,
)
from .._base._graph import PDAG, Adjacency, from_pairs
from .._base._paths import find_cycle, shortest_path

USE_EXTENSIONS = (
    "For the DAGs that extend any partially directed graph, "
    "use count_extensions_pdag or Extensions."
)


def directed_cycle_error(parents: Adjacency) -> CycleError:
    cycle = find_cycle(parents)
    assert cycle is not None
    return DirectedCycleError._about(cycle, "The graph has a directed cycle: {cycle}.")


def _partly_directed_cycle(graph: PDAG) -> list[int] | None:
    leader = list(range(graph.n))
    for component in graph.undirected.components():
        for v in component:
            leader[v] = component[0]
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
