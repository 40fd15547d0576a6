"""Whether the mark "solved" still fits a DAG, which its owner may have edited."""

from __future__ import annotations

from ..core._base._arrays import ints
from ..core._base._graph import Adjacency
from ..core._pdag._essential import covered_parent, target_groups


def checksum(parents: Adjacency) -> int:
    """A hash of the degrees at both ends of each arc, so not of labels or their order.

    Stored graphs hold it, so it must never change. It has 31 bits, as GML demands.
    """
    children = ints(parents.n)
    for slot in range(parents.size):
        children[parents.target[slot]] += 1
    total = 0
    for v in range(parents.n):
        for slot in range(parents.start[v], parents.start[v + 1]):
            u = parents.target[slot]
            mixed = parents.degree(v)
            mixed = (mixed * 1_000_003 + children[v]) & 0x7FFFFFFF
            mixed = (mixed * 1_000_003 + parents.degree(u)) & 0x7FFFFFFF
            mixed = (mixed * 1_000_003 + children[u]) & 0x7FFFFFFF
            total = (total + (mixed * mixed >> 15)) & 0x7FFFFFFF
    return total


def open_arc(
    parents: Adjacency, experiments: list[list[int]]
) -> tuple[int, int] | None:
    """An arc that the experiments leave undirected, if there is any.

    If there is, one of them is covered (Hauser and Bühlmann, 2012).
    """
    group = target_groups(parents.n, experiments)
    for v in range(parents.n):
        u = covered_parent(parents, v)
        if u >= 0 and group[u] == group[v]:
            return u, v
    return None
