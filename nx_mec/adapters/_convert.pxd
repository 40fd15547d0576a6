cimport cython

from ..core._base._graph cimport PDAG
from ._labelled cimport LabelledGraph, StandsForGraph

cdef dict _READER_OF_TYPE

@cython.locals(source=LabelledGraph)
cpdef LabelledGraph read(G)
@cython.locals(ours=StandsForGraph)
cpdef LabelledGraph read_as_drawn(G)
cpdef write_like(LabelledGraph source, PDAG graph, mark, targets=*)
cpdef bint has_built_in_reader(G) except -1
