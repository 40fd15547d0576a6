cimport cython

from .._base._arrays cimport ints
from ._moves cimport Moves
from ._residues cimport Residues

ctypedef unsigned long long word_t

cdef int[::1] _EXPONENT, _ONES
cdef int _STATE, _UNTRIED, _REST, _BYTES_PER_CODE, _WORK_PER_CHECKPOINT

@cython.final
cdef class DownSets:
    cdef Py_ssize_t _n, _width, _max_states, _allowed, _stack_states, _slots
    cdef word_t[::1] _cones, _frames, _table
    cdef int[::1] _twins
    cdef Residues _shares
    cdef object _foresee

    cpdef Py_ssize_t states(self) noexcept
    cdef _check_budget(self, Py_ssize_t states)
    @cython.locals(
        moves=Moves, n=Py_ssize_t, width=Py_ssize_t, length=Py_ssize_t, root=Py_ssize_t,
        slot=Py_ssize_t, begin=Py_ssize_t, index=Py_ssize_t, state=Py_ssize_t,
        i=Py_ssize_t, removed=Py_ssize_t, expected=cython.longlong,
    )
    cpdef Moves moves(self, long long most_bytes)
    @cython.locals(at=Py_ssize_t, part=Py_ssize_t, is_single=bint)
    cdef int _add_move(self, Moves moves, Py_ssize_t removed) except -1
    cdef inline Py_ssize_t _at(self, Py_ssize_t depth, int which) noexcept
    @cython.locals(work=Py_ssize_t)
    cdef Py_ssize_t _solve(self) except -1
    cdef int _enter(self, Py_ssize_t depth) except -1
    cdef inline int _size(self, Py_ssize_t at) except -1
    cdef inline Py_ssize_t _lowest(self, Py_ssize_t at) except -2
    @cython.locals(bit=word_t)
    cdef inline int _clear(self, Py_ssize_t at, Py_ssize_t element) except -1
    cdef Py_ssize_t _remove_next(self, Py_ssize_t depth) except -2
    cdef int _split_off(self, Py_ssize_t depth) except -1
    @cython.locals(mixed=word_t, differences=word_t, slot=Py_ssize_t)
    cdef inline Py_ssize_t _find(self, Py_ssize_t at) except -1
    @cython.locals(index=Py_ssize_t)
    cdef inline Py_ssize_t _index(self, Py_ssize_t at) except -2
    cdef Py_ssize_t _store(self, Py_ssize_t depth, int size) except -1
    cdef _put(self, Py_ssize_t at, Py_ssize_t index)
    @cython.locals(old=cython.ulonglong[::1])
    cdef _grow(self)
