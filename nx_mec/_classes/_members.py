"""A set of DAGs in the caller's labels."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from ..adapters._labelled import LabelledGraph
from ..adapters._networkx import by_label
from ..adapters._records import MEMBER, SOLVED, Graph, Node
from ..core._base._arrays import Ints
from ..core._base._random import Seed
from ..core._base._validation import natural
from ..core._dag_set import DagSet


class Members:
    """A set of DAGs with its labels: what every public function works on.

    Attributes
    ----------
    source
        The labels, and the graph whose extensions the DAGs are.
    dags
        The DAGs, on vertices.
    """

    def __init__(self, source: LabelledGraph, dags: DagSet) -> None:
        self.source = source
        self.dags = dags

    def size(self) -> int:
        with self.source.errors:
            return self.dags.counts.total

    def closure(self) -> LabelledGraph:
        """The maximally oriented graph."""
        return self.source.with_graph(self.dags.closed, self.source.targets)

    def write_closure(self) -> Graph:
        return self.source.write(self.dags.closed, SOLVED, self.source.targets)

    def write(self, order: Ints) -> Graph:
        """The member that directs the edges along `order`, in the caller's library."""
        return self.source.write(self.dags.essential.oriented(order), MEMBER)

    def sample(self, seed: Seed) -> Graph:
        with self.source.errors:
            order = self.dags.sample_order(seed)
        return self.write(order)

    def __iter__(self) -> Iterator[Graph]:
        return map(self.write, self.dags.orders())

    def edge_probabilities(self, exact: bool) -> dict[tuple[Node, Node], Any]:
        nodes, graph = self.source.nodes, self.source.graph
        with self.source.errors:
            chances = self.dags.edge_probabilities(graph.undirected, exact)
        certain = Fraction(1) if exact else 1.0
        arcs = graph.parents.transpose()
        probabilities = by_label(nodes, graph.undirected, chances)
        probabilities.update(by_label(nodes, arcs, [certain] * arcs.size))
        return probabilities

    def parent_sets(self, v: int, max_states: int) -> list[tuple[list[int], int]]:
        max_states = natural(max_states, "max_states")
        with self.source.errors:
            return self.dags.parent_sets(v, max_states)
