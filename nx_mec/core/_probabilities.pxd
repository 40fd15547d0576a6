cimport cython

from ._counting cimport Counts
from ._graph cimport Adjacency, ints
from ._shares cimport Shares

cpdef list edge_probabilities(Adjacency graph, Counts counts, knowledge, bint exact)
@cython.locals(v=object)
cdef _collect_placements(Shares shares, list placements)
@cython.locals(u=int, base=list)
cdef list _leads(Adjacency graph, list placements)
cdef list _balance(Adjacency graph, list leads, list half_of, bint exact)
