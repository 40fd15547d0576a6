from .._base._arrays cimport ints
from .._base._buckets cimport Buckets
from .._base._graph cimport Adjacency

cpdef tuple minimal_triangulation(Adjacency graph)
