"""The small parts of many graphs, with all their members spelt out.

Nearly all parts of a learnt graph have a handful of members, and the graphs of a
bootstrap have most of them in common. So each is listed once, and then looked up.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable

from .._base._arrays import as_list
from .._base._graph import PDAG
from .._picking._listing import MemberOrders

# The sets of parents of one vertex, each with its probability.
ParentChances = list[tuple[list[int], float]]

# Beyond these, counting is cheaper than listing.
_MOST_VERTICES = 12
_MOST_MEMBERS = 32
# In vertices of members. That is about 10 MB.
_ROOM = 40_000


def edges_at(graph: PDAG, vertices: list[int]) -> Hashable:
    """A key that graphs share if these vertices have equal neighbours and parents."""
    neighbors, parents = graph.undirected.row, graph.parents.row
    return tuple([(*neighbors(v), ~v, *parents(v)) for v in vertices])


class ListedPart:
    """One part of a maximally oriented graph, from an order for each of its members.

    Attributes
    ----------
    terms
        Each vertex with each of its possible sets of parents.
    members, orders
        For each member its terms, and the vertices in an order that directs it.
    chances
        The parents of each vertex.
    """

    def __init__(self, graph: PDAG, vertices: list[int], orders: list[list[int]]):
        self.orders = orders
        near = {v: graph.undirected.row(v) for v in vertices}
        number: dict[tuple[int, ...], int] = {}
        self.members = [
            [
                number.setdefault(
                    (v, *[u for u in near[v] if u in order[:i]]), len(number)
                )
                for i, v in enumerate(order)
            ]
            for order in orders
        ]
        self.terms = [(v, graph.parents.row(v) + inside) for v, *inside in number]
        uses = Counter([term for member in self.members for term in member])
        self.chances: dict[int, ParentChances] = {v: [] for v in vertices}
        for term in sorted(uses, key=lambda term: self.terms[term][1][::-1]):
            v, parents = self.terms[term]
            self.chances[v].append((parents, uses[term] / len(orders)))


class ListedParts:
    """Keeps the parts that it has listed while there is room. Threads may share it."""

    def __init__(self) -> None:
        self._parts: dict[Hashable, ListedPart | None] = {}
        self._room = _ROOM

    def get(self, graph: PDAG, vertices: list[int]) -> ListedPart | None:
        """The part on these vertices, unless it is too large."""
        if len(vertices) > _MOST_VERTICES:
            return None
        key = edges_at(graph, vertices)
        if key in self._parts:
            return self._parts[key]
        orders = _few_orders(graph, vertices)
        part = ListedPart(graph, vertices, orders) if orders else None
        if self._room > 0:
            self._room -= len(vertices) * (1 + len(orders))
            self._parts[key] = part
        return part


def _few_orders(graph: PDAG, vertices: list[int]) -> list[list[int]]:
    """An order for each member of a part, or none if they are too many."""
    inside = graph.induced(vertices)
    listing = MemberOrders(inside.skeleton(), inside.parents)
    orders: list[list[int]] = []
    while listing.advance():
        if len(orders) == _MOST_MEMBERS:
            return []
        orders.append(as_list(listing.order, 0, inside.n))
    return [[vertices[i] for i in order] for order in orders]
