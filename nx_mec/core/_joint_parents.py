"""The parents that several vertices have together."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from ._base._errors import renaming
from ._base._graph import PDAG
from ._dag_set import DagSet
from ._outcomes._allowance import Allowance
from ._outcomes._budget import Budget, number_bytes, set_bytes
from ._outcomes._parent_sets import listing_budget
from ._pdag._parts import graph_after

# The parents of each cause, and the number or weight of the members with those.
JointParents = tuple[tuple[list[int], ...], Any]


def joint_parent_sets(
    dags: DagSet, causes: list[int], max_states: int, allowance: Allowance | None
) -> list[JointParents]:
    """Each combination of parents that the causes have in some member."""
    if len(causes) == 1:
        sets = dags.parent_sets(causes[0], max_states, allowance)
        return [((parents,), count) for parents, count in sets]
    by_component = defaultdict(list)
    # Each set of an earlier cause costs a pass over its component, so hubs come last.
    for x in sorted(causes, key=dags.closed.undirected.degree):
        by_component[dags.chain.component_of[x]].append(x)
    budget = Budget(causes, "Listing the joint parent sets of {nodes}", max_states)
    fewest = math.prod(
        _fewest_sets(dags, xs, max_states, allowance and allowance.fresh())
        for xs in by_component.values()
    )
    budget.check(fewest)
    if allowance:
        allowance.check_alone(fewest * allowance.per_set)
    row_bytes = _row_bytes(dags, causes)

    combined: list[tuple[dict[int, list[int]], int]] = [({}, 1)]
    elsewhere = dags.counts.total
    for lowest, inside in by_component.items():
        found = []
        for row in _within_component(dags, lowest, inside, max_states, allowance):
            found.append(row)
            rows = len(combined) * len(found)
            budget.check(rows, rows * row_bytes)
            if allowance:
                allowance.check_alone(rows * allowance.per_set)
        elsewhere //= sum(count for _, count in found)
        combined = [(a | b, m * n) for a, m in combined for b, n in found]
    return [(tuple(of[x] for x in causes), count * elsewhere) for of, count in combined]


def _row_bytes(dags: DagSet, causes: list[int]) -> int:
    """For the parents, the count, and the effects of all causes on each other."""
    graph, widest = dags.closed, dags.counts.tree.widest
    sets = sum(
        set_bytes(graph.parents.degree(x) + min(graph.undirected.degree(x), widest))
        for x in causes
    )
    return sets + 2 * number_bytes(dags.counts.total) + 24 * len(causes) ** 2


def _fewest_sets(
    dags: DagSet, causes: list[int], max_states: int, allowance: Allowance | None
) -> int:
    """At most as many as the joint parent sets of the causes in one part."""
    if not dags.closed.undirected.degree(causes[-1]):
        return 1
    counted = dags.part_counts(causes[-1])
    vertices, graph = counted.part
    local = [bisect_left(vertices, x) for x in causes]
    with renaming(vertices):
        fewest = counted.count_possible_parents(
            local[-1], listing_budget(local[-1], max_states, allowance)
        )
    # A clique without known arcs can come first in any order.
    for k in range(0 if graph.parents.size else counted.tree.size):
        members = counted.tree.members.row(k)
        inside = len(set(members).intersection(local))
        fewest = max(
            fewest, math.factorial(inside) * (inside + 1) ** (len(members) - inside)
        )
    return fewest


def _within_component(
    dags: DagSet,
    lowest: int,
    causes: list[int],
    max_states: int,
    allowance: Allowance | None,
) -> Iterator[tuple[dict[int, list[int]], int]]:
    """Fix the parents of each cause in turn, as an experiment would."""
    vertices = dags.chain.vertices.row(lowest)
    outside = dags.essential.parents.row(lowest)
    local = [bisect_left(vertices, x) for x in causes]
    pending: list[tuple[PDAG, tuple[list[int], ...]]] = [
        (dags.closed.induced(vertices), ())
    ]
    while pending:
        graph, fixed = pending.pop()
        if fixed:
            graph = graph_after(graph, {local[len(fixed) - 1]: fixed[-1]})
        left = DagSet.extending(graph, dags.counting.on(vertices))
        assert left is not None
        with renaming(vertices):
            found = left.parent_sets(local[len(fixed)], max_states, allowance)
        if allowance and len(fixed) + 1 < len(causes):
            # Each set will take a pass over the component.
            allowance.spend(
                len(found) * (250 + 12 * graph.n + graph.undirected.size / 4)
            )
        for parents, count in found:
            sets = (*fixed, parents)
            if len(sets) < len(causes):
                pending.append((graph, sets))
            else:
                named = [outside + [vertices[u] for u in ps] for ps in sets]
                yield dict(zip(causes, named, strict=True)), count
