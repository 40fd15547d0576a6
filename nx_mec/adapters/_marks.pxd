cimport cython

from ..core._base._arrays cimport ints
from ..core._base._graph cimport Adjacency
from ..core._pdag._essential cimport covered_parent, target_groups

@cython.locals(total=cython.longlong, mixed=cython.longlong, u=int, v=int, slot=int)
cpdef long long checksum(Adjacency parents) except -1
@cython.locals(u=int, v=int)
cpdef tuple open_arc(Adjacency parents, list experiments)
