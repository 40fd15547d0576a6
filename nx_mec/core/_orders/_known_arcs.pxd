cimport cython

from .._base._arithmetic cimport product, quotient
from .._base._graph cimport Adjacency
from .._base._random cimport Draws

@cython.final
cdef class KnownArcs:
    cdef readonly Adjacency parents
    cdef readonly object counting
    cdef long long _stamp, _remembered
    cdef long long[::1] _stamps
    cdef dict _pieces, _chances, _posets
    cdef object _states

    @cython.locals(v=int)
    cpdef list pieces(self, list clique, list base)
    cpdef orders(self, list clique, list base)
    cpdef _chance_of_all(self, list pieces)
