"""Many members of one graph as a stack of matrices."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..adapters._codings import cells_of
from ..core._base._graph import PDAG

# A few orders at a time, so that the arrays on the way stay small.
_CELLS_AT_ONCE = 1 << 20


def matrices_of(graph: PDAG, orders: Iterable[Any], count: int) -> NDArray[np.bool_]:
    """For each of `count` orders, the graph with its undirected edges along it."""
    n = graph.n
    matrices = np.zeros((count, n, n), dtype=bool)
    heads, tails = cells_of(graph.parents)
    us, vs = cells_of(graph.undirected)
    step = max(1, _CELLS_AT_ONCE // max(n * n, 1))
    # The next order may overwrite this one.
    copies = (bytes(memoryview(order)) for order in orders)
    for begin in range(0, count, step):
        some = matrices[begin : begin + step]
        flat = np.frombuffer(b"".join(islice(copies, step)), np.intc)
        rank = np.argsort(flat.reshape(len(some), n), axis=1)
        some[:, tails, heads] = True
        some[:, us, vs] = rank[:, us] < rank[:, vs]
    return matrices
