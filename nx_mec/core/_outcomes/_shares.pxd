cimport cython

@cython.final
cdef class Shares:
    cdef object _outcomes, _sums
    cdef dict _first, _second

    cdef _befores(self, k, within)
    cdef _afters(self, k, around, bint packed=*)
    @cython.locals(totals=list, counts=list, parents=Py_ssize_t)
    cpdef _nats(self, tuple key, families)
