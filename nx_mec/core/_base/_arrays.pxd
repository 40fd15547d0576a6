cdef object _ZERO, _ZERO_WORD
cdef Py_ssize_t _SHORT, _BLOCK, _free, _free_words
cdef int[::1] _block
cdef long long[::1] _word_block

cpdef int[::1] ints(Py_ssize_t size, int fill=*)
cpdef long long[::1] words(Py_ssize_t size)
cpdef int[::1] as_ints(values)
cpdef list as_list(int[::1] values, Py_ssize_t begin, Py_ssize_t end)
cpdef int[::1] ranks(int[::1] order)
