cimport cython

from ._entries cimport Entries, PairTable, are_below, dense_entries, is_compressed, sparse_entries
from ._labelled cimport LabelledGraph, RawGraph, StandsForGraph

cdef dict _SCAN_CODES, _TABLES, _NO_ATTRS
cdef list _POSITIONS
cdef object _ARRAY, _NO_ATTRIBUTES

@cython.locals(entries=Entries, raw=RawGraph, is_plain=cython.bint, n=Py_ssize_t)
cdef RawGraph _read(A, coding, nodes, list cells)
cdef list _positions(Py_ssize_t n)
cpdef PairTable table_of(coding)
cpdef Entries entries_of(cells)

cdef class KeptMatrix(StandsForGraph):
    cdef object __weakref__
    cdef public list _cells
