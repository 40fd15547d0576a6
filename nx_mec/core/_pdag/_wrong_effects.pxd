cimport cython

from .._base._arrays cimport ints
from .._base._graph cimport Adjacency

cdef int _CAUSAL_OPEN, _CAUSAL_BLOCKED, _OPEN_INTO, _OPEN_OUT_OF

@cython.final
cdef class WrongEffectCounter:
    cdef Adjacency _parents, _children
    cdef int _round, _height
    cdef int[::1] _seen, _adjusted, _wrong, _stack

    @cython.locals(v=int, way=int, wrong=int, is_wrong=cython.bint, is_adjusted=cython.bint)
    cpdef int count(self, int x, list adjusted) except -1
    @cython.locals(state=int)
    cdef inline int _visit(self, Adjacency neighbors, int v, int way) except -1
