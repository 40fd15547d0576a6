cimport cython

from ._arrays cimport as_list, ints, ranks

@cython.final
@cython.no_gc
@cython.freelist(16)
cdef class Adjacency:
    cdef readonly int n, size
    cdef readonly int[::1] start, target

    cpdef int degree(self, int v) except -1
    @cython.locals(longest=int)
    cpdef int longest_row(self) except -1
    cpdef list row(self, int v)
    cpdef list pairs(self)
    cdef int pace(self, int v) except -1
    cpdef bint contains(self, int v, int w) except -1
    cpdef list apart_from(self, int v, list others)
    cpdef difference(self, Adjacency other)
    cpdef Adjacency transpose(self)
    cpdef Adjacency union(self, Adjacency other)
    @cython.locals(kept=int)
    cpdef Adjacency select(self, int[::1] flags, int wanted)
    cpdef Adjacency earlier(self, int[::1] order)
    cpdef int[::1] shared_with(self, Adjacency other)
    cpdef bint same_rows(self, int u, int v) except -1
    @cython.locals(unseen=int, height=int, w=int, is_new=int)
    cpdef int[::1] leaders(self)
    cpdef int[::1] inside(self, int[::1] group)

@cython.locals(rows=Adjacency)
cpdef Adjacency adjacency(int[::1] start, int[::1] target)
cdef int[::1] _row_ends(int n, int[::1] rows, Py_ssize_t size)
cpdef Adjacency group_by(int[::1] keys, int n)
@cython.locals(row=list, w=Py_ssize_t, total=cython.longlong)
cpdef Adjacency from_rows(list rows)
cpdef Adjacency edgeless(int n)

@cython.final
@cython.no_gc
@cython.freelist(16)
cdef class PDAG:
    cdef readonly int n
    cdef readonly Adjacency undirected, parents

    cpdef Adjacency successors(self)
    cpdef Adjacency skeleton(self)
    cpdef PDAG oriented(self, int[::1] order)
    cpdef PDAG directed(self, Adjacency parents)

cpdef PDAG split(Adjacency successors)
