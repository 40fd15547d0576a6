cimport cython

from ._clique_tree cimport CliqueTree
from ._counting cimport Counts
from ._graph cimport Adjacency, as_ints, group_by, ints
from ._shares cimport Shares
from ._tally cimport Tally

cpdef list edge_probabilities(Adjacency graph, Counts counts, knowledge, bint exact)

@cython.final
cdef class _Placements:
    cdef CliqueTree _tree
    cdef Tally _tally
    cdef int[::1] _in_base_of
    cdef list _vertices, _base_cliques, _masses

    cdef collect(self, Shares shares)
    @cython.locals(k=int)
    cdef list leads(self, Adjacency graph)

@cython.locals(share=double)
cdef list _balance(Adjacency graph, list leads, list half_of, bint exact)
