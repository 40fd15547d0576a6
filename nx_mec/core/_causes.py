"""Causes in a set of DAGs: what they reach, and the parents that they have together."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Any

import gmpy2

from ._base._errors import over_budget, renaming
from ._base._graph import PDAG
from ._base._random import Seed
from ._dag_set import DagSet
from ._orders._known_arcs import OrderCounting
from ._pdag._descendants import Downstream, Vertices
from ._pdag._parts import intervene
from ._picking._coming_last import ComingLast

# The parents of each cause, and the number of members that give them those.
JointParents = tuple[tuple[list[int], ...], int]


class CausalShares:
    """The share of the members with a directed path, as floats or fractions."""

    def __init__(self, dags: DagSet, exact: bool) -> None:
        self._dags = dags
        self._exact = exact
        self._coming_last: dict[int, ComingLast] = {}

    @cached_property
    def _of_edge(self) -> dict[tuple[int, int], Any]:
        edges = self._dags.essential.undirected
        chances = self._dags.edge_probabilities(edges, self._exact)
        return dict(zip(edges.pairs(), chances, strict=True))

    def of(self, x: int, downstream: Downstream) -> dict[int, Any]:
        """The share for each vertex that x reaches in some member."""
        closed = self._dags.closed
        known: dict[Vertices | None, Any] = {None: Fraction(1) if self._exact else 1.0}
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
        vertices, component = self._dags.component(x)
        v = bisect_left(vertices, x)
        local = frozenset(bisect_left(vertices, a) for a in clique)
        if component.part.parents.size:
            with self._dags.lock, renaming(vertices):
                share = 1 - gmpy2.mpq(
                    component.count_with_parents(v, local), component.counts.total
                )
        elif len(clique) == 1:
            return self._of_edge[x, min(clique)]
        else:
            if vertices[0] not in self._coming_last:
                self._coming_last[vertices[0]] = ComingLast(
                    component.counts, self._exact
                )
            share = self._coming_last[vertices[0]].share_not_last(v, local)
        if self._exact:
            return Fraction(int(share.numerator), int(share.denominator))
        return abs(float(share))


def joint_parent_sets(
    dags: DagSet, causes: list[int], max_states: int
) -> list[JointParents]:
    """Each combination of parents that the causes have in some member."""
    if len(causes) == 1:
        return [((ps,), count) for ps, count in dags.parent_sets(causes[0], max_states)]
    too_many = over_budget(
        causes, "Listing the joint parent sets of {nodes}", max_states
    )
    by_part = defaultdict(list)
    for x in causes:
        by_part[dags.chain.block_of[x]].append(x)
    combined: list[tuple[dict[int, list[int]], int]] = [({}, 1)]
    elsewhere = dags.counts.total
    for block, inside in by_part.items():
        vertices = dags.chain.vertices.row(block)
        local = [bisect_left(vertices, x) for x in inside]
        room = max_states // len(combined)
        counting = dags.counting.on(vertices)
        with renaming(vertices):
            each = _within_part(
                dags.closed.induced(vertices), local, counting, max_states
            )
            found = list(islice(each, room + 1))
        if len(found) > room:
            raise too_many
        elsewhere //= sum(count for _, count in found)
        outside = dags.essential.parents.row(block)
        named = [
            (
                {
                    x: outside + [vertices[u] for u in ps]
                    for x, ps in zip(inside, sets, strict=True)
                },
                count,
            )
            for sets, count in found
        ]
        combined = [(a | b, m * n) for a, m in combined for b, n in named]
    return [(tuple(of[x] for x in causes), count * elsewhere) for of, count in combined]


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
