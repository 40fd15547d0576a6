cimport cython

from ._arithmetic cimport product, quotient, simplest, times
from ._arrays cimport ints, words

ctypedef long long word

cdef double _ROOM
cdef object _ONE, _WHOLE

cpdef bint fits(word a, word b) noexcept
cdef word _gcd(word a, word b) except -1
cdef _scaled(big, word factor)

@cython.final
@cython.no_gc
cdef class Rationals:
    cdef Py_ssize_t _spare
    cdef word[::1] _top, _bottom
    cdef int[::1] _is_big
    cdef list _big

    cpdef get(self, Py_ssize_t i)
    cpdef bint is_zero(self, Py_ssize_t i) except -1
    cpdef int put(self, Py_ssize_t i, big, word top, word bottom) except -1
    cpdef int put_words(self, Py_ssize_t i, word top, word bottom) except -1
    cpdef int copy(self, Py_ssize_t i, Py_ssize_t source) except -1
    cpdef int multiply(self, Py_ssize_t i, Py_ssize_t j, Py_ssize_t k) except -1
    cpdef int divide(self, Py_ssize_t i, Py_ssize_t j, Py_ssize_t k) except -1
    cpdef int add(self, Py_ssize_t i, int sign, Py_ssize_t j) except -1
    cpdef int add_product(self, Py_ssize_t i, int sign, Py_ssize_t j, Py_ssize_t k) except -1
    cpdef shrink(self, Py_ssize_t i)
    @cython.locals(top=word, bottom=word)
    cpdef whole_product(self, Py_ssize_t count)
    cpdef list as_list(self, Py_ssize_t begin, Py_ssize_t end)
    @cython.locals(a=word, b=word, c=word, d=word, common=word)
    cdef bint _multiply_words(self, Py_ssize_t i, Py_ssize_t j, Py_ssize_t k) except -1
    @cython.locals(a=word, b=word, c=word, d=word, common=word, bottom=word)
    cdef bint _add_words(self, Py_ssize_t i, int sign, Py_ssize_t j) except -1
    @cython.locals(bottom=word, common=word)
    cdef int _make_room(self, Py_ssize_t i) except -1
