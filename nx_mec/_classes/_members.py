"""From a caller's graph to the set of DAGs that it stands for."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from ..adapters._labelled import LabelledGraph
from ..adapters._networkx import by_label
from ..adapters._records import Graph, Node
from ..core._base._errors import NotEssentialError
from ..core._base._graph import Ints
from ..core._base._random import Seed
from ..core._base._validation import natural
from ..core._dag_set import DagSet
from ..core._orders._known_arcs import MAX_STATES
from ..core._pdag._essential import check_essential, essential_graph
from ..core._pdag._extension import try_extension
from ._oracle import Oracle, on_vertices
from ._targets import Targets, read_experiments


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

    def write(self, order: Ints) -> Graph:
        """The member that directs the edges along `order`, in the caller's library."""
        return self.source.write(self.dags.essential.oriented(order))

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


def extensions_of(
    source: LabelledGraph, oracle: Oracle | None = None, max_states: int = MAX_STATES
) -> Members | None:
    """The consistent extensions of a graph, if it has any."""
    counter = on_vertices(oracle, source.nodes)
    max_states = natural(max_states, "max_states")
    order = try_extension(source.graph)
    if order is None:
        return None
    return Members(source, DagSet.extending(source.graph, order, counter, max_states))


def class_of(source: LabelledGraph, targets: Targets | None = None) -> Members:
    """The equivalence class of a graph, by the rules for `mec_size`."""
    graph = source.graph
    experiments = None if targets is None else read_experiments(source, targets)
    is_dag = graph.undirected.size == 0
    with source.errors:
        search = check_essential(graph)
        if experiments is None and (not is_dag or "targets" in source.graph_attrs):
            return Members(source, DagSet(graph, search))
        essential = essential_graph(graph, search.order, experiments or [])
        edge = essential.difference(graph)
        if edge is None:
            return Members(source, DagSet(graph, search))
        if experiments is None:
            u, v = edge
            raise NotEssentialError._about(
                (v, u) if graph.parents.contains(u, v) else edge,
                "The graph is fully directed, but an equivalent DAG reverses "
                "{0!r} -> {1!r}, so it could mean one DAG or its whole class. For the "
                "class, call mec_size(G, targets=[]) or use essential_graph(G). For "
                "this DAG alone, as after background knowledge, call "
                "count_extensions_pdag(G) or use Extensions(G).",
            )
        if not is_dag:
            raise NotEssentialError._about(
                edge,
                "The graph is not the essential graph for these targets: that marks "
                "the edge between {0!r} and {1!r} differently. Pass a DAG with the "
                "targets, or an essential graph without them.",
            )
        dags = DagSet(essential, check_essential(essential))
        return Members(source.with_graph(essential), dags)
