cimport cython

# Not from libc.stdint: each install has a new copy of that, which forces a rebuild.
cdef extern from "<stdint.h>":
    ctypedef long int64_t

cdef class Draws:
    cdef object _source
    cdef unsigned int[::1] _block
    cdef Py_ssize_t _used

    cdef _refill(self)
    @cython.final
    cdef inline int64_t _word(self) except -1
    @cython.locals(span=int64_t)
    cpdef int64_t below(self, int64_t bound) except -1
    @cython.locals(span=int64_t)
    cdef int64_t _below_wide(self, int64_t bound) except -1
