"""The members of one graph, in the caller's labels."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..adapters._cells import matrices_of
from ..adapters._convert import write_like
from ..adapters._labelled import LabelledGraph
from ..adapters._networkx import by_label
from ..adapters._records import MEMBER, SOLVED, Graph, Node
from ..adapters._roles import Roles
from ..core._base._arrays import Ints
from ..core._base._caching import cached_property
from ..core._base._random import Seed
from ..core._base._validation import natural
from ..core._causation._causes import CausalShares
from ..core._causation._parent_lister import ParentLister
from ..core._dag_sets._dag_set import DagSet
from ..core._dag_sets._listed_parts import ListedParts, ParentChances
from ..core._outcomes._budget import MAX_OUTCOMES, Budget
from ..core._pdag._descendants import unidentified_effects
from ..core._weighing._decomposable import LocalScore, PartScores, scores_by_part

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


Arc = tuple[Node, Node]


class Members:
    """The members of one graph, all equally likely unless a subclass weighs them.

    The errors of `parent_chances`, `parent_lister`, `path_shares` and `scores` name
    vertices.

    Attributes
    ----------
    source
        The labels, and the graph whose extensions the DAGs are.
    dags
        The DAGs, on vertices.
    listed
        The small parts that it may have in common with other graphs.
    """

    is_weighed = False

    def __init__(
        self, source: LabelledGraph, dags: DagSet, listed: ListedParts | None = None
    ) -> None:
        self.source = source
        self.dags = dags
        self.listed = listed

    def size(self) -> int:
        with self.source.errors:
            return self.dags.counts.total

    def closure(self) -> LabelledGraph:
        """The maximally oriented graph."""
        return self.source.with_graph(self.dags.closed, self.source.targets)

    def write_closure(self) -> Graph:
        return write_like(self.source, self.dags.closed, SOLVED, self.source.targets)

    def write(self, order: Ints) -> Graph:
        """The member that directs the edges along `order`, in the caller's library."""
        return write_like(self.source, self.dags.essential.oriented(order), MEMBER)

    def sample(self, seed: Seed) -> Graph:
        with self.source.errors:
            order = self.dags.sample_order(seed)
        return self.write(order)

    def sample_orders(self, k: int, seed: Seed) -> NDArray[np.int32]:
        # NumPy loads on use, since counting does not need it.
        import numpy as np

        orders = np.empty((natural(k, "k"), self.source.graph.n), dtype=np.int32)
        with self.source.errors:
            self.dags.fill_orders(orders.reshape(-1).data, len(orders), seed)  # type: ignore[arg-type]
        return orders

    def sample_matrices(self, k: int, seed: Seed) -> NDArray[np.bool_]:
        orders = self.sample_orders(k, seed)
        return matrices_of(self.dags.essential, orders, len(orders))

    def __iter__(self) -> Iterator[Graph]:
        return map(self.write, self.dags.orders())

    def edge_probabilities(self, exact: bool) -> dict[Arc, Any]:
        nodes, graph = self.source.nodes, self.source.graph
        with self.source.errors:
            chances = self.dags.edge_probabilities(graph.undirected, exact)
        certain = Fraction(1) if exact else 1.0
        arcs = graph.parents.transpose()
        probabilities = by_label(nodes, graph.undirected, chances)
        probabilities.update(by_label(nodes, arcs, [certain] * arcs.size))
        return probabilities

    def shares_of_edges(self) -> list[float]:
        """The probability of both ways of each edge that the members leave open."""
        return self.dags.edge_probabilities(self.dags.closed.undirected, False)

    def parent_sets(self, v: int, max_states: int) -> list[tuple[list[int], int]]:
        max_states = natural(max_states, "max_states")
        with self.source.errors:
            return self.dags.parent_sets(v, Budget(max_states))

    def ready_parent_chances(self, v: int) -> ParentChances | None:
        """The parent sets of v with their probabilities, if they need no counting.

        Other graphs may share the lists.
        """
        closed = self.dags.closed
        if not closed.undirected.degree(v):
            return [(closed.parents.row(v), 1.0)]
        part = self.listed and self.listed.get(closed, self.dags.part_of[v])
        return part.chances[v] if part else None

    def parent_chances(self, v: int, max_states: int = MAX_OUTCOMES) -> ParentChances:
        ready = self.ready_parent_chances(v)
        if ready and len(ready) <= max(max_states, 1):
            return ready
        found = self.parent_lister(max_states).of([v], 0)[0]
        total = sum(size for _, size in found)
        return [(parents, size / total) for (parents,), size in found]

    def parent_lister(
        self,
        max_states: int,
        samples: int | None = None,
        seed: Seed = None,
        many: bool = False,
    ) -> ParentLister:
        """A `ParentLister`. If it is for `many` questions, it keeps its samples."""
        return ParentLister(self.dags, None, max_states, samples, seed, many)

    def path_shares(self, exact: bool) -> CausalShares:
        """The probabilities of directed paths from a cause to each vertex."""
        return CausalShares(self.dags, exact)

    @cached_property
    def roles(self) -> Roles:
        return Roles(self.source)

    def unidentified_effects(self, x: int) -> set[int]:
        """The vertices on which the members disagree about the effect of x."""
        return unidentified_effects(self.dags.closed, self.dags.successors, x)

    def scores(self, score: LocalScore, max_states: int) -> Iterator[PartScores]:
        """The mean and the extremes of a score, as terms of a sum."""
        return scores_by_part(self.dags, score, max_states, self.listed)
