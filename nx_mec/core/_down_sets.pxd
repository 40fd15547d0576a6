cimport cython

from ._graph cimport ints

ctypedef unsigned long long word_t

cdef int[::1] _EXPONENT
cdef int _STATE, _UNTRIED, _REST

@cython.final
cdef class DownSets:
    cdef Py_ssize_t _n, _width, _max_states
    cdef word_t[::1] _cones, _frames, _keys
    cdef int[::1] _twins, _sizes, _buckets
    cdef list _counts
    cdef dict _binomials

    cpdef Py_ssize_t states(self) noexcept
    cdef inline Py_ssize_t _at(self, Py_ssize_t depth, int which) noexcept
    cdef Py_ssize_t _solve(self) except -1
    @cython.locals(key=object)
    cdef _binomial(self, Py_ssize_t n, Py_ssize_t k)
    cdef int _enter(self, Py_ssize_t depth) except -1
    cdef inline Py_ssize_t _lowest(self, Py_ssize_t at) except -2
    @cython.locals(bit=word_t)
    cdef inline int _clear(self, Py_ssize_t at, Py_ssize_t element) except -1
    cdef Py_ssize_t _remove_next(self, Py_ssize_t depth) except -2
    cdef int _split_off(self, Py_ssize_t depth) except -1
    @cython.locals(mixed=word_t)
    cdef inline Py_ssize_t _bucket(self, word_t[::1] words, Py_ssize_t at) except -1
    cdef Py_ssize_t _find(self, Py_ssize_t at) except -2
    cdef Py_ssize_t _store(self, Py_ssize_t at, int size, count) except -1
    cdef int _link(self, Py_ssize_t index) except -1
    @cython.locals(keys=cython.ulonglong[::1])
    cdef _reserve(self, Py_ssize_t capacity)
