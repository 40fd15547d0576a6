cimport cython

from ..core._base._arrays cimport ints
from ..core._base._graph cimport Adjacency, PDAG, adjacency, edgeless

ctypedef fused real:
    signed char
    unsigned char
    int
    long long
    float
    double

cdef int _WEIGHT, _NOT_FINITE, _OUT_OF_ROW, _INTO_ROW, _LINE, _HALF_LINE, _BIDIRECTED

@cython.final
cdef class PairTable:
    cdef int[::1] kind, is_unusual

cdef int _pair_of(int x, int y) noexcept
@cython.locals(digit=int)
cdef int _digit_of(double value, bint on_diagonal) noexcept

@cython.final
@cython.no_gc
@cython.freelist(4)
cdef class Entries:
    cdef readonly Adjacency rows
    cdef readonly int[::1] pairs
    cdef readonly bint is_unusual
    cdef readonly tuple bidirected

    @cython.locals(rows=Adjacency, undirected=Adjacency, found=int, unusual=int)
    cpdef PDAG decode(self, PairTable table)
    cpdef int[::1] kinds(self, PairTable table)
    @cython.locals(loops=int, slot=int, at=int, mine=int, theirs=int)
    cdef int _pair_up(self) except -1

@cython.locals(entries=Entries)
cdef Entries _entries(int[::1] start, int[::1] target, int[::1] pairs)
cdef int[::1] _longer(int[::1] values, Py_ssize_t size)
@cython.locals(
    row=Py_ssize_t, column=Py_ssize_t, slot=Py_ssize_t,
    filled=Py_ssize_t, kept=Py_ssize_t, begin=Py_ssize_t, first=Py_ssize_t,
    end=Py_ssize_t, i=Py_ssize_t, has_entry=int,
)
cdef Entries _scan(object[real, ndim=2, mode="strided", negative_indices=False] cells, Py_ssize_t height, Py_ssize_t n, real zero)
@cython.locals(
    int8=cython.schar, uint8=cython.uchar, int32=cython.int, int64=cython.longlong,
    float32=cython.float, float64=cython.double,
)
cpdef Entries dense_entries(cells, Py_ssize_t height, Py_ssize_t n, int code)
@cython.locals(
    height=Py_ssize_t, size=Py_ssize_t, row=Py_ssize_t, slot=Py_ssize_t, kept=Py_ssize_t,
    first=Py_ssize_t, column=Py_ssize_t, previous=Py_ssize_t,
)
cpdef Entries sparse_entries(const int[::1] ends, const int[::1] columns, const double[::1] values, Py_ssize_t n)
@cython.locals(row=Py_ssize_t)
cpdef bint is_compressed(const long long[::1] ends, const long long[::1] columns, Py_ssize_t size, Py_ssize_t n) except -1
@cython.locals(i=Py_ssize_t, fit=int)
cpdef bint are_below(const long long[::1] indices, Py_ssize_t count, Py_ssize_t n) except -1
