"""An order of the vertices that overrules the fewest edges of a graph."""

from __future__ import annotations

import time

import networkx as nx

from ..core._base._arrays import Ints, as_ints, as_list
from ..core._base._graph import PDAG, Adjacency, parents_from
from ..core._pdag._annealing import Line
from ..core._pdag._essential import topological_order
from ..core._pdag._extension import Peeling
from ._program import OrientationProgram
from ._rules import Arc

SEARCH_SECONDS = 10.0
_HEURISTIC_SECONDS = 2.0
_STEPS_PER_VERTEX = 20_000


def least_overruling_order(
    graph: PDAG, demanded: Adjacency, clashing: Adjacency
) -> tuple[Ints, bool]:
    """An order that obeys the `demanded` parents, and whether it is the best.

    No arc of `graph` may oppose them. `clashing` holds the bidirected edges.
    """
    known = demanded.select(demanded.shared_with(graph.undirected), 1)
    # A vertex that can be a sink costs nothing there, and constrains nothing else.
    peeling = Peeling(graph, known)
    if not peeling.stuck:
        return peeling.order, True
    stuck = peeling.stuck_vertices()
    order, optimal = _search(
        graph.induced(stuck), demanded.induced(stuck), clashing.induced(stuck)
    )
    peeled = as_list(peeling.order, peeling.stuck, graph.n)
    return as_ints([stuck[i] for i in order] + peeled), optimal


def _search(
    graph: PDAG, demanded: Adjacency, clashing: Adjacency
) -> tuple[list[int], bool]:
    """Solve the integer program, or fall back on heuristics if it is too hard."""
    program = OrientationProgram(graph, demanded, clashing)
    if program.solve(time.monotonic() + SEARCH_SECONDS):
        order = topological_order(parents_from(graph.n, program.arcs()))
        return as_list(order, 0, graph.n), True
    deadline = time.monotonic() + _HEURISTIC_SECONDS
    line = Line(graph, clashing, _greedy_order(demanded, program.arcs(), deadline))
    line.anneal(demanded, _STEPS_PER_VERTEX * graph.n, deadline)
    is_best = len(line.overruled()) <= program.lower_bound
    return as_list(line.order(), 0, graph.n), is_best


def _greedy_order(demanded: Adjacency, arcs: list[Arc], deadline: float) -> Ints:
    """An order that obeys `demanded`, and each arc in turn that closes no cycle."""
    kept = nx.empty_graph(demanded.n, nx.DiGraph)
    kept.add_edges_from(demanded.transpose().pairs())
    halfway = (time.monotonic() + deadline) / 2
    for u, v in arcs:
        if time.monotonic() > halfway:
            break
        if not nx.has_path(kept, v, u):
            kept.add_edge(u, v)
    return topological_order(parents_from(demanded.n, kept.edges))
