cimport cython

cdef object _config, _is_logged
cdef bint _is_installed

@cython.locals(priorities=dict)
cpdef bint is_settled(G, backend) except -1
