cimport cython

from ._labelled cimport LabelledGraph, StandsForGraph

cdef dict _READER_OF_TYPE

@cython.locals(source=LabelledGraph)
cpdef LabelledGraph read(G)
@cython.locals(ours=StandsForGraph)
cpdef LabelledGraph read_as_drawn(G)
