"""Topological orders of directed trees, in polynomial time."""

from __future__ import annotations

from itertools import accumulate

import gmpy2

from .._base._arithmetic import Number, product
from .._base._graph import Adjacency
from .._pdag._essential import topological_order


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


def tree_orders(arcs: list[tuple[int, int]]) -> int:
    """Atkinson's (1990) quadratic algorithm for a tree with arcs in any direction."""
    neighbors: dict[int, list[tuple[int, bool]]] = {}
    for u, v in arcs:
        neighbors.setdefault(u, []).append((v, False))
        neighbors.setdefault(v, []).append((u, True))
    root = arcs[0][0]
    # For each vertex, the orders of its subtree that put it at each position.
    spectrum = {root: [gmpy2.mpz(1)]}
    walk = [(root, root, False)]
    for v, _, _ in walk:
        for child, is_before in neighbors[v]:
            if child not in spectrum:
                spectrum[child] = [gmpy2.mpz(1)]
                walk.append((child, v, is_before))
    for child, v, is_before in reversed(walk[1:]):
        positions = spectrum.pop(child)
        # The orders of the child's subtree that allow j of its vertices before v.
        if is_before:
            allowed = list(accumulate(positions, initial=0))
        else:
            allowed = list(accumulate(reversed(positions), initial=0))[::-1]
        spectrum[v] = _interleave(spectrum[v], allowed)
    return int(sum(spectrum[root]))


def _interleave(first: list[Number], second: list[Number]) -> list[Number]:
    """Shuffle together two sets of orders around the one vertex that they share."""
    a, b = len(first) - 1, len(second) - 1
    if a == 0:
        return second
    scaled = [y * c for y, c in zip(second, _binomials(b), strict=True)]
    merged = [0] * (a + b + 1)
    for i, c in enumerate(_binomials(a)):
        x = first[i] * c
        for j, y in enumerate(scaled, i):
            merged[j] += x * y
    row = _binomials(a + b)
    return [z * row[a] // c for z, c in zip(merged, row, strict=True)]


def _binomials(n: int) -> list[Number]:
    row = [gmpy2.mpz(1)]
    for k in range(n):
        row.append(row[k] * (n - k) // (k + 1))
    return row
