cimport cython

@cython.final
cdef class Residues:
    cdef Py_ssize_t length, size
    cdef unsigned long long[::1] _primes, _sums
    cdef unsigned int[::1] _terms, _finished, _inverses
    cdef object _storage

    cdef _invert_up_to(self, Py_ssize_t n)
    cdef int begin(self, Py_ssize_t depth) except -1
    cdef int next_term(self, Py_ssize_t depth, int factor) except -1
    @cython.locals(term=cython.ulonglong)
    cdef int multiply(self, Py_ssize_t depth, Py_ssize_t index) except -1
    cdef Py_ssize_t finish(self, Py_ssize_t depth, Py_ssize_t divisor) except -1
    cdef _extend(self)
    cdef unsigned int residue(self, Py_ssize_t index, Py_ssize_t i) noexcept
    cdef orders(self, Py_ssize_t index, int elements)
