"""The parents that several vertices have together."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

from .._base._errors import renaming
from .._base._graph import PDAG
from .._dag_sets._dag_set import DagSet
from .._outcomes._budget import Budget, number_bytes, set_bytes
from .._pdag._parts import graph_after
from .._weighing._weighed_dags import WeighedDags
from .._weighing._weights import LEAST, Weights

# The parents of each cause, and the number or weight of the members with those.
JointParents = tuple[tuple[list[int], ...], Any]

# Weighing so many cells counts as one state.
_CELLS_PER_STATE = 30


def joint_parent_sets(
    dags: DagSet, causes: list[int], budget: Budget
) -> list[JointParents]:
    """Each combination of parents that the causes have in some member.

    The counts are those in the parts of the causes, so no other part costs anything.
    """
    if len(causes) == 1:
        sets = dags.parent_sets(causes[0], budget, in_part=True)
        return [((parents,), count) for parents, count in sets]
    by_component = defaultdict(list)
    # Each set of an earlier cause costs a pass over its component, so hubs come last.
    for x in sorted(causes, key=dags.closed.undirected.degree):
        by_component[dags.chain.component_of[x]].append(x)
    budget = budget.anew(causes, "Listing the joint parent sets of {nodes}")
    fewest = math.prod(
        _fewest_sets(dags, xs, budget.for_rehearsal()) for xs in by_component.values()
    )
    budget.check(fewest)
    budget.report("rows", fewest)
    row_bytes = _row_bytes(dags, causes)

    combined: list[tuple[dict[int, list[int]], int]] = [({}, 1)]
    for lowest, inside in by_component.items():
        found = []
        for row in _within_component(dags, lowest, inside, budget):
            found.append(row)
            rows = len(combined) * len(found)
            budget.check(rows, rows * row_bytes)
            budget.report("rows", rows)
        combined = [(a | b, m * n) for a, m in combined for b, n in found]
    return [(tuple(of[x] for x in causes), count) for of, count in combined]


def _row_bytes(dags: DagSet, causes: list[int]) -> int:
    """The bytes of one row: parents, count, and effects of causes on each other."""
    graph = dags.closed
    parts = dict.fromkeys(
        map(dags.part_counts, filter(graph.undirected.degree, causes))
    )
    widest = max((counted.tree.widest for counted in parts), default=0)
    count_bytes = 0
    for counted in parts:
        with dags.lock, renaming(counted.part.vertices):
            count_bytes += number_bytes(counted.counts.total)
    sets = sum(
        set_bytes(graph.parents.degree(x) + min(graph.undirected.degree(x), widest))
        for x in causes
    )
    return sets + 2 * count_bytes + 24 * len(causes) ** 2


def _fewest_sets(dags: DagSet, causes: list[int], budget: Budget) -> int:
    """A lower bound on the number of joint parent sets of the causes in one part."""
    if not dags.closed.undirected.degree(causes[-1]):
        return 1
    counted = dags.part_counts(causes[-1])
    vertices, graph = counted.part
    local = [bisect_left(vertices, x) for x in causes]
    with renaming(vertices):
        fewest = counted.count_possible_parents(
            local[-1], budget.for_parents_of(local[-1])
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
    budget: Budget,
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
            found = left.parent_sets(local[len(fixed)], budget)
        if len(fixed) + 1 < len(causes):
            budget.report("passes", len(found), graph.n, graph.undirected.size)
        for parents, count in found:
            sets = (*fixed, parents)
            if len(sets) < len(causes):
                pending.append((graph, sets))
            else:
                named = [outside + [vertices[u] for u in ps] for ps in sets]
                yield dict(zip(causes, named, strict=True)), count


def weighed_parent_sets(
    weighed: WeighedDags, causes: list[int], budget: Budget
) -> list[JointParents]:
    """Each combination of parents that the causes can have, with its probability."""
    sets = {x: weighed.count_parent_sets(x) for x in causes}
    groups = defaultdict(list)
    # Each set of an earlier cause costs a pass over its part, so hubs come last.
    for x in sorted(causes, key=sets.__getitem__):
        if x not in weighed.fixed:
            groups[weighed.place_of[x][0].vertices[0]].append(x)
    parts = [(weighed.place_of[xs[0]][0], xs) for xs in groups.values()]
    # These are upper bounds, since not all sets go together.
    rows = math.prod(sets.values())
    cells = sum(
        math.prod(sets[x] for x in xs[:-1]) * len(part.weights.choices.below)
        for part, xs in parts
        if len(xs) > 1
    )
    budget = budget.anew(causes, "Listing the parent sets of {nodes}")
    budget.check(max(rows, (cells + _CELLS_PER_STATE - 1) // _CELLS_PER_STATE))
    budget.report("weighing", cells, rows)

    each = [
        _together(part.weights, [weighed.place_of[x][1] for x in xs])
        for part, xs in parts
    ]
    parents_of = {x: weighed.dags.essential.parents.row(x) for x in causes}
    joint = []
    for row in product(*each):
        for (part, xs), (terms, _) in zip(parts, row, strict=True):
            parents_of.update(zip(xs, map(part.parents, terms), strict=True))
        chance = math.prod(p for _, p in row) or LEAST
        joint.append((tuple(parents_of[x] for x in causes), chance))
    return joint


def _together(
    weights: Weights, positions: list[int]
) -> list[tuple[tuple[int, ...], float]]:
    """A term for each vertex of one part, and the probability of those together."""
    first, *rest = positions
    chances = weights.probabilities
    return [
        ((term, *others), chances[term] * chance)
        for term in weights.choices.terms_of(first)
        if chances[term]
        for others, chance in (
            _together(weights.given(term), rest) if rest else [((), 1.0)]
        )
    ]
