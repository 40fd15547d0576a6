cimport cython

from .._base._arithmetic cimport product
from .._base._arrays cimport ints
from .._base._graph cimport Adjacency, PDAG, adjacency
from .._chordal._clique_forest cimport CliqueForest
from .._chordal._search cimport Search
from .._pdag._essential cimport essential_search, try_topological_order
from ._counting cimport Counts
from ._tiny cimport count_tiny

ctypedef long long word

cdef int _TINY

@cython.locals(counter=ComponentCounter, n=word, slots=word)
cpdef class_size(PDAG graph)

@cython.final
@cython.no_gc
@cython.freelist(2)
cdef class ComponentCounter:
    cdef PDAG _graph
    cdef int[::1] _leader, _sizes, _degree_sums, _position

    cpdef find_components(self, PDAG graph)
    @cython.locals(
        factors=list, rest=object, needs_picking=cython.bint,
        in_word=word, size=word, low=word, high=word, factor=word,
    )
    cpdef size_between(self, int begin, int end)
    @cython.locals(size=word)
    cdef bint _needs_picking(self, int leader) except -1
    @cython.locals(kept=int, slots=int, filled=int)
    cdef Adjacency _components_for_picking(self, int begin, int end)
