cimport cython

from .._base._arrays cimport as_ints, ints
from ._families cimport Families

cdef int _REQUIRED
cdef long long _WORK_BETWEEN_CHECKS

@cython.final
cdef class OrderSearch:
    cdef Families _families
    cdef Py_ssize_t _n, _swaps
    cdef int[::1] _order, _place, _family, _best_order, _best_family
    cdef int[::1] _own_at, _passed_at, _turns
    cdef double _best, _margin
    cdef long long _state, _work

    @cython.locals(i=Py_ssize_t)
    cpdef run(self, Py_ssize_t climbs)
    cdef int _climb_again(self) except -1 nogil
    cdef double _total(self) noexcept nogil
    cdef Py_ssize_t _below(self, Py_ssize_t bound) noexcept nogil
    cdef bint _is_required(self, Py_ssize_t u, Py_ssize_t v) noexcept nogil
    @cython.locals(is_free=bint)
    cdef void _shake(self) noexcept nogil
    cdef int _force_parents(self) except -1 nogil
    @cython.locals(best=double, merit=double, choice=Py_ssize_t, i=Py_ssize_t)
    cdef Py_ssize_t _improved(self, Py_ssize_t family, Py_ssize_t v) except -1 nogil
    cdef Py_ssize_t _with_candidate(self, Py_ssize_t family, Py_ssize_t v, Py_ssize_t u) except -1 nogil
    cdef Py_ssize_t _without(self, Py_ssize_t family, Py_ssize_t v, Py_ssize_t u) except -1 nogil
    @cython.locals(start=Py_ssize_t, goal=Py_ssize_t, own=Py_ssize_t, j=Py_ssize_t, step=Py_ssize_t, ties=Py_ssize_t)
    cdef int _slide(self, Py_ssize_t v) except -1 nogil
    @cython.locals(is_full=bint)
    cdef int _pause(self) except -1 nogil
    cdef int _forget_unused(self) except -1
