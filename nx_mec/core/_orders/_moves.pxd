cimport cython

from .._base._arrays cimport ints

@cython.final
cdef class Moves:
    cdef readonly Py_ssize_t n, root, width, used
    cdef int[::1] code, start, size
    cdef unsigned long long[::1] members
    cdef unsigned int[::1] shares

    @cython.locals(bit=cython.ulonglong, v=Py_ssize_t)
    cdef _add_single_elements(self)
    @cython.locals(longer=cython.int[::1])
    cdef int add(self, int value) except -1
    cdef bint holds(self, Py_ssize_t state, Py_ssize_t v) noexcept
    cdef bint outranks(self, Py_ssize_t state, Py_ssize_t other) noexcept
