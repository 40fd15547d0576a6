"""How many AMOs does a connected graph of a few vertices have?

Every connected set has one source, which is adjacent to all neighbours of the set. The
components that are left without it are directed independently. So the path a - b - c
has one AMO for each of its three sources. A graph that is not chordal has none.

Sets of vertices are bits here, and the recursion is at most `TINY` deep.
"""

from __future__ import annotations

from .._base._arrays import Ints, ints
from .._base._graph import Adjacency

TINY = _TINY = 6


def count_tiny(graph: Adjacency, position: Ints, first: int) -> int:
    """The number of AMOs of the component of `first`; 0 if it is not chordal.

    `position` numbers the vertices of that component from 0 on.
    """
    # For each position its vertex and neighbours, and then the count of each set.
    table = ints(2 * _TINY + (1 << _TINY))
    found = waiting = 1 << position[first]
    table[_TINY + position[first]] = first
    while waiting:
        i = _lowest(waiting)
        v = table[_TINY + i]
        for slot in range(graph.start[v], graph.start[v + 1]):
            w = graph.target[slot]
            table[i] |= 1 << position[w]
            table[_TINY + position[w]] = w
        waiting = (waiting ^ 1 << i) | (table[i] & ~found)
        found |= table[i]
    return _count(table, found, 0)


def _lowest(bits: int) -> int:
    i = 0
    while not bits >> i & 1:
        i += 1
    return i


def _count(table: Ints, inside: int, around: int) -> int:
    """The AMOs of a connected set whose neighbours, `around` it, have come first."""
    total = 0
    for source in range(_TINY):
        if inside >> source & 1 and not around & ~table[source]:
            ways = 1
            rest = inside ^ 1 << source
            # A single vertex has one way.
            while rest & (rest - 1):
                component = waiting = rest & -rest
                near = 0
                while waiting:
                    i = _lowest(waiting)
                    near |= table[i]
                    waiting = (waiting ^ 1 << i) | (table[i] & rest & ~component)
                    component |= waiting
                rest ^= component
                if not table[2 * _TINY + component]:
                    count = _count(table, component, near & ~component)
                    table[2 * _TINY + component] = count
                ways *= table[2 * _TINY + component]
            total += ways
    return total
