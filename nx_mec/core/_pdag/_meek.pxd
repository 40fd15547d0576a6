cimport cython

from .._base._arrays cimport ints, ranks
from .._base._graph cimport Adjacency

@cython.locals(position=int, x=int, has_outsider=cython.bint)
cpdef Adjacency implied_arcs(Adjacency chordal, Adjacency known, int[::1] order)
