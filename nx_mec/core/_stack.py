"""Many graphs on the same vertices, side by side as one graph.

With n vertices each, graph i has those from i · n on. One pass over thousands of small
graphs then pays the fixed cost of an algorithm once.
"""

from __future__ import annotations

from ._base._arrays import Ints, ints
from ._base._graph import PDAG, Adjacency, adjacency
from ._pdag._essential import reversible_arcs, try_topological_order
from ._picking._class_size import ComponentCounter, class_size


def side_by_side(graphs: list[PDAG], n: int) -> PDAG:
    return PDAG(
        _joined([graph.undirected for graph in graphs], n),
        _joined([graph.parents for graph in graphs], n),
    )


def _joined(blocks: list[Adjacency], n: int) -> Adjacency:
    start = ints(len(blocks) * n + 1)
    target = ints(sum([block.size for block in blocks]))
    first = 0
    for block in blocks:
        filled = start[first]
        for v in range(n):
            start[first + v + 1] = filled + block.start[v + 1]
        for slot in range(block.size):
            target[filled + slot] = first + block.target[slot]
        first += n
    return adjacency(start, target)


def one_of(stack: PDAG, i: int, n: int) -> PDAG:
    return PDAG(_block(stack.undirected, i * n, n), _block(stack.parents, i * n, n))


def _block(rows: Adjacency, first: int, n: int) -> Adjacency:
    before = rows.start[first]
    start = ints(n + 1)
    for v in range(n + 1):
        start[v] = rows.start[first + v] - before
    target = ints(start[n])
    for slot in range(start[n]):
        target[slot] = rows.target[before + slot] - first
    return adjacency(start, target)


def class_sizes(stack: PDAG, count: int, n: int) -> list[int | None]:
    """The size of each class; None for a graph that is no essential graph."""
    if try_topological_order(stack.parents) is None:
        return [class_size(one_of(stack, i, n)) for i in range(count)]
    counter = ComponentCounter.__new__(ComponentCounter)
    counter.survey(stack)
    return [counter.size_between(i * n, i * n + n) for i in range(count)]


def ambiguous_dags(stack: PDAG, count: int, n: int) -> list[int]:
    """The fully directed graphs, less those that are seen to be their own CPDAG."""
    undirected, parents = stack.undirected, stack.parents
    found = [
        i
        for i in range(count)
        if undirected.start[i * n] == undirected.start[i * n + n]
    ]
    if not found:
        return found
    order = try_topological_order(parents)
    if order is None:
        return found
    reversible = reversible_arcs(parents, order, ints(parents.n))
    return [
        i
        for i in found
        if _has_any(reversible, parents.start[i * n], parents.start[i * n + n])
    ]


def _has_any(flags: Ints, begin: int, end: int) -> bool:
    for i in range(begin, end):  # noqa: SIM110 (a generator would not compile to C)
        if flags[i]:
            return True
    return False
