cimport cython

from ._arrays cimport ints

@cython.final
cdef class Buckets:
    cdef int[::1] first, _key, _next, _previous

    cdef int file(self, int v, int key) except -1
    cdef int discard(self, int v) except -1
