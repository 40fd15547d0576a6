"""`MEC` and `Extensions`: the two ways to prepare a set of DAGs."""

from __future__ import annotations

from typing import overload

from ..adapters._labelled import read
from ..adapters._records import DiGraph, Giving, Graph, Out, Same
from ..core._base._errors import OFFER_MAX_STATES
from ..core._dag_set import DagSet
from ..core._orders._known_arcs import MAX_STATES
from ..core._pdag._essential import check_essential
from ._meaning import class_of
from ._members import Members
from ._oracle import Oracle, order_counting
from ._prepared import Prepared
from ._targets import Targets


class MEC(Prepared[Out]):
    """A Markov equivalence class, prepared once to answer many questions.

    Use it to count, sample and list the DAGs of the class, which are its members. It
    iterates over them, and ``dag in mec`` tests one. Preparing takes polynomial time.
    The object keeps its own copy of the graph, it pickles, and threads may share it.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        An essential graph: a CPDAG, or what experiments have left of one. Two opposite
        arcs are an undirected edge. With `targets`, it may be a DAG. Without them, a
        DAG must be its own CPDAG, or a result of experiments or knowledge from this
        library.
    targets : list, optional
        The experiments, each given as the node or the collection of nodes that it sets.
        ``[]`` asks for the plain Markov equivalence class of a DAG.

    Raises
    ------
    InvalidGraphError
        If G does not stand for one class.

    Examples
    --------
    >>> mec = nx_mec.MEC(nx_mec.parse_graph("a -- b -- c"))
    >>> mec
    <MEC of 3 DAGs on 3 nodes>
    >>> mec.sample(seed=1) in mec
    True
    >>> mec.parent_sets("a")
    {frozenset(): 1, frozenset({'b'}): 2}
    """

    # Pickles name the class by this, so they survive moves of the code.
    __module__ = "nx_mec"

    @overload
    def __init__(
        self: MEC[Same], G: Giving[Same], targets: Targets | None = None
    ) -> None: ...
    @overload
    def __init__(
        self: MEC[DiGraph], G: Graph, targets: Targets | None = None
    ) -> None: ...
    def __init__(self, G: Graph, targets: Targets | None = None) -> None:
        self._found = members = class_of(read(G), targets)
        self._source = members.source
        self._source.attributes()

    def _prepare(self) -> Members:
        graph = self._source.graph
        return Members(self._source, DagSet(graph, check_essential(graph)))


class Extensions(Prepared[Out]):
    """The DAGs that extend any partially directed graph, prepared once.

    Use it in place of `MEC` where background knowledge has directed some edges. A
    consistent extension directs every undirected edge without making a cycle or a new
    v-structure. These DAGs are the members, and there may be none. The time is
    exponential only in the size of a connected group of known arcs inside one clique.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        Any partially directed graph. A DAG stands for itself. A pickle holds no
        `oracle` or `max_states`; pass the loaded object to set them anew.
    oracle : callable, optional
        Your own counter, from an ``nx.DiGraph`` to its number of topological orders.
    max_states : int
        The most partial results that the built-in counter may keep. The default stays
        under 2 GB.

    Raises
    ------
    BudgetExceededError
        If counting needs more than `max_states`.

    Examples
    --------
    >>> known = nx_mec.Extensions(nx_mec.parse_graph("a -> b -- c -- a"))
    >>> known.size
    3
    >>> known.edge_probabilities(exact=True)["a", "c"]
    Fraction(2, 3)
    """

    __module__ = "nx_mec"

    _oracle: Oracle | None = None
    _max_states = MAX_STATES

    @overload
    def __init__(
        self: Extensions[Same],
        G: Giving[Same],
        *,
        oracle: Oracle | None = None,
        max_states: int = MAX_STATES,
    ) -> None: ...
    @overload
    def __init__(
        self: Extensions[DiGraph],
        G: Graph,
        *,
        oracle: Oracle | None = None,
        max_states: int = MAX_STATES,
    ) -> None: ...
    def __init__(
        self, G: Graph, *, oracle: Oracle | None = None, max_states: int = MAX_STATES
    ) -> None:
        self._source = G._source if isinstance(G, Prepared) else read(G)
        self._source.attributes()
        self._oracle = oracle
        self._max_states = max_states
        # Counting now keeps the oracle's calls and errors at the constructor.
        if self._found is not None:
            with self._source.errors_with(OFFER_MAX_STATES):
                _ = self._found.dags.counts

    def _prepare(self) -> Members | None:
        counting = order_counting(self._oracle, self._max_states, self._source.nodes)
        dags = DagSet.extending(self._source.graph, counting)
        return None if dags is None else Members(self._source, dags)
