cimport cython

from ..adapters._convert cimport read
from ..adapters._labelled cimport LabelledGraph
from ..core._base._graph cimport PDAG
from ..core._pdag._essential cimport try_topological_order
from ..core._pdag._reachability cimport Reachability

cdef object _DISTRIBUTION

@cython.locals(graph=PDAG)
cdef Reachability _of_one_member(LabelledGraph source)
cdef bint _separates(Reachability dag, LabelledGraph source, x, y, z) except -1
