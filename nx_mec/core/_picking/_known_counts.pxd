from .._base._arithmetic cimport times
from .._base._arrays cimport ints
from .._chordal._clique_forest cimport CliqueForest, Flower
from .._orders._known_arcs cimport KnownArcs
from ._counting cimport Counts

cdef class KnownCounts(Counts):
    cdef KnownArcs knowledge
    cdef int[::1] _power

    cdef int _first_power(self, Flower flower) except? -1
    cpdef tuple orders(self, Flower flower)
    cdef _load_terms(self, Flower flower)
    cdef _store_ratio(self, Flower flower)

cpdef Counts counts_of(CliqueForest tree, KnownArcs known)
