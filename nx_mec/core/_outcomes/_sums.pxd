cimport cython

cdef object _WIDE, _UNIT

@cython.final
cdef class Sums:
    cdef object _counts, _outcomes, _total
    cdef list _factorial, _sizes, _weights, _rounded_weights, _places
    cdef dict _mass_over_g, _bases_at, _terms
    cdef readonly Py_ssize_t made, room

    cpdef before(self, Py_ssize_t k, list bases, Py_ssize_t parents)
    cpdef tuple after(self, Py_ssize_t k, list terms, parents)

cdef _packed(x, scaled, width)
