cimport cython

from ..core._base._graph cimport PDAG, split
from ._marks cimport checksum, open_arc

cpdef bint is_own_position(list nodes, node) except -1
cdef bint _is_fully_directed(PDAG graph) except -1

@cython.final
@cython.no_gc
@cython.freelist(4)
cdef class RawGraph:
    cdef public object library, arcs, graph_attrs, attributes, nx_names, bidirected
    cdef public list nodes
    cdef public bint distinct

@cython.final
cdef class LabelledGraph:
    cdef readonly list nodes
    cdef readonly PDAG graph
    cdef readonly dict graph_attrs
    cdef readonly object bidirected, library, nx_names
    cdef object _attributes
    cdef public dict _vertex_of

    cdef _take(self, RawGraph raw)
    @cython.locals(experiments=list, index=dict)
    cdef list _experiments(self, targets)
    cdef bint _was_edited(self) except -1
    @cython.locals(found=list)
    cdef list _plain_vertices(self, nodes)

cdef class StandsForGraph:
    cdef public LabelledGraph _source

    cpdef LabelledGraph _as_graph(self)
