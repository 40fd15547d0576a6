cimport cython

from .._chordal._clique_forest cimport Flower
from ._counting cimport Counts

@cython.final
cdef class Masses:
    cdef readonly Counts counts
    cdef readonly Flower flower
    cdef readonly list of_flower, of_clique, of_separator
    cdef list _pending

    @cython.locals(number=int, clique_orders=list, separator_orders=list)
    cpdef bint advance(self) except -1
