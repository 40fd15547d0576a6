"""Topological orders of directed trees, in polynomial time."""

from __future__ import annotations

from itertools import accumulate

import gmpy2

from .._base._arithmetic import ONE, Number, product
from .._base._graph import Adjacency
from .._pdag._essential import topological_order

Arcs = list[tuple[int, int]]
# For each vertex of a tree, whether each of its neighbours comes before it.
Neighbors = dict[int, dict[int, bool]]
# For each position, the orders that put one vertex there.
Spectrum = list[Number]

ALONE: Spectrum = [ONE]


def rooted_tree_orders(parents: Adjacency) -> int | None:
    """Knuth's hook length formula for a connected DAG; None unless it is a tree
    whose arcs all point to, or all away from, one root."""
    n = parents.n
    if parents.size != n - 1:
        return None
    for above in (parents, parents.transpose()):
        if all(above.degree(v) <= 1 for v in range(n)):
            order = topological_order(above)
            hook = [1] * n
            for i in range(n - 1, 0, -1):
                hook[above.row(order[i])[0]] += hook[order[i]]
            return int(gmpy2.fac(n) // product([gmpy2.mpz(h) for h in hook]))
    return None


def tree_orders(arcs: Arcs) -> int:
    """Atkinson's (1990) quadratic algorithm for a tree with arcs in any direction."""
    root = arcs[0][0]
    spectrum: dict[int, Spectrum] = {}
    for child, v, is_before in reversed(walk_from(root, -1, neighbors_in(arcs))):
        branch = across_arc(spectrum.pop(child, ALONE), is_before)
        spectrum[v] = interleave(spectrum.get(v, ALONE), branch)
    return int(sum(spectrum[root]))


def neighbors_in(arcs: Arcs) -> Neighbors:
    neighbors: Neighbors = {}
    for u, v in arcs:
        neighbors.setdefault(u, {})[v] = False
        neighbors.setdefault(v, {})[u] = True
    return neighbors


def walk_from(
    root: int, avoided: int, neighbors: Neighbors
) -> list[tuple[int, int, bool]]:
    """Each vertex reached, the one it is reached from, and if it precedes that."""
    walk = [(root, avoided, False)]
    for v, previous, _ in walk:
        walk += [
            (w, v, is_before) for w, is_before in neighbors[v].items() if w != previous
        ]
    return walk[1:]


def across_arc(spectrum: Spectrum, is_before: bool) -> Spectrum:
    """The spectrum of a new vertex that the old one is before, or else after."""
    if is_before:
        return list(accumulate(spectrum, initial=0))
    return list(accumulate(reversed(spectrum), initial=0))[::-1]


def interleave(first: Spectrum, second: Spectrum) -> Spectrum:
    """Shuffle together two sets of orders around the one vertex that they share."""
    if first is ALONE or second is ALONE:
        return second if first is ALONE else first
    a, b = len(first) - 1, len(second) - 1
    scaled = [y * c for y, c in zip(second, binomials(b), strict=True)]
    merged = [0] * (a + b + 1)
    for i, c in enumerate(binomials(a)):
        x = first[i] * c
        if x:
            for j, y in enumerate(scaled, i):
                merged[j] += x * y
    row = binomials(a + b)
    return [z * row[a] // c for z, c in zip(merged, row, strict=True)]


def binomials(n: int) -> list[Number]:
    row = [gmpy2.mpz(1)]
    for k in range(n):
        row.append(row[k] * (n - k) // (k + 1))
    return row
