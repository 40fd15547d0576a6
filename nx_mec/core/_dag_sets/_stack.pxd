cimport cython

from .._base._arrays cimport ints
from .._base._graph cimport Adjacency, PDAG, adjacency
from .._pdag._essential cimport covered_parent, try_topological_order
from .._picking._class_size cimport ComponentCounter, class_size

@cython.locals(graph=PDAG)
cpdef PDAG side_by_side(list graphs, int n)
@cython.locals(block=Adjacency, first=int)
cdef Adjacency _joined(list blocks, int n)
cpdef PDAG one_of(PDAG stack, int i, int n)
cdef Adjacency _block(Adjacency rows, int first, int n)
@cython.locals(counter=ComponentCounter, i=int)
cpdef list class_sizes(PDAG stack, int count, int n)
@cython.locals(i=int, v=int)
cpdef list ambiguous_dags(PDAG stack, int count, int n)
