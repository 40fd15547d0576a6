cimport cython

from ._families cimport Families

cdef extern from "<math.h>" nogil:
    double log(double)

cdef double _EXACT

cdef class LinearFamilies(Families):
    cdef const double[::1] _products, _left_out, _variances
    cdef int[::1] _matrix, _begin, _end
    cdef double[::1] _rows, _bar, _work, _inverse, _column
    cdef double _cost
    cdef bint _has_exact_fit

    cdef void _load(self, Py_ssize_t v, Py_ssize_t u, Py_ssize_t step) noexcept nogil
    cdef int _evaluate(self, Py_ssize_t family) except -1 nogil
    cdef double _rise_without(self, Py_ssize_t family, Py_ssize_t j, Py_ssize_t v) noexcept nogil

@cython.locals(factor=double[::1], left=double[::1], pivots=double[::1], best=double, v=Py_ssize_t)
cpdef list explained_first(const double[::1] correlation, Py_ssize_t n)
