cdef object _ZERO
cdef Py_ssize_t _SHORT, _BLOCK, _free
cdef int[::1] _block

cpdef int[::1] ints(Py_ssize_t size, int fill=*)
cpdef int[::1] as_ints(values)
cpdef list as_list(int[::1] values, Py_ssize_t begin, Py_ssize_t end)
cpdef int[::1] ranks(int[::1] order)
