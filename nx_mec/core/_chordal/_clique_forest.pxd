cimport cython

from .._base._arrays cimport as_list, ints, words
from .._base._graph cimport Adjacency, adjacency, from_rows, group_by
from ._search cimport Search

# Not from libc.stdint: each install has a new copy of that, which forces a rebuild.
cdef extern from "<stdint.h>":
    ctypedef long int64_t

@cython.final
@cython.no_gc
cdef class CliqueForest:
    cdef readonly int n, size, separators, widest
    cdef readonly list roots
    cdef readonly Adjacency members, children, branches
    cdef readonly int[::1] home, overlap, separator, separator_size, parent
    cdef int[::1] _colour
    cdef Py_ssize_t _words, _blocks
    cdef long long[::1] _bits
    cdef unsigned long long[::1] _holders

    @cython.locals(overlap=int, size=int)
    cdef _collect_cliques(self, Search search)
    @cython.locals(twin=int, key=int)
    cdef _number_separators(self)
    @cython.locals(key=int64_t)
    cdef int64_t _hash_separator(self, int k) except -1
    cdef bint _same_separator(self, int k, int other) except -1
    cdef int common_prefix(self, int k, int other) except -1
    @cython.locals(one=cython.longlong)
    cdef _encode_separators(self)
    @cython.locals(one=cython.ulonglong)
    cdef _index_branches(self)
    @cython.locals(holders=cython.ulonglong, slot=int)
    cdef int skip_branches(self, int branch, int end, int k) except -1
    cpdef int first_child(self, int s) except -1
    cdef int base_clique(self, int flower) except -1
    cdef bint is_inside(self, int s, int other) except -1
    cpdef list head(self, int k, int size)
    cpdef list base(self, int flower)

@cython.final
@cython.no_gc
cdef class Flower:
    cdef readonly CliqueForest tree
    cdef readonly int number, base_clique, base_size, size
    cdef readonly int[::1] clique, parent

    @cython.locals(slot=int)
    cpdef open(self, int number)
    cpdef list base(self)

cpdef Adjacency flowers_with(CliqueForest tree)
