cimport cython

from ._graph cimport ints

ctypedef unsigned long long word_t

cdef int[::1] _EXPONENT, _ONES
cdef int _STATE, _UNTRIED, _REST

@cython.final
cdef class DownSets:
    cdef Py_ssize_t _n, _width, _max_states, _stored
    cdef word_t[::1] _cones, _frames, _keys
    cdef int[::1] _twins
    cdef list _counts
    cdef dict _binomials

    cpdef Py_ssize_t states(self) noexcept
    cdef inline Py_ssize_t _at(self, Py_ssize_t depth, int which) noexcept
    @cython.locals(count=object)
    cdef _solve(self)
    @cython.locals(key=object)
    cdef _binomial(self, Py_ssize_t n, Py_ssize_t k)
    cdef int _enter(self, Py_ssize_t depth) except -1
    cdef inline int _size(self, Py_ssize_t at) except -1
    cdef inline Py_ssize_t _lowest(self, Py_ssize_t at) except -2
    @cython.locals(bit=word_t)
    cdef inline int _clear(self, Py_ssize_t at, Py_ssize_t element) except -1
    cdef Py_ssize_t _remove_next(self, Py_ssize_t depth) except -2
    cdef int _split_off(self, Py_ssize_t depth) except -1
    @cython.locals(mixed=word_t, occupied=word_t, differences=word_t, slot=Py_ssize_t)
    cdef inline Py_ssize_t _find(self, Py_ssize_t at) except -1
    cdef _store(self, Py_ssize_t at, count)
    cdef _put(self, Py_ssize_t at, count)
    @cython.locals(keys=cython.ulonglong[::1], counts=list)
    cdef _grow(self)
