"""`MEC` and `Extensions`: sets of DAGs that are prepared once."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from ._oracle import Oracle, on_vertices
from ._targets import Targets, class_of
from .adapters._labelled import Labelled, read
from .adapters._networkx import by_label
from .adapters._records import Graph, Node
from .core._chordal import natural
from .core._dag_set import DagSet
from .core._errors import InvalidGraphError
from .core._essential import check_essential
from .core._extension import extension_order, try_extension
from .core._knowledge import MAX_STATES
from .core._outcomes import MAX_OUTCOMES
from .core._random import Seed

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_PICKLE_VERSION = 1


class Prepared:
    """What `MEC` and `Extensions` share: the consistent extensions of one graph."""

    _source: Labelled

    def _prepare(self) -> DagSet | None:
        raise NotImplementedError

    @cached_property
    def _dags(self) -> DagSet | None:
        """None if there are no members. After unpickling this waits for first use."""
        return self._prepare()

    def _members(self) -> DagSet:
        """The set, or the error that says why it is empty."""
        if self._dags is None:
            with self._source.errors:
                extension_order(self._source.graph)
        assert self._dags is not None
        return self._dags

    @cached_property
    def nodes(self) -> tuple[Node, ...]:
        """The labels, in the graph's order."""
        return tuple(self._source.nodes)

    @property
    def size(self) -> int:
        """The exact number of DAGs."""
        with self._source.errors:
            return 0 if self._dags is None else self._dags.counts.total

    @property
    def log_size(self) -> float:
        """The natural logarithm of `size`, which itself may not fit a float."""
        return math.log(self.size) if self.size else -math.inf

    def sample(self, seed: Seed = None) -> Graph:
        """Return an exactly uniform member, in the library that the graph came from.

        Parameters
        ----------
        seed : None, int, random.Random, or NumPy Generator or RandomState

        Raises
        ------
        NotExtendableError
            If there are no members.
        """
        dags = self._members()
        with self._source.errors:
            order = dags.sample_order(seed)
        return self._source.write(dags.essential.oriented(order))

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
        dags = self._members()
        with self._source.errors:
            dags.fill_orders(orders.reshape(-1).data, k, seed)  # type: ignore[arg-type]
        return orders

    def __iter__(self) -> Iterator[Graph]:
        """Yield each member once, lazily and in linear memory."""
        dags = self._dags
        if dags is not None:
            for order in dags.orders():
                yield self._source.write(dags.essential.oriented(order))

    def __contains__(self, dag: Graph) -> bool:
        """Return whether a graph, of any supported library, is a member."""
        try:
            graph = self._source.aligned(read(dag))
        except InvalidGraphError:
            return False
        return graph is not None and self._dags is not None and graph in self._dags

    def edge_probabilities(
        self, *, exact: bool = False
    ) -> dict[tuple[Node, Node], Any]:
        """Return ``{(u, v): share of the members with u → v}`` for every arc.

        An undirected edge appears both ways. The shares are floats, each accurate
        to its last digit however small, or `~fractions.Fraction` if `exact`.
        """
        return probabilities_of(self._source, self._members(), exact)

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
        if self._dags is None:
            return {}
        with source.errors:
            found = self._dags.parent_sets(v, max_states)
        return {frozenset(source.labels(parents)): count for parents, count in found}

    def __bool__(self) -> bool:
        return self._dags is not None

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

    def __getstate__(self) -> dict[str, Any]:
        return {"version": _PICKLE_VERSION, "graph": self._source.to_plain()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state.get("version") != _PICKLE_VERSION:
            raise ValueError(
                f"This pickle has format version {state.get('version')!r}, and this "
                f"nx_mec reads version {_PICKLE_VERSION}. Upgrade nx_mec."
            )
        self._source = Labelled.from_plain(state["graph"])


class MEC(Prepared):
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

    def __init__(self, G: Graph, targets: Targets | None = None) -> None:
        self._source = read(G)
        self._dags = class_of(self._source, targets)
        self._source.details()

    def _prepare(self) -> DagSet:
        return DagSet(self._source.graph, check_essential(self._source.graph))


class Extensions(Prepared):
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

    def __init__(
        self, G: Graph, *, oracle: Oracle | None = None, max_states: int = MAX_STATES
    ) -> None:
        self._source = G._source if isinstance(G, Prepared) else read(G)
        self._source.details()
        self._oracle = oracle
        self._max_states = max_states
        # Counting now keeps the oracle's calls and errors at the constructor.
        _ = self.size

    def _prepare(self) -> DagSet | None:
        return extensions_of(self._source, self._oracle, self._max_states)


def extensions_of(
    source: Labelled, oracle: Oracle | None, max_states: int
) -> DagSet | None:
    counter = on_vertices(oracle, source.nodes)
    max_states = natural(max_states, "max_states")
    order = try_extension(source.graph)
    if order is None:
        return None
    return DagSet.extending(source.graph, order, counter, max_states)


def probabilities_of(
    source: Labelled, dags: DagSet, exact: bool
) -> dict[tuple[Node, Node], Any]:
    with source.errors:
        chances = dags.edge_probabilities(source.graph.undirected, exact)
    certain = Fraction(1) if exact else 1.0
    arcs = source.graph.parents.transpose()
    probabilities = by_label(source.nodes, source.graph.undirected, chances)
    probabilities.update(by_label(source.nodes, arcs, [certain] * arcs.size))
    return probabilities
