cimport cython

from ..core._base._graph cimport PDAG, split

@cython.final
@cython.no_gc
@cython.freelist(4)
cdef class RawGraph:
    cdef public object library, arcs, graph_attrs, attributes, caution, bidirected
    cdef public list nodes
    cdef public bint distinct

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
