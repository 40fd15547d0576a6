cimport cython

from .._base._arrays cimport as_list, ints
from .._base._graph cimport Adjacency

cdef int _ANCESTOR, _WALL, _GOAL, _SEEN, _FAMILY_SEEN
cdef int _CAUSE, _LEADS_TO_EFFECT, _CAUSAL, _FORBIDDEN

@cython.final
@cython.no_gc
cdef class _Marks:
    cdef int[::1] flags, marked, queue
    cdef Py_ssize_t count, queued

    cdef inline int mark(self, Py_ssize_t v, int flag) except -1
    cdef inline int push(self, Py_ssize_t v, int flag) except -1
    cdef int mark_all(self, vertices, int flag) except -1
    cdef int push_all(self, vertices, int flag) except -1
    @cython.locals(v=Py_ssize_t)
    cdef bint any_has(self, vertices, int flag) except -1
    cdef Py_ssize_t spread(self, Adjacency arcs, int flag, int within, int avoiding) except -1
    cdef int clear(self) except -1

@cython.final
cdef class Reachability:
    cdef readonly Adjacency parents, children
    cdef list _spare

    cdef _Marks _borrow(self)
    cdef _give_back(self, _Marks marks)
    cdef _Marks _marks_above(self, xs, ys, zs)
    @cython.locals(x=Py_ssize_t)
    cdef Py_ssize_t _mark_causal(self, _Marks marks, xs, Py_ssize_t y) except -1
    cdef Py_ssize_t _mark_forbidden(self, _Marks marks, Py_ssize_t causal) except -1
    @cython.locals(closed=int, skipped=int)
    cdef bint _walk(self, _Marks marks, start) except -1
    @cython.locals(overlap=bint)
    cpdef separates(self, list xs, list ys, list zs)
    @cython.locals(is_valid=bint)
    cpdef bint is_adjustment_set(self, xs, Py_ssize_t y, zs) except -1
