"""Split a large DAG by its arcs alone, where its closure would take too much room."""

from __future__ import annotations

from itertools import accumulate, pairwise

import gmpy2

from .._base._arithmetic import Number, product
from .._base._arrays import as_list
from .._base._graph import Adjacency
from .._pdag._essential import topological_order

# The closure of so few vertices is cheap, and splits faster.
_SMALL = 512
# Each level takes a pass over the arcs, which deep nesting would make quadratic.
_MOST_LEVELS = 32


def unsplit_parts(parents: Adjacency) -> tuple[Number, list[list[int]]]:
    """Sorted, connected parts of a connected DAG, and a factor.

    The orders of the DAG are that factor times the orders of each part.
    """
    factors = []
    parts = []
    pending = [(list(range(parents.n)), 0)]
    while pending:
        vertices, level = pending.pop()
        is_worth_it = len(vertices) > _SMALL and level < _MOST_LEVELS
        runs = _in_series(parents.induced(vertices)) if is_worth_it else []
        if len(runs) < 2:
            parts.append(vertices)
            continue
        for run in runs:
            if len(run) > 1:
                run = sorted([vertices[i] for i in run])
                inside = parents.induced(run)
                parallel = inside.union(inside.transpose()).components()
                sizes = product([gmpy2.fac(len(part)) for part in parallel])
                factors.append(gmpy2.fac(len(run)) // sizes)
                pending += [([run[i] for i in part], level + 1) for part in parallel]
    return product(factors), parts


def _in_series(parents: Adjacency) -> list[list[int]]:
    """The runs of vertices that follow each other in every order.

    An order is cut where each sink before the cut has an arc to each source after it.
    """
    n = parents.n
    order = as_list(topological_order(parents), 0, n)
    arcs = parents.induced(order).pairs()
    first_child, last_parent = [n] * n, [0] * n
    for v, u in arcs:
        first_child[u] = min(first_child[u], v)
        last_parent[v] = max(last_parent[v], u)
    # Cut i lies after position i.
    sinks = _coverage(n, list(enumerate(first_child)))
    sources = _coverage(n, [(u, v) for v, u in enumerate(last_parent)])
    links = _coverage(n, [(last_parent[v], first_child[u]) for v, u in arcs])
    ends = [i + 1 for i in range(n) if links[i] == sinks[i] * sources[i]]
    return [order[begin:end] for begin, end in pairwise([0, *ends])]


def _coverage(n: int, ranges: list[tuple[int, int]]) -> list[int]:
    """How many of the half-open ranges hold each position."""
    steps = [0] * (n + 1)
    for begin, end in ranges:
        if begin < end:
            steps[begin] += 1
            steps[end] -= 1
    return list(accumulate(steps))
