cimport cython

from .._base._arrays cimport as_ints, ints
from ._moves cimport Moves

ctypedef unsigned long long word_t
ctypedef Py_ssize_t at_t

@cython.final
cdef class Leads:
    cdef Moves _moves
    cdef Py_ssize_t _length, _work
    cdef int[::1] _twins, _split_start, _splits
    cdef word_t[::1] _primes, _leads, _inflow, _gains, _factor, _term
    cdef unsigned int[::1] _inverses, _masses, _coefficients, _remainders
    cdef unsigned char[::1] _is_reached

    @cython.locals(p=word_t, behind=word_t, i=at_t)
    cpdef list residues(self, at_t x, at_t u)
    @cython.locals(
        moves=Moves, is_filling=int, state=at_t, at=at_t, end=at_t, slot=at_t,
        part=at_t, largest=at_t,
    )
    cdef _list_splits(self, at_t first)
    @cython.locals(
        moves=Moves, is_small=cython.int[::1], state=at_t, at=at_t, end=at_t, slot=at_t
    )
    cdef list _small_states(self)
    @cython.locals(
        moves=Moves, length=at_t, degree=at_t, state=at_t, x=at_t, i=at_t, gain=word_t
    )
    cdef _follow(self, at_t u, list small)
    @cython.locals(
        moves=Moves, length=at_t, own=at_t, at=at_t, end=at_t, slot=at_t, part=at_t,
        i=at_t, p=word_t, value=word_t,
    )
    cdef _find_coefficient(self, at_t state, at_t u, at_t degree)
    @cython.locals(
        moves=Moves, length=at_t, split=at_t, state=at_t, at=at_t, slot=at_t, i=at_t,
        value=word_t,
    )
    cdef int _hand_over(self, at_t part) except -1
    @cython.locals(
        moves=Moves, length=at_t, state=at_t, at=at_t, end=at_t, slot=at_t, x=at_t,
        i=at_t, value=word_t,
    )
    cdef _spread(self, at_t degree, bint is_first, bint leads_the_rest)
    @cython.locals(moves=Moves, length=at_t, block=at_t, at=at_t, i=at_t, word=word_t)
    cdef inline int _lead(self, at_t x, at_t state) except -1
    @cython.locals(
        moves=Moves, length=at_t, slot=at_t, part=at_t, i=at_t, twins=word_t, value=word_t
    )
    cdef inline int _multiply(self, at_t at, at_t skipped, at_t also_skipped) except -1
    @cython.locals(i=at_t)
    cdef inline int _add_term(self, at_t state) except -1
    cdef inline int _pace(self, at_t steps) except -1
