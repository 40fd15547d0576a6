cimport cython

from .._base._arrays cimport ints, ranks
from .._base._graph cimport Adjacency, PDAG
from ._essential cimport essential_graph, essential_search
from ._extension cimport try_extension

cpdef PDAG closure(PDAG graph)
cdef bint _may_be_essential(PDAG graph) except -1
cdef Adjacency _known_arcs(PDAG essential, PDAG graph)

@cython.final
cdef class _Rules:
    cdef int[::1] _start, _parent, _fixed
    cdef int[::1] _is_adjacent, _is_forced, _is_outsider, _outsiders
    cdef int found

    cdef prepare(self, Adjacency member, int[::1] fixed)
    cdef int begin(self, int y) except -1
    cdef int rule_1(self, int b, int y) except -1
    cdef int rule_2(self, int b, int y) except -1
    cdef int rule_4(self, int y) except -1
    @cython.locals(has_any=cython.bint)
    cdef bint finish(self, int y) except -1

@cython.locals(position=int, rules=_Rules)
cpdef Adjacency implied_arcs(Adjacency chordal, Adjacency known, int[::1] order)
