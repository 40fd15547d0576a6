cimport cython

from ._clique_tree cimport Flower
from ._counting cimport Counts

@cython.final
cdef class Shares:
    cdef readonly Counts counts
    cdef readonly Flower flower
    cdef readonly list share, whole, shared
    cdef list _pending

    @cython.locals(number=int)
    cpdef bint advance(self) except -1
