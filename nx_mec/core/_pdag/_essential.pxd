cimport cython

from .._base._arrays cimport as_ints, ints, ranks
from .._base._graph cimport Adjacency, PDAG, group_by
from .._chordal._search cimport Search

@cython.locals(front=int, u=int)
cpdef int[::1] try_topological_order(Adjacency parents)
cpdef int[::1] topological_order(Adjacency parents)
cpdef Search essential_search(PDAG graph)
cpdef Search check_essential(PDAG graph)
cdef int _unequal_parents(PDAG graph, Search search) except -2
@cython.locals(v=int)
cpdef int[::1] target_groups(int n, list experiments)
cdef int[::1] _reversible_arcs(Adjacency parents, int[::1] order, int[::1] group)
@cython.locals(mine=int, theirs=int)
cpdef int covered_parent(Adjacency parents, int v) except -2
cpdef reversible_arc(Adjacency parents)
cpdef PDAG essential_graph(PDAG graph, int[::1] order, list experiments)
cpdef Adjacency revealed_arcs(Adjacency chordal, int v, list parents)
