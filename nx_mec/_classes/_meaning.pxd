cimport cython

from ..adapters._convert cimport read, write_like
from ..adapters._labelled cimport LabelledGraph
from ..core._base._graph cimport PDAG
from ..core._chordal._search cimport Search
from ..core._pdag._essential cimport essential_search, reversible_arc
from ..core._picking._class_size cimport class_size
from ..core._picking._sampling cimport sample_once

cpdef size_of_class(LabelledGraph source)
@cython.locals(graph=PDAG, search=Search)
cpdef sample_of(LabelledGraph source, seed)
cdef _require_one_class(LabelledGraph source)
cdef _refuse_if_ambiguous(LabelledGraph source, str for_itself, bint takes_targets)
