cimport cython

from .._base._arrays cimport ints

cdef class Families:
    cdef readonly Py_ssize_t n, count, room
    cdef readonly const signed char[::1] rules
    cdef Py_ssize_t _width, _capacity
    cdef readonly list determined
    cdef object _score
    cdef int[::1] _most, _keys, _table, _key
    cdef double[::1] scores
    cdef float[::1] _merits

    @cython.locals(keys=int[::1], scores=double[::1], merits=float[::1])
    cdef int _make_room(self) except -1
    @cython.final
    cdef Py_ssize_t size(self, Py_ssize_t family) noexcept nogil
    @cython.final
    cdef Py_ssize_t parent(self, Py_ssize_t family, Py_ssize_t i) noexcept nogil
    @cython.final
    @cython.locals(is_done=bint)
    cdef Py_ssize_t toggled(self, Py_ssize_t family, Py_ssize_t u) except -1 nogil
    @cython.final
    @cython.locals(code=cython.longlong)
    cdef Py_ssize_t _slot(self) noexcept nogil
    @cython.final
    @cython.locals(is_full=bint)
    cdef Py_ssize_t _find(self) except -1 nogil
    @cython.final
    cdef float merit(self, Py_ssize_t family, Py_ssize_t u) except? -2 nogil
    cdef int _evaluate(self, Py_ssize_t family) except -1 nogil
    cdef int _ask_score(self, Py_ssize_t family) except -1
    cdef int _ask_merit(self, Py_ssize_t family, Py_ssize_t u) except -1
    cpdef Py_ssize_t of(self, Py_ssize_t v, list parents) except -1
    cpdef list parents(self, Py_ssize_t family)
