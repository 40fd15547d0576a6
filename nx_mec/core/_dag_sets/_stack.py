"""Many graphs on the same vertices, side by side as one graph.

With n vertices each, graph i has those from i · n on. One pass over thousands of small
graphs then pays the fixed cost of an algorithm once.
"""

from __future__ import annotations

from .._base._arrays import ints
from .._base._graph import PDAG, Adjacency, adjacency
from .._pdag._essential import covered_parent, try_topological_order
from .._picking._class_size import ComponentCounter, class_size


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
    counter.find_components(stack)
    return [counter.size_between(i * n, i * n + n) for i in range(count)]


def ambiguous_dags(stack: PDAG, count: int, n: int) -> list[int]:
    """The fully directed graphs that have an equivalent one, if they have no cycle."""
    start = stack.undirected.start
    found = []
    for i in range(count):
        if start[i * n] == start[i * n + n]:
            for v in range(i * n, i * n + n):
                if covered_parent(stack.parents, v) >= 0:
                    found.append(i)
                    break
    return found
