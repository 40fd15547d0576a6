"""The edges that an order overrules, and a search for one where they cost little."""

from __future__ import annotations

import math
from array import array

from .._base._arrays import Ints, as_ints, as_list, ints, ranks
from .._base._graph import PDAG, Adjacency
from .._base._interrupts import checkpoint
from .._base._random import Draws

_SPAN_BITS = 30
_STAGES = 100
_HOTTEST = 0.09
_COLDEST = 0.05
# Steps range from the whole line down to this power of two of it.
_FINEST_STEP = 8


class AnnealedOrder:
    """An order of the vertices, held as places on a line so that one can move alone.

    Every edge points to its later end.

    `clashing` holds those undirected edges that are overruled whichever way they point.
    """

    def __init__(self, graph: PDAG, clashing: Adjacency, order: Ints) -> None:
        self._skeleton = skeleton = graph.skeleton()
        self._is_line = skeleton.shared_with(graph.undirected)
        self._is_wrong = skeleton.shared_with(graph.parents.transpose().union(clashing))
        self._place = ranks(order)
        for v in range(graph.n):
            self._place[v] *= (1 << _SPAN_BITS) // graph.n
        self._passed = ints(graph.n)
        self._draws = Draws(0)

    def order(self) -> Ints:
        n = self._skeleton.n
        return as_ints(sorted(range(n), key=as_list(self._place, 0, n).__getitem__))

    def overruled(self) -> list[tuple[int, int]]:
        """The arcs that reverse one of the graph, or put an edge in a v-structure."""
        skeleton = self._skeleton
        return [
            (skeleton.target[slot], v)
            for v in range(skeleton.n)
            for slot in range(skeleton.start[v], skeleton.start[v + 1])
            if self._is_overruled(v, slot)
        ]

    def _precedes(self, u: int, v: int) -> bool:
        return self._place[u] < self._place[v] or (
            self._place[u] == self._place[v] and u < v
        )

    def _is_overruled(self, v: int, slot: int) -> bool:
        skeleton = self._skeleton
        u = skeleton.target[slot]
        if not self._precedes(u, v):
            return False
        if self._is_wrong[slot] or not self._is_line[slot]:
            return self._is_wrong[slot] > 0
        for other in range(skeleton.start[v], skeleton.start[v + 1]):
            w = skeleton.target[other]
            if w != u and self._precedes(w, v) and not skeleton.contains(u, w):
                return True
        return False

    def anneal(self, demanded: Adjacency, costs: list[float], steps: int) -> None:
        """Simulated annealing that keeps the `demanded` parents before their children.

        `costs` has one for each pair of the skeleton, and a usual one is about 1.
        """
        self._costs = array("d", costs)
        tied = demanded.union(demanded.transpose())
        for stage in range(_STAGES):
            temperature = _HOTTEST + (_COLDEST - _HOTTEST) * stage / _STAGES
            for step in range(steps // _STAGES):
                self._step(self._draws.below(self._skeleton.n), tied, temperature)
                if not step & 63:
                    checkpoint()

    def _step(self, v: int, tied: Adjacency, temperature: float) -> None:
        """Move v at random. The more that costs, the luckier a draw it needs."""
        span = 1 << _SPAN_BITS
        reach = span >> self._draws.below(_FINEST_STEP)
        old = self._place[v]
        goal = old + self._draws.below(reach) - (reach >> 1)
        if not 0 <= goal < span or self._passes(tied, v, goal):
            return
        passed = self._passes(self._skeleton, v, goal)
        loss = -self._cost_around(v, passed)
        self._place[v] = goal
        loss += self._cost_around(v, passed)
        if loss > 0 and self._draws.below(span) >= span * math.exp(-loss / temperature):
            self._place[v] = old

    def _passes(self, neighbors: Adjacency, v: int, goal: int) -> int:
        """Note the neighbours that v meets on its way, and count them."""
        low = min(self._place[v], goal)
        high = max(self._place[v], goal)
        count = 0
        for slot in range(neighbors.start[v], neighbors.start[v + 1]):
            if low <= self._place[neighbors.target[slot]] <= high:
                self._passed[count] = neighbors.target[slot]
                count += 1
        return count

    def _cost_around(self, v: int, passed: int) -> float:
        """The cost of overruled arcs into v and the neighbours that it passes."""
        cost = 0.0
        self._passed[passed] = v
        for i in range(passed + 1 if passed else 0):
            w = self._passed[i]
            for slot in range(self._skeleton.start[w], self._skeleton.start[w + 1]):
                if self._is_overruled(w, slot):
                    cost += self._costs[slot]
        return cost
