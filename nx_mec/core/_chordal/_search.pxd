cimport cython

from .._base._arrays cimport ints
from .._base._graph cimport Adjacency, group_by

@cython.final
@cython.no_gc
cdef class Search:
    cdef readonly Adjacency graph
    cdef readonly int[::1] order, rank, weight, earlier

    @cython.locals(count=int, w=int)
    cdef _visit_all(self, int[::1] preferred)
    cdef inline int _move(self, int v, int position) except -1
    cpdef int latest_neighbor(self, int v) except -2
    cpdef int first_fault(self) except -2
