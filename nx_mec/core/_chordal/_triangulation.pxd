from .._base._buckets cimport Buckets
from .._base._graph cimport Adjacency, ints

cpdef tuple minimal_triangulation(Adjacency graph)
