cdef int _FEW
cdef list _FACTORIALS
cdef object _ONE, _RATIONAL

cpdef times(a, b)
cpdef simplest(a)
cpdef quotient(a, b)
cpdef list factorials(int largest)
cpdef product(list factors)
