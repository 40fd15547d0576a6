cimport cython

from .._base._arithmetic cimport factorials, product, quotient, simplest, times, tree_sum
from .._chordal._clique_forest cimport CliqueForest, Flower

cdef class Counts:
    cdef readonly CliqueForest tree
    cdef readonly list factorial, ratio, step
    cdef readonly object total

    @cython.locals(root=int)
    cdef _solve_all(self)
    cpdef tuple orders(self, Flower flower)
    @cython.locals(values=list, separator_orders=list, steps=list)
    cdef _solve(self, Flower flower, int number)
    cdef _lone_orders(self, Flower flower)
    cdef _record(self, Flower flower, ratio)
    cpdef list weights(self, unit)
