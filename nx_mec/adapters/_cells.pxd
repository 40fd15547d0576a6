cimport cython

from ..core._base._arrays cimport ints
from ..core._base._graph cimport Adjacency, PDAG

cdef int _FEW

cpdef set_edges(A, PDAG graph, line, forward, backward)
cdef _set_pairs(A, Adjacency pairs, entry, bint transposed)
@cython.locals(view=cython.longlong[::1], n=cython.longlong, v=int, slot=int)
cdef _flat_positions(Adjacency pairs, bint transposed)
@cython.locals(
    order=cython.int[::1], n=Py_ssize_t, member=Py_ssize_t, i=int, v=int, slot=int,
)
cdef _mark_members(unsigned char[::1] cells, PDAG graph, orders, Py_ssize_t count)
cpdef matrices_of(PDAG graph, orders, Py_ssize_t count)
