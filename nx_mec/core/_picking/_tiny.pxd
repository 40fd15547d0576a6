cimport cython

from .._base._arrays cimport ints
from .._base._graph cimport Adjacency

cdef int _TINY

@cython.locals(found=int, waiting=int)
cpdef int count_tiny(Adjacency graph, int[::1] position, int first) except -1
@cython.locals(i=int)
cdef int _lowest(int bits) except -1
@cython.locals(total=int, ways=int, rest=int, component=int, waiting=int, near=int)
cdef int _count(int[::1] table, int inside, int around) except -1
