"""Make a graph chordal with a minimal set of new edges."""

from __future__ import annotations

from .._base._arrays import ints
from .._base._buckets import Buckets
from .._base._graph import Adjacency
from .._base._interrupts import checkpoint


def minimal_triangulation(graph: Adjacency) -> tuple[list[int], list[tuple[int, int]]]:
    """MCS-M (Berry, Blair, Heggernes and Peyton, 2004), in time O(nm).

    Returns the vertices as visited, ties going to the lowest, and the new edges.
    """
    n = graph.n
    weight = ints(n)
    # The last round that reached each vertex; n once it is visited.
    reached_in = ints(n, -1)
    raised = ints(n)
    # Reached vertices, by the greatest weight on the lightest path to them.
    frontier = Buckets(n)
    order = []
    chords = []
    for step in range(n):
        checkpoint()
        z = -1
        for v in range(n):
            if reached_in[v] < n and (z < 0 or weight[v] > weight[z]):
                z = v
        order.append(z)
        reached_in[z] = n

        # A vertex gains weight if a path of lighter vertices joins it to z.
        count = 0
        for level in range(-1, weight[z] + 1):
            v = z if level < 0 else frontier.first[level]
            while v >= 0:
                frontier.discard(v)
                for slot in range(graph.start[v], graph.start[v + 1]):
                    w = graph.target[slot]
                    if reached_in[w] < step:
                        reached_in[w] = step
                        frontier.file(w, max(level, weight[w]))
                        if weight[w] > level:
                            raised[count] = w
                            count += 1
                            if v != z:
                                chords.append((z, w))
                v = -1 if level < 0 else frontier.first[level]
        for i in range(count):
            weight[raised[i]] += 1
    return order, chords
