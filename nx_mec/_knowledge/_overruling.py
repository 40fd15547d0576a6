"""An order of the vertices that overrules the cheapest edges of a graph."""

from __future__ import annotations

from statistics import median_low

from ..core._base._arrays import COMPILED, Ints, as_ints, as_list
from ..core._base._graph import PDAG, Adjacency, parents_from
from ..core._pdag._annealing import AnnealedOrder
from ..core._pdag._essential import topological_order
from ..core._pdag._extension import Peeling
from ._integer_program import OrientationProgram, Problem
from ._rules import Arc
from ._solver import UnsolvedError, Work

# In the units of `Work`.
_SEARCH_WORK = 12_000
_TIE_WORK = 3_000
# In edges that are looked at.
_GREEDY_LOOKS = 10_000_000
_ANNEALING_LOOKS = 1_000_000_000 if COMPILED else 10_000_000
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
            program.solve(Work(_SEARCH_WORK))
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
        work = Work(_TIE_WORK)
        try:
            if program is None or stuck != self._stuck:
                program = OrientationProgram(core)
                program.solve(work)
            return program.has_rival(core.overruled(_order_of(core, program)), work)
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
    costs = [problem.cost(u, v) for u, v in graph.skeleton().pairs()]
    usual = median_low([cost for cost in costs if cost] or [1.0])
    # Relative to a usual cost, and capped so that their sums stay finite.
    costs = [min(cost / usual, 1e12) for cost in costs]
    annealed = AnnealedOrder(graph, problem.clashing, _greedy_order(demanded, arcs))
    affordable = int(_ANNEALING_LOOKS / _looks_per_step(graph))
    steps = min(_STEPS_PER_VERTEX * graph.n, affordable)
    annealed.anneal(demanded, costs, steps)
    return annealed.order()


def _looks_per_step(graph: PDAG) -> float:
    """The edges that a step looks at, where undirected ones count for more."""
    skeleton = graph.skeleton()
    looks = sum(
        skeleton.degree(v) ** 2 + 8 * skeleton.degree(v) * graph.undirected.degree(v)
        for v in range(graph.n)
    )
    return 100 + looks / graph.n


def _greedy_order(demanded: Adjacency, arcs: list[Arc]) -> Ints:
    """An order that obeys `demanded`, and each arc in turn that closes no cycle."""
    n, reverse = demanded.n, demanded.transpose()
    parents = [list(demanded.row(v)) for v in range(n)]
    children = [list(reverse.row(v)) for v in range(n)]
    left = _GREEDY_LOOKS
    for u, v in arcs:
        closes_cycle, looks = _search_path(children, parents, v, u)
        if not closes_cycle:
            parents[v].append(u)
            children[u].append(v)
        left -= looks
        if left <= 0:
            break
    kept = {(u, v) for v in range(n) for u in parents[v]}
    return topological_order(parents_from(n, kept))


def _search_path(
    children: list[list[int]], parents: list[list[int]], start: int, end: int
) -> tuple[bool, int]:
    """Whether a path leads from `start` to `end`, and how many looks that took."""
    near, far = ([start], {start}, children), ([end], {end}, parents)
    looks = 0
    while near[0]:
        fringe, seen, neighbors = near
        reached = [w for v in fringe for w in neighbors[v]]
        looks += 10 + len(fringe) + len(reached)
        if not far[1].isdisjoint(reached):
            return True, looks
        fringe[:] = set(reached) - seen
        seen.update(fringe)
        if len(far[0]) < len(fringe):
            near, far = far, near
    return False, looks
