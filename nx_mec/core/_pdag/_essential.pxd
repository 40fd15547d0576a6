cimport cython

from .._base._graph cimport Adjacency, PDAG, as_ints, group_by, ints, ranks
from .._chordal._search cimport Search

cpdef int[::1] topological_order(Adjacency parents)
cpdef Search check_essential(PDAG graph)
cdef bint _same_row(Adjacency graph, int u, int v) except -1
@cython.locals(v=int)
cpdef int[::1] target_groups(int n, list experiments)
cdef int[::1] _reversible_arcs(Adjacency parents, int[::1] order, int[::1] group)
cpdef PDAG essential_graph(PDAG graph, int[::1] order, list experiments)
cdef tuple _outcome(Adjacency undirected, int v, list parents)
@cython.locals(reversible=cython.int[::1])
cpdef int edges_left(Adjacency undirected, int v, list parents) except -1
