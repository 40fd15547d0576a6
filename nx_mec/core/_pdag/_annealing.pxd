cimport cython

from .._base._arrays cimport as_ints, as_list, ints, ranks
from .._base._graph cimport Adjacency, PDAG
from .._base._random cimport Draws

cdef int _SPAN_BITS

@cython.final
cdef class AnnealedOrder:
    cdef Adjacency _skeleton
    cdef int[::1] _is_line, _is_wrong, _place, _passed
    cdef double[::1] _costs
    cdef Draws _draws

    cdef inline bint _precedes(self, int u, int v) except -1
    cdef inline bint _is_overruled(self, int v, int slot) except -1
    @cython.locals(temperature=double, step=Py_ssize_t)
    cpdef anneal(self, Adjacency demanded, list costs, Py_ssize_t steps)
    @cython.locals(span=int, reach=int, goal=int, loss=double)
    cdef _step(self, int v, Adjacency tied, double temperature)
    cdef int _passes(self, Adjacency neighbors, int v, int goal) except -1
    @cython.locals(cost=double)
    cdef double _cost_around(self, int v, int passed) except -1
