"""Causes in a set of DAGs: what they reach, and the parents that they have together."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from ._base._caching import cached_property
from ._base._errors import renaming
from ._base._graph import PDAG
from ._base._random import Seed
from ._dag_set import DagSet
from ._orders._known_arcs import OrderCounting
from ._outcomes._budget import Budget, number_bytes, set_bytes
from ._outcomes._parent_sets import listing_budget
from ._pdag._descendants import Downstream, Vertices
from ._pdag._parts import intervene

# The parents of each cause, and the number of members that give them those.
JointParents = tuple[tuple[list[int], ...], int]


class CausalShares:
    """The share of the members with a directed path, as floats or fractions."""

    def __init__(self, dags: DagSet, exact: bool) -> None:
        self._dags = dags
        self._exact = exact
        self._certain = Fraction(1) if exact else 1.0

    @cached_property
    def _of_edge(self) -> dict[tuple[int, int], Any]:
        edges = self._dags.essential.undirected
        chances = self._dags.edge_probabilities(edges, self._exact)
        return dict(zip(edges.pairs(), chances, strict=True))

    def of(self, x: int, downstream: Downstream) -> dict[int, Any]:
        """The share for each vertex that x reaches in some member."""
        closed = self._dags.closed
        known: dict[Vertices | None, Any] = {None: self._certain}
        shares = {}
        for y, critical in downstream.critical_sets().items():
            if critical is not None and critical not in known:
                free = frozenset(
                    a for a in critical if not closed.parents.contains(x, a)
                )
                known[critical] = self._share_with_a_child(x, free) if free else None
            if known[critical] is not None:
                shares[y] = known[critical]
        return shares

    def _share_with_a_child(self, x: int, clique: Vertices) -> Any:
        if any(self._dags.closed.parents.contains(a, x) for a in clique):
            return self._certain
        vertices, component = self._dags.component(x)
        # Under known arcs, all edges at once can cost far more than those needed.
        if len(clique) == 1 and not self._dags.implied.size:
            return self._of_edge[x, min(clique)]
        local = frozenset(bisect_left(vertices, a) for a in clique)
        with self._dags.lock, renaming(vertices):
            picks = component.exact_picks if self._exact else component.rounded_picks
            share = picks.share_not_last(bisect_left(vertices, x), local)
        if self._exact:
            return Fraction(int(share.numerator), int(share.denominator))
        return abs(float(share))


def joint_parent_sets(
    dags: DagSet, causes: list[int], max_states: int
) -> list[JointParents]:
    """Each combination of parents that the causes have in some member."""
    if len(causes) == 1:
        return [((ps,), count) for ps, count in dags.parent_sets(causes[0], max_states)]
    graph = dags.closed
    by_part = defaultdict(list)
    # Each set of an earlier cause costs a pass over its part, so hubs come last.
    for x in sorted(causes, key=graph.undirected.degree):
        by_part[dags.chain.block_of[x]].append(x)
    budget = Budget(causes, "Listing the joint parent sets of {nodes}", max_states)
    budget.check(
        math.prod(_fewest_sets(dags, xs, max_states) for xs in by_part.values())
    )
    widest = dags.counts.tree.widest
    sizes = [
        graph.parents.degree(x) + min(graph.undirected.degree(x), widest)
        for x in causes
    ]
    # The effects of all causes on each other are kept too.
    row_bytes = sum(map(set_bytes, sizes)) + 24 * len(causes) ** 2
    row_bytes += 2 * number_bytes(dags.counts.total)

    combined: list[tuple[dict[int, list[int]], int]] = [({}, 1)]
    elsewhere = dags.counts.total
    for block, inside in by_part.items():
        vertices = dags.chain.vertices.row(block)
        local = [bisect_left(vertices, x) for x in inside]
        outside = dags.essential.parents.row(block)
        counting = dags.counting.on(vertices)
        each = _within_part(graph.induced(vertices), local, counting, max_states)
        found: list[tuple[dict[int, list[int]], int]] = []
        for sets, count in _renamed(each, vertices):
            rows = len(combined) * (len(found) + 1)
            budget.check(rows, rows * row_bytes)
            named = [outside + [vertices[u] for u in parents] for parents in sets]
            found.append((dict(zip(inside, named, strict=True)), count))
        elsewhere //= sum(count for _, count in found)
        combined = [(a | b, m * n) for a, m in combined for b, n in found]
    return [(tuple(of[x] for x in causes), count * elsewhere) for of, count in combined]


def _renamed(
    each: Iterator[JointParents], vertices: list[int]
) -> Iterator[JointParents]:
    with renaming(vertices):
        yield from each


def _fewest_sets(dags: DagSet, causes: list[int], max_states: int) -> int:
    """At most as many as the joint parent sets of the causes in one part."""
    if not dags.closed.undirected.degree(causes[-1]):
        return 1
    vertices, component = dags.component(causes[-1])
    local = [bisect_left(vertices, x) for x in causes]
    with renaming(vertices):
        fewest = component.count_possible_parents(
            local[-1], listing_budget(local[-1], max_states)
        )
    # A clique without known arcs can come first in any order.
    for k in range(0 if component.part.parents.size else component.tree.size):
        members = component.tree.members.row(k)
        inside = len(set(members).intersection(local))
        fewest = max(
            fewest, math.factorial(inside) * (inside + 1) ** (len(members) - inside)
        )
    return fewest


def _within_part(
    part: PDAG, causes: list[int], counting: OrderCounting, max_states: int
) -> Iterator[JointParents]:
    """Fix the parents of each cause in turn, as an experiment would."""
    pending: list[tuple[PDAG, tuple[list[int], ...]]] = [(part, ())]
    while pending:
        graph, fixed = pending.pop()
        if fixed:
            graph = intervene(graph, causes[len(fixed) - 1], fixed[-1])
        dags = DagSet.extending(graph, counting)
        assert dags is not None
        x = causes[len(fixed)]
        for parents, count in dags.parent_sets(x, max_states):
            if len(fixed) + 1 == len(causes):
                yield (*fixed, parents), count
            else:
                pending.append((graph, (*fixed, parents)))


def sampled_parent_sets(
    dags: DagSet, causes: list[int], samples: int, seed: Seed
) -> list[JointParents]:
    """As `joint_parent_sets`, but counted among uniform samples."""
    graph = dags.essential
    fixed = [graph.parents.row(x) for x in causes]
    near = [graph.undirected.row(x) for x in causes]
    seen = Counter(
        tuple(
            tuple(u for u in row if rank[u] < rank[x])
            for x, row in zip(causes, near, strict=True)
        )
        for rank in dags.sample_ranks(samples, seed)
    )
    return [
        (tuple([*a, *b] for a, b in zip(fixed, sets, strict=True)), count)
        for sets, count in seen.items()
    ]
