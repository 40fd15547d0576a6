"""`MEC` and `Extensions`: equally likely DAGs that are prepared once."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, cast, overload

from .._support._messages import counted
from .._support._pickles import state_of, stored
from ..adapters._cells import matrices_of
from ..adapters._convert import read, read_onto
from ..adapters._labelled import LabelledGraph
from ..adapters._records import DiGraph, Graph, Node, Out, OwnGraph, ResultsIn
from ..core._base._caching import cached_property
from ..core._base._errors import (
    OFFER_MAX_STATES,
    BudgetExceededError,
)
from ..core._base._iterators import described
from ..core._base._public_module import PublicModule
from ..core._base._random import Seed
from ..core._base._validation import natural
from ..core._dag_sets._dag_set import DagSet
from ..core._orders._known_arcs import MAX_STATES
from ..core._outcomes._budget import MAX_OUTCOMES
from ..core._pdag._essential import check_essential
from ..core._pdag._extension import extension_order
from ..core._picking._class_size import class_size
from ._callbacks import Oracle, order_counting
from ._members import Members
from ._mixture import Distribution, Mixture
from ._stands_for import Targets, class_of

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_MOST_BYTES_OF_MATRICES = 2 * 10**9


class Prepared(Distribution[Out]):
    """What `MEC` and `Extensions` share: the consistent extensions of one graph."""

    def _prepare(self) -> Members | None:
        raise NotImplementedError

    @cached_property
    def _found(self) -> Members | None:
        """The members, or None if there are none. Unpickling puts this off."""
        return self._prepare()

    @cached_property
    def _mixture(self) -> Mixture:  # type: ignore[override]
        return Mixture.of_one(self._members())

    def _members(self) -> Members:
        """The set, or the error that says why it is empty."""
        if self._found is None:
            with self._source.errors:
                extension_order(self._source.graph)
        assert self._found is not None
        return self._found

    def _as_graph(self) -> LabelledGraph:
        return self._source if self._found is None else self._found.closure()

    @property
    def graph(self) -> Out:
        """A new maximally oriented graph, which directs what all members agree on."""
        return cast(Out, self._members().write_closure())

    @property
    def size(self) -> int:
        """The exact number of DAGs."""
        return 0 if self._found is None else self._found.size()

    @property
    def log_size(self) -> float:
        """The natural logarithm of `size`, which itself may not fit a float."""
        return math.log(self.size) if self.size else -math.inf

    def sample_orders(self, k: int, seed: Seed = None) -> NDArray[np.int32]:
        """Return k independent uniform members as topological orders.

        This is much faster than building k graphs. It is the DAGs that are uniform,
        not the orders.

        Parameters
        ----------
        k : int
            How many to draw.
        seed : int, random.Random, or NumPy Generator or RandomState, optional
            The source of randomness. The same integer gives the same result.

        Returns
        -------
        numpy.ndarray
            k × n. Each row lists positions in `nodes`, sources first.
        """
        return self._members().sample_orders(k, seed)

    def all_matrices(self) -> NDArray[np.bool_]:
        """Return every member as an adjacency matrix, in the order of iteration.

        Returns
        -------
        numpy.ndarray
            `size` × n × n booleans, in the order of `nodes`. An arc leads from its row
            to its column.

        Raises
        ------
        BudgetExceededError
            If the array would take more than 2 GB.
        """
        if self._found is None:
            return matrices_of(self._source.graph, (), 0)
        dags = self._found.dags
        # A class has a quicker count than the one that prepares for other questions.
        size = class_size(self._source.graph) or self.size
        if size * dags.essential.n**2 > _MOST_BYTES_OF_MATRICES:
            raise BudgetExceededError(
                f"The matrices of {self!r} would take more than 2 GB. Iterate over the "
                "members instead, or draw some with sample_matrices."
            )
        return matrices_of(dags.essential, dags.orders(), size)

    def __iter__(self) -> Iterator[Out]:
        """Iterate over the members, each once, lazily and in linear memory."""
        return described(self._each_member(), "DAGs")

    def _each_member(self) -> Iterator[Out]:
        yield from self._found or ()

    def __contains__(self, dag: Graph) -> bool:
        """Return whether a graph, of any supported library, is a member."""
        graph = read_onto(self._source, dag)
        return (
            graph is not None and self._found is not None and graph in self._found.dags
        )

    def parent_sets(  # type: ignore[override]
        self, node: Node, *, max_states: int = MAX_OUTCOMES
    ) -> dict[frozenset[Node], int]:
        """Return each set of parents that `node` has in some member, with how many.

        Parameters
        ----------
        node : node
            The node whose parents are wanted.
        max_states : int
            The most parent sets to list.

        Raises
        ------
        BudgetExceededError
            If there are more than `max_states` sets.
        """
        source = self._source
        v = source.vertex(node)
        max_states = natural(max_states, "max_states")
        found = [] if self._found is None else self._found.parent_sets(v, max_states)
        return {source.label_set(parents): count for parents, count in found}

    @cached_property
    def _identity(self) -> tuple[frozenset[Node], frozenset[tuple[Node, Node]]] | None:
        """The nodes and arcs of the maximally oriented graph determine the members."""
        if self._found is None:
            return None
        nodes = self.nodes
        arcs = self._found.dags.closed.successors().pairs()
        return frozenset(nodes), frozenset((nodes[u], nodes[v]) for u, v in arcs)

    def __eq__(self, other: object) -> bool:
        """Return whether two sets have the same members, in any node order."""
        if not isinstance(other, Prepared):
            return NotImplemented
        self._source.warn_of_pairing(other._source)
        return self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __bool__(self) -> bool:
        return self._found is not None

    def __repr__(self) -> str:
        dags, nodes = counted(self.size, "DAG"), counted(len(self.nodes), "node")
        return f"<{type(self).__name__} of {dags} on {nodes}>"

    def __getstate__(self) -> dict[str, Any]:
        return stored(graph=self._source.to_plain())

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._source = LabelledGraph.from_plain(state_of(state)["graph"])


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
    __module__ = PublicModule(__name__)

    @overload
    def __init__(
        self: MEC[OwnGraph], G: ResultsIn[OwnGraph], targets: Targets | None = None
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

    __module__ = PublicModule(__name__)

    _oracle: Oracle | None = None
    _max_states = MAX_STATES

    @overload
    def __init__(
        self: Extensions[OwnGraph],
        G: ResultsIn[OwnGraph],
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
        # Count at once, so that the oracle is called, and can fail, only here.
        if self._found is not None:
            with self._source.errors_with(OFFER_MAX_STATES):
                _ = self._found.dags.counts

    def _prepare(self) -> Members | None:
        counting = order_counting(self._oracle, self._max_states, self._source.nodes)
        dags = DagSet.extending(self._source.graph, counting)
        return None if dags is None else Members(self._source, dags)
