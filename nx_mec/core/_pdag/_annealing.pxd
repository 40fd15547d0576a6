cimport cython

from .._base._arrays cimport as_ints, as_list, ints, ranks
from .._base._graph cimport Adjacency, PDAG
from .._base._random cimport Draws

cdef int _SPAN_BITS

@cython.final
cdef class Line:
    cdef Adjacency _skeleton
    cdef int[::1] _is_line, _is_wrong, _place, _passed
    cdef Draws _draws

    cdef inline bint _precedes(self, int u, int v) except -1
    cdef inline bint _is_overruled(self, int v, int slot) except -1
    @cython.locals(odds=int, step=Py_ssize_t)
    cpdef anneal(self, Adjacency demanded, Py_ssize_t steps, deadline)
    @cython.locals(span=int, reach=int, goal=int, loss=int)
    cdef _step(self, int v, Adjacency tied, int odds)
    cdef int _passes(self, Adjacency neighbors, int v, int goal) except -1
    cdef int _overruled_around(self, int v, int passed) except -1
