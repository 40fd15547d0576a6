cimport cython

from .._base._arithmetic cimport factorials, product
from .._base._arrays cimport ints
from .._base._rationals cimport Rationals, fits
from .._chordal._clique_forest cimport CliqueForest, Flower

cdef int _LARGEST_IN_WORDS, _MOST_LEVELS

@cython.locals(count=cython.longlong, factor=cython.longlong)
cdef long long _orders_beyond(int placed, int size) except -1

cdef class Counts:
    cdef readonly CliqueForest tree
    cdef readonly list factorial
    cdef readonly object total
    cdef Rationals _numbers
    cdef Py_ssize_t _steps_at, _terms_at, _term_steps_at, _factorials_at
    cdef list _ratio, _step

    @cython.final
    cdef _count(self)
    @cython.final
    @cython.locals(value=cython.longlong)
    cdef _load_factorials(self)
    @cython.final
    @cython.locals(root=int)
    cdef _solve_all(self)
    cpdef tuple orders(self, Flower flower)
    @cython.final
    cdef _solve(self, Flower flower, int number)
    @cython.locals(term=Py_ssize_t, placed=int, size=int)
    cdef _load_terms(self, Flower flower)
    @cython.final
    @cython.locals(size=int, i=int, depth=int)
    cdef _sum_terms(self, Flower flower)
    @cython.final
    @cython.locals(kept=int)
    cdef int _halve_depth(self, Flower flower, int size) except -1
    cdef _store_ratio(self, Flower flower)
    @cython.locals(step=list)
    cpdef list weights(self, unit)
