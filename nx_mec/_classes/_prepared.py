"""Equally likely DAGs that are prepared once."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Generic, cast

from .._support._messages import counted, picture_html
from .._support._pickles import state_of, stored
from ..adapters._labelled import LabelledGraph, read
from ..adapters._records import Graph, Node, Out
from ..core._base._caching import cached_property
from ..core._base._errors import BudgetExceededError, InvalidGraphError
from ..core._base._iterators import described
from ..core._base._random import Seed
from ..core._base._validation import natural
from ..core._outcomes._budget import MAX_OUTCOMES
from ..core._pdag._extension import extension_order
from ._distribution import StandsForDistribution
from ._members import Members

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_MOST_BYTES = 2 * 10**9


class Prepared(StandsForDistribution, Generic[Out]):
    """What `MEC` and `Extensions` share: the consistent extensions of one graph."""

    def _prepare(self) -> Members | None:
        raise NotImplementedError

    @cached_property
    def _found(self) -> Members | None:
        """None if there are no members. After unpickling this waits for first use."""
        return self._prepare()

    def _distribution(self) -> Members:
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
        return cast(Out, self._distribution().write_closure())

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
        """Return one member, drawn exactly uniformly, as a new graph.

        Parameters
        ----------
        seed : int, random.Random, or NumPy Generator or RandomState, optional
            The source of randomness. The same integer gives the same result.

        Raises
        ------
        NotExtendableError
            If there are no members.
        """
        return cast(Out, self._distribution().sample(seed))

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
        return self._distribution().sample_orders(k, seed)

    def sample_matrices(self, k: int, seed: Seed = None) -> NDArray[np.bool_]:
        """Return k independent uniform members as adjacency matrices.

        Parameters
        ----------
        k : int
            How many to draw.
        seed : int, random.Random, or NumPy Generator or RandomState, optional
            The source of randomness. The same integer gives the same result.

        Returns
        -------
        numpy.ndarray
            k × n × n booleans, in the order of `nodes`. An arc leads from its row to
            its column.
        """
        return self._distribution().sample_matrices(k, seed)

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
        from ._member_matrices import matrices_of

        if self.size * len(self.nodes) ** 2 > _MOST_BYTES:
            raise BudgetExceededError(
                f"The matrices of {self!r} would take more than 2 GB. Iterate over the "
                "members instead, or draw some with sample_matrices."
            )
        if self._found is None:
            return matrices_of(self._source.graph, (), 0)
        dags = self._found.dags
        return matrices_of(dags.essential, dags.orders(), self.size)

    def _gives(self) -> Out:
        """Tells a type checker what the graphs that come back are."""
        return self.graph

    def __iter__(self) -> Iterator[Out]:
        """Iterate over the members, each once, lazily and in linear memory."""
        return described(self._each_member(), "DAGs")

    def _each_member(self) -> Iterator[Out]:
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

        An undirected edge appears both ways. Each share is accurate to its last digit,
        however small.

        Parameters
        ----------
        exact : bool
            Give `~fractions.Fraction` values instead of floats.
        """
        return self._distribution().edge_probabilities(exact)

    def parent_sets(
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
        return self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __bool__(self) -> bool:
        return self._found is not None

    def __repr__(self) -> str:
        dags, nodes = counted(self.size, "DAG"), counted(len(self.nodes), "node")
        return f"<{type(self).__name__} of {dags} on {nodes}>"

    def _repr_html_(self) -> str:
        return picture_html(self)

    def __getstate__(self) -> dict[str, Any]:
        return stored(graph=self._source.to_plain())

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._source = LabelledGraph.from_plain(state_of(state)["graph"])
