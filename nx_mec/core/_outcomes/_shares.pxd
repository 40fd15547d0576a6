cimport cython

@cython.final
cdef class Shares:
    cdef object _outcomes, _sums
    cdef dict _first, _second, _nats_of
    cdef Py_ssize_t _cached_bytes

    cdef _befores(self, k, within, bint packed=*)
    cdef _afters(self, k, around, bint packed=*)
    @cython.locals(products=object)
    cdef _nats(self, family)
    cdef _remember(self, family, nats)
