cimport cython

from ..core._base._arrays cimport ints
from ..core._base._graph cimport Adjacency, adjacency, group_by
from ._labelled cimport RawGraph

cdef object _DIGRAPH

@cython.locals(first=Py_ssize_t, value=Py_ssize_t)
cdef Py_ssize_t _first_of_range(list nodes) except -2
@cython.locals(plain=dict)
cdef list _rows_in_order(list nodes, row_of)
@cython.locals(rows=list, row=dict, w=Py_ssize_t)
cpdef Adjacency read_rows(list nodes, row_of, dict index=*)
@cython.locals(node_rows=dict, successors=dict, predecessors=dict, row=dict)
cpdef write(list nodes, Adjacency arcs, attributes, graph_attrs)
cpdef dict by_label(list nodes, Adjacency arcs, list values)

@cython.final
cdef class _LaterAttributes:
    cdef object graph
    cdef list nodes

@cython.locals(attributes=_LaterAttributes)
cpdef RawGraph read(G)
