from ._arrays cimport ints

cdef int _SHALLOW
cdef list _FACTORIALS
cdef object _ONE, _RATIONAL

cpdef times(a, b)
cpdef simplest(a)
cpdef quotient(a, b)
cpdef list factorials(int largest)
cpdef product(list factors)
cpdef tree_sum(list values, list steps, int[::1] parent)
cdef Py_ssize_t _halve_depth(list values, list steps, int[::1] parent, Py_ssize_t size) except -1
