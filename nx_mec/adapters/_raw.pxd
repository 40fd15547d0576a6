cimport cython

@cython.final
@cython.no_gc
@cython.freelist(4)
cdef class RawGraph:
    cdef public object library, arcs, graph_attrs, attributes, caution, bidirected
    cdef public list nodes
    cdef public bint distinct
