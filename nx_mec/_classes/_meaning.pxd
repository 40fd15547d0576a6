from ..adapters._convert cimport read
from ..adapters._labelled cimport LabelledGraph
from ..core._pdag._essential cimport reversible_arc
from ..core._picking._class_size cimport class_size

cpdef size_of_class(LabelledGraph source)
cdef _require_one_class(LabelledGraph source)
cdef _refuse_if_ambiguous(LabelledGraph source, str for_itself, bint takes_targets)
