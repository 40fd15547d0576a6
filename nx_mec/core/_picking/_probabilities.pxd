cimport cython

from .._base._arrays cimport as_ints, ints
from .._base._graph cimport Adjacency, group_by
from .._chordal._clique_forest cimport CliqueForest, Flower
from .._orders._known_arcs cimport KnownArcs
from ._counting cimport Counts
from ._masses cimport Masses
from ._vertex_sums cimport VertexSums

cpdef list edge_probabilities(Adjacency graph, Counts counts, knowledge, bint exact)

@cython.final
cdef class _Placements:
    cdef CliqueForest _tree
    cdef VertexSums _sums
    cdef int[::1] _done_in
    cdef list _vertices, _base_cliques, _masses
    cdef object _before_all

    cdef _note(self, Flower flower, int begin, int end)
    cdef collect(self, Masses masses)
    @cython.locals(k=int, v=int)
    cdef list leads(self, Adjacency graph)

@cython.locals(share=double)
cdef list _balance(Adjacency graph, list leads, list half_of, bint exact)
