cimport cython

from ..core._base._graph cimport Adjacency, group_by, ints

cdef Py_ssize_t _first_of_range(list nodes) except -2
@cython.locals(rows=list, row=dict, index=dict, w=Py_ssize_t)
cpdef Adjacency read_rows(list nodes, adjacency)
@cython.locals(node_rows=dict, successors=dict, predecessors=dict, row=dict)
cpdef write(list nodes, Adjacency arcs, attributes, graph_attrs)
cpdef dict by_label(list nodes, Adjacency arcs, list values)
