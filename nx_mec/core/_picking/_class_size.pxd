cimport cython

from .._base._arithmetic cimport product
from .._base._arrays cimport ints
from .._base._graph cimport PDAG
from .._chordal._clique_forest cimport CliqueForest
from .._chordal._search cimport Search
from .._pdag._essential cimport try_topological_order
from ._counting cimport Counts

@cython.locals(size=cython.longlong, hard=int)
cpdef class_size(PDAG graph)
