cimport cython

from ..core._base._arrays cimport ints
from ..core._base._graph cimport Adjacency, from_rows, group_by
from ._labelled cimport RawGraph

cdef Py_ssize_t _DENSE

@cython.locals(records=list)
cdef list _records(sequence)
@cython.locals(record=dict)
cdef _fill_columns(sequence, list records)
@cython.locals(edges=list, i=Py_ssize_t, ways=Py_ssize_t, u=Py_ssize_t, v=Py_ssize_t, slot=int)
cdef Adjacency _successors(G, Py_ssize_t n)
@cython.locals(mask=Py_ssize_t, at=cython.longlong, mark=int)
cdef bint _surely_distinct(list nodes) except -1
cdef list _names(G)
@cython.locals(nodes=list, distinct=cython.bint)
cpdef RawGraph read(G)
