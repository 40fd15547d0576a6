cimport cython

cdef _charge(merge, budget)
@cython.locals(
    states=dict, previous=dict, i=Py_ssize_t, cost=Py_ssize_t,
    width=object, bits=object, shift=object, size=object,
)
cdef tuple _decide(around, within, tuple kinds, budget)
cdef _add(dict states, tuple key, packed)
