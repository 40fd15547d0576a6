cimport cython

from ..adapters._convert cimport has_built_in_reader, read, write_like
from ..adapters._labelled cimport LabelledGraph
from ..adapters._networkx cimport raw_graph, read_small, small_nodes
from ..core._base._graph cimport PDAG
from ..core._chordal._search cimport Search
from ..core._pdag._essential cimport essential_search, reversible_arc
from ..core._pdag._meek cimport closure
from ..core._picking._class_size cimport class_size
from ..core._picking._sampling cimport sample_once
from ..core._pdag._small cimport SmallGraph

@cython.locals(small=SmallGraph, nodes=list)
cpdef size_of(G)
@cython.locals(small=SmallGraph, nodes=list, source=LabelledGraph, closed=PDAG)
cpdef closure_of(G)
cpdef size_of_class(LabelledGraph source)
@cython.locals(graph=PDAG, search=Search)
cpdef sample_of(LabelledGraph source, seed)
cdef _require_one_class(LabelledGraph source)
cdef _refuse_if_ambiguous(LabelledGraph source, str for_itself, bint takes_targets)
