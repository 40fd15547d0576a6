"""Meek's rules, applied in one pass along a consistent extension."""

from __future__ import annotations

from .._base._arrays import Ints, ints, ranks
from .._base._graph import Adjacency
from .._base._interrupts import checkpoint


def implied_arcs(chordal: Adjacency, known: Adjacency, order: Ints) -> Adjacency:
    """The parents that all AMOs with the `known` parents share.

    `order` is that of one such AMO. A rule can only direct an edge as that AMO
    does, and from arcs that end no later, so one pass reaches the fixed point.
    Rule 3 needs a v-structure: it is spent once the essential graph is built.
    Time O(edges · clique size).
    """
    member = chordal.earlier(order)
    start = member.start
    parent = member.target
    fixed = member.shared_with(known)
    rank = ranks(order)
    # Each of these holds y at the vertices that have the property for the current y.
    is_parent = ints(member.n, -1)
    is_outsider = ints(member.n, -1)
    is_forced = ints(member.n, -1)
    # Every rule starts from a fixed arc, into y or into one of its parents.
    has_fixed = ints(member.n)

    for i in range(member.n):
        y = order[i]
        if member.degree(y) > 64:
            checkpoint()
        for slot in range(start[y], start[y + 1]):
            is_parent[parent[slot]] = y
            if fixed[slot]:
                is_forced[parent[slot]] = y
        latest_first = sorted(
            [
                rank[parent[slot]]
                for slot in range(start[y], start[y + 1])
                if has_fixed[parent[slot]]
            ],
            reverse=True,
        )

        # Rule 1: d -> c -- y, with the outsider d not adjacent to y, gives c -> y.
        # Rule 4: then x -> y too, for each x adjacent to d.
        has_outsider = False
        for position in latest_first:
            c = order[position]
            for slot in range(start[c], start[c + 1]):
                d = parent[slot]
                if fixed[slot] and is_parent[d] != y and is_outsider[d] != y:
                    is_outsider[d] = y
                    has_outsider = True
                    for other in range(start[d], start[d + 1]):
                        is_forced[parent[other]] = y
        for x in member.row(y) if has_outsider else ():
            for slot in range(start[x], start[x + 1]):
                if is_outsider[parent[slot]] == y:
                    is_forced[x] = y
        # Rule 2: w -> x -> y gives w -> y.
        for position in latest_first:
            x = order[position]
            if is_forced[x] == y:
                for slot in range(start[x], start[x + 1]):
                    if fixed[slot]:
                        is_forced[parent[slot]] = y

        for slot in range(start[y], start[y + 1]):
            fixed[slot] = is_forced[parent[slot]] == y
            has_fixed[y] |= fixed[slot]
    return member.select(fixed, 1)
