from ._arithmetic cimport factorials, product, times, tree_sum
from ._clique_tree cimport CliqueTree, Flower

cdef class Counts:
    cdef readonly CliqueTree tree
    cdef readonly list factorial, ratio, step
    cdef readonly object total

    cdef _solve_all(self)
    cpdef open(self, Flower flower, int number)
    cdef _solve(self, Flower flower, int number)
    cdef _record(self, Flower flower, ratio)
    cpdef list weights(self, unit)
