cimport cython

from .._base._arithmetic cimport product
from .._base._arrays cimport as_list, ints, words
from .._base._graph cimport Adjacency, adjacency
from .._base._random cimport Draws
from .._chordal._clique_forest cimport CliqueForest, Flower
from .._chordal._search cimport Search
from .._orders._known_arcs cimport KnownArcs
from ._counting cimport Counts
from ._walk cimport FlowerWalk

cdef int _DOUBTFUL, _LARGEST_DRAW, _ALWAYS_KEPT

@cython.final
cdef class Lottery:
    cdef readonly Counts counts
    cdef readonly Adjacency entries
    cdef readonly long long vertices_offered
    cdef int[::1] ends_separator, _shift
    cdef long long[::1] _last_ticket

    @cython.locals(i=int, entry=int, each=cython.longlong, clique_orders=list, offered=list)
    cdef _list_entries(self, int ticket_bits)
    cdef bint _is_plain_tree(self, Flower flower) except -1
    @cython.locals(i=int, total=cython.longlong)
    cdef list _tickets(self, Flower flower, list offered, list clique_orders, list weights, int bits)
    cdef _mark_forbidden_prefixes(self)
    cdef inline int draw(self, int number, Draws draws) except -2
    @cython.locals(position=Py_ssize_t)
    cdef _exact_weight(self, int number, int k)

@cython.locals(digits=cython.uint, radix=cython.uint, j=cython.uint, bound=cython.longlong, drawn=int)
cdef int _shuffle(int[::1] items, int first, int size, int[::1] order, int begin, Draws draws) except -1

cdef class Sampler(FlowerWalk):
    cdef Lottery lottery
    cdef object knowledge
    cdef public Draws draws
    cdef public int filled
    cdef readonly int[::1] order
    cdef int[::1] _in_base_of, _rest_of, _rests
    cdef int _rests_used

    cpdef fill(self, int[::1] orders, Py_ssize_t count)
    cpdef int place(self, int number) except -1
    cpdef int attempt(self, int number) except -2
    @cython.final
    cdef bint _accept(self, int k, int size, int reach) except -1
    @cython.locals(may_reject=cython.bint)
    cdef int _describe(self, int entry, int number, int k) except -1
    @cython.locals(slot=int)
    cdef _obey_knowledge(self, int begin, int size)

@cython.locals(previous=int)
cdef bint _has_only_cliques(Search search) except -1
@cython.locals(sampler=Sampler, draws=Draws, begin=int, end=int)
cpdef int[::1] sample_once(Search search, seed)
