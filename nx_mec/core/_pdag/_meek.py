"""Meek's rules, applied in one pass along a consistent extension."""

from __future__ import annotations

from .._base._arrays import Ints, ints, ranks
from .._base._graph import PDAG, Adjacency
from .._base._interrupts import checkpoint
from ._essential import essential_graph, essential_search
from ._extension import try_extension


def closure(graph: PDAG) -> PDAG | None:
    """The maximally oriented graph, or None if no DAG extends this one."""
    if _may_be_essential(graph) and essential_search(graph) is not None:
        return graph
    order = try_extension(graph)
    if order is None:
        return None
    essential = essential_graph(graph, order, [])
    known = _known_arcs(essential, graph)
    if not known.size:
        return essential
    return essential.directed(implied_arcs(essential.undirected, known, order))


def _may_be_essential(graph: PDAG) -> bool:
    """Whether the ends of each undirected edge seem to have equal parents."""
    start, neighbor = graph.undirected.start, graph.undirected.target
    for v in range(graph.n):
        is_alone = start[v] == start[v + 1]
        if not (is_alone or graph.parents.same_rows(v, neighbor[start[v]])):
            return False
    return True


def _known_arcs(essential: PDAG, graph: PDAG) -> Adjacency:
    """The parents in `graph` along edges that its essential graph leaves open."""
    undirected = essential.undirected
    return undirected.select(undirected.shared_with(graph.parents), 1)


def implied_arcs(chordal: Adjacency, known: Adjacency, order: Ints) -> Adjacency:
    """The parents that all AMOs with the `known` parents share.

    `order` is that of one such AMO. A rule can only direct an edge as that AMO
    does, and from arcs that end no later, so one pass reaches the fixed point.
    Rule 3 needs a v-structure: it is spent once the essential graph is built.
    Time O(edges · clique size).
    """
    member = chordal.earlier(order)
    fixed = member.shared_with(known)
    rules = _Rules.__new__(_Rules)
    rules.prepare(member, fixed)
    start, parent = member.start, member.target
    rank = ranks(order)
    has_fixed = ints(member.n)
    for i in range(member.n):
        y = order[i]
        if start[y] == start[y + 1]:
            continue
        if member.degree(y) > 64:
            checkpoint()
        # Every rule needs a fixed arc into a parent of y. Rule 2 feeds itself, from
        # later parents to earlier ones.
        latest_first = [
            rank[parent[slot]]
            for slot in range(start[y], start[y + 1])
            if has_fixed[parent[slot]]
        ]
        if len(latest_first) > 1:
            latest_first.sort(reverse=True)
        rules.begin(y)
        for position in latest_first:
            rules.rule_1(order[position], y)
        if rules.found:
            rules.rule_4(y)
        for position in latest_first:
            rules.rule_2(order[position], y)
        has_fixed[y] = rules.finish(y)
    return member.select(fixed, 1)


class _Rules:
    """Meek's (1995) rules for the edges into one vertex y at a time, by his numbers.

    The arcs of `member` that are not `fixed` count as undirected edges.
    """

    def prepare(self, member: Adjacency, fixed: Ints) -> None:
        self._start, self._parent, self._fixed = member.start, member.target, fixed
        # Each holds y at the vertices that have the property for the current y.
        self._is_adjacent = ints(member.n, -1)
        self._is_forced = ints(member.n, -1)
        # An outsider is a vertex a of rule 1, which has `found` so many.
        self._is_outsider = ints(member.n, -1)
        self._outsiders = ints(member.n)
        self.found = 0

    def begin(self, y: int) -> None:
        self.found = 0
        for slot in range(self._start[y], self._start[y + 1]):
            self._is_adjacent[self._parent[slot]] = y
            if self._fixed[slot]:
                self._is_forced[self._parent[slot]] = y

    def rule_1(self, b: int, y: int) -> None:
        """a → b — y, with a not adjacent to y, gives b → y."""
        for slot in range(self._start[b], self._start[b + 1]):
            a = self._parent[slot]
            if self._fixed[slot] and self._is_adjacent[a] != y:
                self._is_forced[b] = y
                if self._is_outsider[a] != y:
                    self._is_outsider[a] = y
                    self._outsiders[self.found] = a
                    self.found += 1

    def rule_2(self, b: int, y: int) -> None:
        """a → b → y, with a — y, gives a → y."""
        if self._is_forced[b] == y:
            for slot in range(self._start[b], self._start[b + 1]):
                if self._fixed[slot]:
                    self._is_forced[self._parent[slot]] = y

    def rule_4(self, y: int) -> None:
        """a → b → y, with a not adjacent to y, and a — x — y, gives x → y."""
        # Where x comes before a.
        for i in range(self.found):
            a = self._outsiders[i]
            for slot in range(self._start[a], self._start[a + 1]):
                self._is_forced[self._parent[slot]] = y
        # Where a comes before x.
        for edge in range(self._start[y], self._start[y + 1]):
            x = self._parent[edge]
            for slot in range(self._start[x], self._start[x + 1]):
                if self._is_outsider[self._parent[slot]] == y:
                    self._is_forced[x] = y

    def finish(self, y: int) -> bool:
        """Fix the arcs into y that were forced, and tell whether it has any."""
        has_any = False
        for slot in range(self._start[y], self._start[y + 1]):
            if self._is_forced[self._parent[slot]] == y:
                self._fixed[slot] = 1
                has_any = True
        return has_any
