from ._buckets cimport Buckets
from ._graph cimport Adjacency, ints

cpdef tuple minimal_triangulation(Adjacency graph)
