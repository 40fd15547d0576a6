"""What is left to choose in a repair: a direction for each edge."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ..core._base._arrays import Ints
from ..core._base._graph import PDAG, Adjacency
from ..core._pdag._annealing import AnnealedOrder
from ._rules import Arc

# The cost of overruling each edge (u, v), where u < v. It is 1 if not given.
Costs = Mapping[Arc, float]


class Problem(NamedTuple):
    """A graph to direct along an order, so that what is overruled costs least.

    The order must obey the `demanded` parents, which no arc of `graph` opposes.
    `clashing` holds the bidirected edges, which `graph` has as undirected ones.
    """

    graph: PDAG
    demanded: Adjacency
    clashing: Adjacency
    costs: Costs

    def cost(self, u: int, v: int) -> float:
        """What sparing the edge saves: nothing if every order overrules it."""
        if self.clashing.contains(u, v):
            return 0.0
        return self.costs.get((u, v) if u < v else (v, u), 1.0)

    def overruled(self, order: Ints) -> list[Arc]:
        return AnnealedOrder(self.graph, self.clashing, order).overruled()

    def induced(self, vertices: list[int]) -> Problem:
        """The problem on some vertices, given in ascending order."""
        new = {v: i for i, v in enumerate(vertices)}
        return Problem(
            self.graph.induced(vertices),
            self.demanded.induced(vertices),
            self.clashing.induced(vertices),
            {
                (new[u], new[v]): cost
                for (u, v), cost in self.costs.items()
                if u in new and v in new
            },
        )
