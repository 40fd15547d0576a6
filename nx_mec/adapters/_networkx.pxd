cimport cython

from ..core._base._arrays cimport ints, words
from ..core._base._graph cimport Adjacency, PDAG, adjacency, group_by
from ..core._pdag._small cimport SmallGraph
from ._labelled cimport RawGraph

cdef extern from "Python.h":
    ctypedef struct PyObject
    bint PyDict_Next(object, Py_ssize_t*, PyObject**, PyObject**)
    bint PyLong_CheckExact(PyObject*)

# Copies the keys less `first`, and says whether all were vertices. Unlike Cython's own
# loop, it takes no references and does not check the size again at each step.
cdef inline bint _copied(
    dict row, int[::1] target, Py_ssize_t slot, Py_ssize_t end, Py_ssize_t first, Py_ssize_t n
) except -1:
    cdef Py_ssize_t place = 0, w
    cdef PyObject* key
    with cython.critical_section(row):
        while slot < end and PyDict_Next(row, &place, &key, NULL) and PyLong_CheckExact(key):
            w = <object>key
            if not first <= w < first + n:
                break
            target[slot] = w - first
            slot += 1
    return slot == end

cdef object _DIGRAPH
cdef Py_ssize_t _SMALL
cdef bint _IS_STATE_KNOWN

@cython.locals(first=Py_ssize_t, value=Py_ssize_t)
cdef Py_ssize_t _first_of_range(list nodes) except -2
cdef dict _index_of(list nodes)
cdef dict _rows_in_order(list nodes, row_of)
@cython.locals(total=cython.longlong, slot=Py_ssize_t)
cdef int[::1] _with_room(int[::1] target, Py_ssize_t filled, dict rows)
@cython.locals(
    row=dict, v=Py_ssize_t, w=Py_ssize_t, slot=Py_ssize_t, end=Py_ssize_t,
    room=Py_ssize_t,
)
cdef Adjacency _try_rows(list nodes, dict rows, dict index, Py_ssize_t first)
@cython.locals(arcs=Adjacency)
cpdef Adjacency read_rows(list nodes, row_of, dict index=*)
cpdef list small_nodes(G)
@cython.locals(
    plain=dict, row=dict, index=dict, small=SmallGraph, one=cython.longlong,
    v=Py_ssize_t, w=Py_ssize_t, arcs=Py_ssize_t, left=Py_ssize_t,
)
cpdef SmallGraph read_small(G, list nodes)
@cython.locals(plain=dict, values=dict)
cdef bint _has_any_value(row) except -1
cdef _attributes(G, list nodes)
cdef dict _state(graph, nodes, succ, pred)
cdef _digraph(graph, nodes, succ, pred)
@cython.locals(node_rows=dict, successors=dict, predecessors=dict, row=dict)
cpdef write(list nodes, Adjacency arcs, attributes, graph_attrs)
cpdef dict by_label(list nodes, Adjacency arcs, list values)

@cython.final
cdef class _LaterAttributes:
    cdef object graph
    cdef list nodes

cpdef RawGraph read(G)
@cython.locals(attributes=_LaterAttributes)
cpdef RawGraph raw_graph(G, list nodes, arcs)
