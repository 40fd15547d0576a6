"""From the core's arrays to the cells of a matrix, with no object for an edge."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from ..core._base._arrays import Ints, ints
from ..core._base._graph import PDAG, Adjacency
from ..core._base._interrupts import checkpoint

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

# Up to so many cells are set faster one by one than by a call of NumPy's.
_FEW = 64


def set_edges(A: Any, graph: PDAG, line: int, forward: int, backward: int) -> None:
    """Write a -- b as `line`, and a -> b as `forward` at A[a, b] and `backward`."""
    _set_pairs(A, graph.undirected, line, False)
    _set_pairs(A, graph.parents, forward, True)
    _set_pairs(A, graph.parents, backward, False)


def _set_pairs(A: Any, pairs: Adjacency, entry: int, transposed: bool) -> None:
    if not entry:
        return
    if pairs.size > _FEW:
        A.put(_flat_positions(pairs, transposed), entry)
        return
    for v in range(pairs.n):
        for slot in range(pairs.start[v], pairs.start[v + 1]):
            w = pairs.target[slot]
            A[(w, v) if transposed else (v, w)] = entry


def _flat_positions(pairs: Adjacency, transposed: bool) -> Ints:
    n = pairs.n
    positions = array("q", [0]) * pairs.size
    view = positions
    for v in range(n):
        for slot in range(pairs.start[v], pairs.start[v + 1]):
            w = pairs.target[slot]
            view[slot] = w * n + v if transposed else v * n + w
    return positions


def matrices_of(graph: PDAG, orders: Iterable[Any], count: int) -> NDArray[np.bool_]:
    """For each of `count` orders, the graph with its undirected edges along it."""
    # NumPy loads on use, since counting does not need it.
    import numpy

    matrices = numpy.zeros((count, graph.n, graph.n), bool)
    if count and graph.n:
        _mark_members(matrices.data.cast("B"), graph, iter(orders), count)
    return matrices


def _mark_members(cells: Any, graph: PDAG, orders: Iterator[Any], count: int) -> None:
    n, parents, undirected = graph.n, graph.parents, graph.undirected
    rank = ints(n)
    for member in range(count):
        order = next(orders)
        for i in range(n):
            rank[order[i]] = i
        for v in range(n):
            for slot in range(parents.start[v], parents.start[v + 1]):
                cells[(member * n + parents.target[slot]) * n + v] = 1
            for slot in range(undirected.start[v], undirected.start[v + 1]):
                w = undirected.target[slot]
                cells[(member * n + v) * n + w] = rank[v] < rank[w]
        if member & 63 == 63:
            checkpoint()
