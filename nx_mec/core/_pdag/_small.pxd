cimport cython

from .._base._arrays cimport as_ints, ints
from .._base._graph cimport Adjacency, PDAG, adjacency

ctypedef long long word

cdef int[::1] _EXPONENT

@cython.locals(residue=cython.ulonglong)
cdef int _lowest(word bits) noexcept

@cython.final
@cython.no_gc
@cython.freelist(2)
cdef class SmallGraph:
    cdef int n, arcs
    cdef long long[::1] sets

    cdef inline word _neighbors(self, int v) noexcept
    cdef inline word _parents(self, int v) noexcept
    @cython.locals(
        size=word, seen=word, component=word, waiting=word, near=word,
        vertices=int, degrees=int, factor=int, first=int,
    )
    cdef easy_size(self)
    @cython.locals(rest=word, parents=word)
    cdef bint _has_covered_arc(self) except -1
    @cython.locals(left=word, one=word, parents=word, height=int, v=int)
    cdef bint _is_acyclic(self) except -1
    cdef inline word _children(self, int v) noexcept
    cdef inline word _adjacent(self, int v) noexcept
    @cython.locals(one=word, rest=word, before=int, a=int, b=int)
    cdef bint close(self) noexcept
    @cython.locals(apart=word, rest=word)
    cdef bint _is_forced(self, int a, int b) noexcept
    @cython.locals(one=word, left=word, before=word, rest=word)
    cdef bint _is_extendable(self) noexcept
    @cython.locals(rest=word, unjoined=word)
    cdef bint _can_be_sink(self, int v, word left) noexcept
    cdef PDAG pdag(self)
    @cython.locals(row=word, slot=int)
    cdef Adjacency _rows(self, bint undirected, int room)
