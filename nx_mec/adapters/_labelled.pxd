cimport cython

from ..core._base._graph cimport PDAG, split
from ._raw cimport RawGraph

cdef dict _READER_OF_TYPE

@cython.final
cdef class LabelledGraph:
    cdef readonly list nodes
    cdef readonly PDAG graph
    cdef readonly dict graph_attrs
    cdef readonly object bidirected, library
    cdef object _caution, _attributes
    cdef public dict _vertex_of

    cdef _take(self, RawGraph raw)

cdef class StandsForGraph:
    cdef public LabelledGraph _source

    cpdef LabelledGraph _as_graph(self)

@cython.locals(source=LabelledGraph)
cpdef LabelledGraph read(G)
@cython.locals(ours=StandsForGraph)
cpdef LabelledGraph read_as_drawn(G)
