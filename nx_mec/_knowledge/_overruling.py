"""An order of the vertices that overrules the cheapest edges of a graph."""

from __future__ import annotations

import time
from statistics import median_low

import networkx as nx

from ..core._base._arrays import Ints, as_ints, as_list
from ..core._base._graph import Adjacency, parents_from
from ..core._pdag._annealing import AnnealedOrder
from ..core._pdag._essential import topological_order
from ..core._pdag._extension import Peeling
from ._integer_program import OrientationProgram, Problem, UnsolvedError
from ._rules import Arc

SEARCH_SECONDS = 10.0
_HEURISTIC_SECONDS = 2.0
_TIE_SECONDS = 2.0
_STEPS_PER_VERTEX = 20_000


class CheapestOrder:
    """Solves the integer program, or falls back on heuristics if it is too hard.

    Attributes
    ----------
    order
        The vertices, earliest first.
    optimal
        Whether no order costs less.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._solved: OrientationProgram | None = None
        self.optimal = True
        # A vertex that can be a sink costs nothing there, and constrains nothing else.
        peeling = _peel(problem, set())
        self.order = peeling.order
        self._stuck = stuck = peeling.stuck_vertices() if peeling.stuck else []
        if stuck:
            order = as_list(self._search(problem.induced(stuck)), 0, len(stuck))
            peeled = as_list(peeling.order, len(stuck), problem.graph.n)
            self.order = as_ints([stuck[i] for i in order] + peeled)

    def _search(self, core: Problem) -> Ints:
        program = OrientationProgram(core)
        try:
            program.solve(time.monotonic() + SEARCH_SECONDS)
        except UnsolvedError:
            order = _annealed(core, program.arcs())
            self.optimal = program.is_least(core.overruled(order))
            return order
        self._solved = program
        return _order_of(core, program)

    def is_tied(self) -> bool | None:
        """Whether an order with other changes costs as little; None if not known."""
        problem, program = self._problem, self._solved
        if self._stuck and program is None:
            return None
        # A change at a peeled vertex only adds to the cost, unless it is free.
        free = [edge for edge, cost in problem.costs.items() if not cost]
        kept = {v for edge in free + problem.clashing.pairs() for v in edge}
        stuck = _peel(problem, kept).stuck_vertices() if kept else self._stuck
        if not stuck:
            return False
        core = problem.induced(stuck)
        if not core.graph.skeleton().size:
            return False
        deadline = time.monotonic() + _TIE_SECONDS
        try:
            if program is None or stuck != self._stuck:
                program = OrientationProgram(core)
                program.solve(deadline)
            return program.has_rival(core.overruled(_order_of(core, program)), deadline)
        except (UnsolvedError, ImportError):
            # A repair that needed no search must not fail for want of SciPy.
            return None


def _peel(problem: Problem, kept: set[int]) -> Peeling:
    graph, demanded = problem.graph, problem.demanded
    known = demanded.select(demanded.shared_with(graph.undirected), 1)
    if kept:
        # As its own child, a vertex is never a sink.
        known = known.union(parents_from(graph.n, [(v, v) for v in kept]))
    return Peeling(graph, known)


def _order_of(problem: Problem, program: OrientationProgram) -> Ints:
    return topological_order(parents_from(problem.graph.n, program.arcs()))


def _annealed(problem: Problem, arcs: list[Arc]) -> Ints:
    graph, demanded = problem.graph, problem.demanded
    deadline = time.monotonic() + _HEURISTIC_SECONDS
    costs = [problem.cost(u, v) for u, v in graph.skeleton().pairs()]
    usual = median_low([cost for cost in costs if cost] or [1.0])
    # Relative to a usual cost, and capped so that their sums stay finite.
    costs = [min(cost / usual, 1e12) for cost in costs]
    start = _greedy_order(demanded, arcs, deadline)
    annealed = AnnealedOrder(graph, problem.clashing, start)
    annealed.anneal(demanded, costs, _STEPS_PER_VERTEX * graph.n, deadline)
    return annealed.order()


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
