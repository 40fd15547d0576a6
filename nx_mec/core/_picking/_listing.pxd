cimport cython

from .._base._arrays cimport ints
from .._base._buckets cimport Buckets
from .._base._graph cimport Adjacency

@cython.final
cdef class MemberOrders:
    cdef Adjacency graph, _children
    cdef readonly int[::1] order
    cdef int _depth
    cdef bint _started
    cdef int[::1] _visited, _weight, _parents_left
    cdef Buckets _ready
    cdef list _untried

    @cython.locals(v=int)
    cpdef bint advance(self) except -1
    cdef _descend(self, int heaviest)
    cdef _visit(self, int v)
    cdef _set_visited(self, int v, int visited)
    cdef int _refile(self, int v) except -1
    @cython.locals(u=int)
    cdef list _rivals(self, int v)
