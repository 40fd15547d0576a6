cimport cython
from libc.stdint cimport int64_t

from ._graph cimport Adjacency, as_list, group_by, ints
from ._search cimport Search

@cython.final
cdef class CliqueTree:
    cdef readonly int n, size, separators, widest
    cdef readonly list roots
    cdef readonly Adjacency members, children, branches
    cdef readonly int[::1] home, overlap, separator, parent
    cdef Py_ssize_t _words
    cdef unsigned long long[::1] _bits

    cdef _collect_cliques(self, Search search)
    @cython.locals(twin=int, key=object)
    cdef _number_separators(self)
    @cython.locals(key=int64_t)
    cdef int64_t _hash_separator(self, int k) except -1
    cdef bint _same_separator(self, int k, int other) except -1
    cdef int common_prefix(self, int k, int other) except -1
    @cython.locals(one=cython.ulonglong)
    cdef _encode_separators(self)
    cpdef int first_child(self, int s) except -1
    cdef bint is_inside(self, int s, int other) except -1
    cpdef list head(self, int k, int size)

@cython.final
cdef class Flower:
    cdef readonly CliqueTree tree
    cdef readonly int number, base_clique, base_size, size
    cdef readonly int[::1] clique, parent
    cdef readonly list whole, shared

    cpdef open(self, int number)
    cpdef list base(self)
