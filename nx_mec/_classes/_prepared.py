"""`MEC` and `Extensions`: sets of DAGs that are prepared once."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Generic, Self, cast, overload

from ..adapters._labelled import LabelledGraph, StandsForGraph, read
from ..adapters._records import DiGraph, Graph, Node
from ..core._base._caching import cached_property
from ..core._base._errors import InvalidGraphError
from ..core._base._random import Seed
from ..core._base._validation import natural
from ..core._dag_set import DagSet
from ..core._orders._known_arcs import MAX_STATES
from ..core._outcomes._budget import MAX_OUTCOMES
from ..core._pdag._essential import check_essential
from ..core._pdag._extension import extension_order
from ._meaning import class_of, extensions_of, meaning_of, offering_targets
from ._members import Members
from ._notebook import html_of
from ._oracle import Oracle, order_counting, own_order_budget
from ._targets import Targets
from ._types import FromIgraph, IgraphGraph, Out

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_PICKLE_VERSION = 1


class Prepared(StandsForGraph, Generic[Out]):
    """What `MEC` and `Extensions` share: the consistent extensions of one graph."""

    _source: LabelledGraph

    def _prepare(self) -> Members | None:
        raise NotImplementedError

    @cached_property
    def _found(self) -> Members | None:
        """None if there are no members. After unpickling this waits for first use."""
        return self._prepare()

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
        """A new maximally oriented graph: it directs what all members agree on."""
        return cast(Out, self._members().write_closure())

    @cached_property
    def nodes(self) -> tuple[Node, ...]:
        """The labels, in the graph's order."""
        return tuple(self._source.nodes)

    @property
    def size(self) -> int:
        """The exact number of DAGs."""
        return 0 if self._found is None else self._found.size()

    @property
    def log_size(self) -> float:
        """The natural logarithm of `size`, which itself may not fit a float."""
        return math.log(self.size) if self.size else -math.inf

    def sample(self, seed: Seed = None) -> Out:
        """Return an exactly uniform member, in the library that the graph came from.

        Parameters
        ----------
        seed : None, int, random.Random, or NumPy Generator or RandomState

        Raises
        ------
        NotExtendableError
            If there are no members.
        """
        return cast(Out, self._members().sample(seed))

    def sample_orders(self, k: int, seed: Seed = None) -> NDArray[np.int32]:
        """Return k independent uniform members as topological orders.

        This is much faster than building k graphs. It is the DAGs that are uniform,
        not the orders.

        Returns
        -------
        numpy.ndarray
            k × n. Each row lists positions in `nodes`, sources first.
        """
        import numpy as np

        k = natural(k, "k")
        orders = np.empty((k, len(self._source.nodes)), dtype=np.int32)
        dags = self._members().dags
        with self._source.errors:
            dags.fill_orders(orders.reshape(-1).data, k, seed)  # type: ignore[arg-type]
        return orders

    def sample_matrices(self, k: int, seed: Seed = None) -> NDArray[np.bool_]:
        """Return k independent uniform members as adjacency matrices.

        Returns
        -------
        numpy.ndarray
            k × n × n booleans, in the order of `nodes`. An arc leads from its row to
            its column.
        """
        import numpy as np

        rank = np.argsort(self.sample_orders(k, seed), axis=1)
        arcs = self._members().dags.closed.successors().pairs()
        tails, heads = np.array(arcs, dtype=np.intp).reshape(-1, 2).T
        matrices = np.zeros((*rank.shape, len(self.nodes)), dtype=bool)
        matrices[:, tails, heads] = rank[:, tails] < rank[:, heads]
        return matrices

    def __iter__(self) -> Iterator[Out]:
        """Yield each member once, lazily and in linear memory."""
        yield from self._found or ()

    def __contains__(self, dag: Graph) -> bool:
        """Return whether a graph, of any supported library, is a member."""
        try:
            graph = self._source.aligned(read(dag))
        except InvalidGraphError:
            return False
        return (
            graph is not None and self._found is not None and graph in self._found.dags
        )

    def edge_probabilities(
        self, *, exact: bool = False
    ) -> dict[tuple[Node, Node], Any]:
        """Return ``{(u, v): share of the members with u → v}`` for every arc.

        An undirected edge appears both ways. The shares are floats, each accurate
        to its last digit however small, or `~fractions.Fraction` if `exact`.
        """
        return self._members().edge_probabilities(exact)

    def parent_sets(
        self, node: Node, *, max_states: int = MAX_OUTCOMES
    ) -> dict[frozenset[Node], int]:
        """Return each set of parents that `node` has in some member, with how many.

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
        return self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __bool__(self) -> bool:
        return self._found is not None

    # It never changes, and a copy by way of pickling would lose the work done.
    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __repr__(self) -> str:
        # Python refuses to print very long integers.
        size = self.size
        shown = f"{size:,}" if size < 10**15 else f"about 10^{math.log10(size):.1f}"
        return f"<{type(self).__name__} of {shown} DAGs on {len(self.nodes):,} nodes>"

    def _repr_html_(self) -> str:
        return html_of(repr(self)[1:-1], self._as_graph().graph, self._source.nodes)

    def __getstate__(self) -> dict[str, Any]:
        return {"version": _PICKLE_VERSION, "graph": self._source.to_plain()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state.get("version") != _PICKLE_VERSION:
            raise ValueError(
                f"This pickle has format version {state.get('version')!r}, and this "
                f"nx_mec reads version {_PICKLE_VERSION}. Upgrade nx_mec."
            )
        self._source = LabelledGraph.from_plain(state["graph"])


class MEC(Prepared[Out]):
    """The DAGs of one equivalence class, prepared once in polynomial time.

    The object keeps its own copy of the graph. It pickles, and threads may share it.

    Parameters
    ----------
    G : graph
        An essential graph, or a DAG if `targets` is given; see `mec_size`.
    targets : list, optional
        The experiments, each a collection of nodes or one node.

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
        self: MEC[IgraphGraph], G: FromIgraph, targets: Targets | None = None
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
    """The consistent extensions of any partially directed graph, prepared once.

    It has the interface of `MEC`, and may be empty. The time is exponential only in
    the connected pieces of known arcs inside one clique.

    Parameters
    ----------
    G : graph, MEC or Extensions
        A pickle holds no oracle or budget; pass the loaded object to set them anew.
    oracle : callable, optional
        From an ``nx.DiGraph`` to its number of topological orders.
    max_states : int
        The budget of the built-in oracle. The default stays under 2 GB.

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
        self: Extensions[IgraphGraph],
        G: FromIgraph,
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
        with own_order_budget:
            _ = self.size

    def _prepare(self) -> Members | None:
        counting = order_counting(self._oracle, self._max_states, self._source.nodes)
        return extensions_of(self._source, counting)


def members_of(G: Graph, *, dag_is_itself: bool = False) -> Members:
    """The DAGs that a graph, a `MEC` or an `Extensions` stands for."""
    if isinstance(G, Prepared):
        return G._members()
    return meaning_of(read(G), dag_is_itself)


def members_under(G: Graph, targets: Targets | None) -> Members:
    """As `members_of`, for the functions that take ``targets``."""
    if targets is not None:
        return class_of(read(G), targets)
    with offering_targets:
        return members_of(G)
