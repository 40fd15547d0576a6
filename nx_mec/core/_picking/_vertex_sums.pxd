cimport cython

from .._base._arrays cimport ints

@cython.final
cdef class VertexSums:
    cdef int[::1] _kind, _successor, _touched_in
    cdef list _sums
    cdef int _round

    cdef clear(self)
    cdef add(self, int[::1] vertices, int begin, int end, mass)
    cdef of(self, int v)
    cdef inline int _kind_of(self, int v) except -1
