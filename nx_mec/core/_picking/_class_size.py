"""The size of a class, where nothing else is wanted.

In real CPDAGs nearly all undirected components are trees or cliques. Those are chordal
and have closed forms, so only the rest goes to Clique-Picking.
"""

from __future__ import annotations

import math

from .._base._arithmetic import product
from .._base._arrays import ints
from .._base._graph import PDAG
from .._chordal._clique_forest import CliqueForest
from .._chordal._search import Search
from .._pdag._essential import try_topological_order
from ._counting import Counts


def class_size(graph: PDAG) -> int | None:
    """The number of DAGs, or None if the graph is no essential graph."""
    if graph.parents.size and try_topological_order(graph.parents) is None:
        return None
    undirected = graph.undirected
    leader = undirected.leaders()
    # At the leader of each component, its vertices and twice its edges.
    sizes = ints(graph.n)
    degrees = ints(graph.n)
    for v in range(graph.n):
        if leader[v] != v and not graph.parents.same_rows(v, leader[v]):
            return None
        sizes[leader[v]] += 1
        degrees[leader[v]] += undirected.degree(v)

    factors = []
    is_hard = ints(graph.n)
    hard = 0
    for v in range(graph.n):
        size = sizes[leader[v]]
        is_tree = degrees[leader[v]] == 2 * (size - 1)
        if size == 1:
            continue
        if not is_tree and degrees[leader[v]] != size * (size - 1):
            is_hard[v] = 1
            hard += 1
        elif leader[v] == v:
            # Any vertex of a tree can be the source, and a clique takes any order.
            factors.append(size if is_tree else math.factorial(size))
    if hard:
        search = Search(
            undirected.whole_components(is_hard) if hard < graph.n else undirected
        )
        if search.first_fault() >= 0:
            return None
        factors.append(Counts(CliqueForest(search)).total)
    return int(product(factors))
