cimport cython

from .._base._arrays cimport ints
from .._chordal._clique_forest cimport CliqueForest

cdef class FlowerWalk:
    cdef readonly CliqueForest tree
    cdef int[::1] _pending, _opened_in
    cdef int _round

    cpdef int place(self, int number) except -1
    @cython.locals(root=int)
    cpdef walk(self)
    @cython.final
    cdef inline int _open(self, int s, int placed, int pending) except -1
