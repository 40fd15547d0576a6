cimport cython

from ._clique_tree cimport CliqueTree, Flower
from ._counting cimport Counts
from ._graph cimport ints
from ._knowledge cimport Knowledge

cdef class KnownCounts(Counts):
    cdef Knowledge knowledge
    cdef int[::1] _power

    cdef int _first_power(self, Flower flower) except? -1
    cpdef open(self, Flower flower, int number)
    cdef _record(self, Flower flower, ratio)
