"""Graphs, nodes and attributes, as adapters, callers and type checkers see them."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Protocol, TypeAlias

import networkx as nx

from ..core._base._graph import Adjacency
from ..core._base._public_module import PublicModule

# A graph of any supported library.
Graph: TypeAlias = Any
Node: TypeAlias = Any
DiGraph: TypeAlias = "nx.DiGraph[Any]"
Attrs: TypeAlias = dict[Any, Any]

# The graph attribute for the mark, which says what a fully directed result is: all that
# is left of a set of DAGs, or one member drawn from a set.
MARK = "nx_mec"
SOLVED = "solved"
MEMBER = "member"
# The attribute that ties "solved" to the arcs, so that an edit of those shows.
CHECKSUM = "mec_checksum"


@dataclass
class GraphData:
    """A graph as plain data, exchanged with the functions of `register_adapter`.

    Parameters
    ----------
    nodes : list
        The distinct, hashable labels. The other fields use positions in this list.
    arcs : list of pairs of int
        Every arc; an undirected edge is both arcs.
    node_attrs, arc_attrs : dict, optional
        The attribute dictionaries of those nodes and arcs that have any.
    graph_attrs : dict, optional
        The attributes of the graph itself.

    Examples
    --------
    >>> data = nx_mec.GraphData(["a", "b", "c"], [(0, 1), (1, 2), (2, 1)])
    >>> [(data.nodes[u], data.nodes[v]) for u, v in data.arcs]
    [('a', 'b'), ('b', 'c'), ('c', 'b')]
    """

    __module__ = PublicModule(__name__)

    nodes: list[Hashable]
    arcs: list[tuple[int, int]]
    node_attrs: dict[int, Attrs] = field(default_factory=dict)
    arc_attrs: dict[tuple[int, int], Attrs] = field(default_factory=dict)
    graph_attrs: Attrs = field(default_factory=dict)


class Attributes(NamedTuple):
    """Copies of the attributes, by position. Counting never asks for them."""

    node_attrs: dict[int, Attrs]
    arc_attrs: dict[tuple[int, int], Attrs]

    def of_arc(self, u: int, v: int) -> Attrs:
        """A new dictionary for an arc, which may be one that was turned round."""
        return dict(self.arc_attrs.get((u, v)) or self.arc_attrs.get((v, u)) or ())


def no_attributes() -> Attributes:
    return Attributes({}, {})


Writer = Callable[[list[Node], Adjacency, Attributes, Attrs], Graph]


if TYPE_CHECKING:
    import igraph
    from typing_extensions import TypeVar

    # The type of the graphs that a set of DAGs or a result gives.
    Out = TypeVar("Out", default=DiGraph, covariant=True)
    # What an object of ours says that it gives, and else, as for igraph, the default.
    OwnGraph = TypeVar("OwnGraph", default=igraph.Graph)
else:
    from typing import TypeVar

    Out = TypeVar("Out", covariant=True)
    OwnGraph = TypeVar("OwnGraph")


class HoldsGraph(Generic[Out]):
    """A result that is taken as its `graph`, which the caller may have changed."""

    if TYPE_CHECKING:

        @property
        def graph(self) -> Out: ...

        def _gives(self) -> Out: ...


class _HasIgraphEdges(Protocol):
    """An igraph graph, known to type checkers by one method.

    The class itself would match everything where igraph has no types.
    """

    def get_edgelist(self) -> Any: ...


class _Ours(Protocol[Out]):
    def _gives(self) -> Out: ...


# A graph for which results come as `OwnGraph`s, and not as NetworkX graphs.
ResultsIn: TypeAlias = _Ours[OwnGraph] | _HasIgraphEdges
