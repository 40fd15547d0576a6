cimport cython

from ..adapters._labelled cimport is_own_position
from ..adapters._networkx cimport read_rows
from ..core._pdag._essential cimport try_topological_order
from ..core._pdag._reachability cimport Reachability

@cython.final
cdef class _Dag:
    cdef list nodes
    cdef dict index
    cdef Reachability paths

    cdef dict number_nodes(self)
    cdef vertex(self, node)
    cdef list vertices(self, nodes)

@cython.locals(dag=_Dag)
cpdef is_d_separator(G, x, y, z)
