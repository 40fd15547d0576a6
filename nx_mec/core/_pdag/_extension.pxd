cimport cython

from .._base._arrays cimport ints
from .._base._buckets cimport Buckets
from .._base._graph cimport Adjacency, PDAG, edgeless
from ._essential cimport topological_order

@cython.final
cdef class Peeling:
    cdef PDAG graph
    cdef readonly int[::1] order
    cdef readonly int stuck
    cdef Adjacency _skeleton, _parents
    cdef int[::1] _removed, _degree, _children_left, _neighbors, _is_marked

    cdef _run(self)
    cdef bint _can_be_sink(self, int v) except -1
    cdef int _marked_neighbors(self, int w, int count) except -1

@cython.locals(peeling=Peeling)
cpdef int[::1] try_extension(PDAG graph, Adjacency known=*)
