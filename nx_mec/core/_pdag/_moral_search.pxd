cimport cython

from .._base._arrays cimport ints
from .._base._graph cimport Adjacency

@cython.final
cdef class MoralGraph:
    cdef Adjacency _parents, _children

    @cython.locals(v=int, w=int, head=int, height=int, slot=int, place=int)
    cpdef set walls_met(self, start, walls)
