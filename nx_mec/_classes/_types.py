"""What a type checker needs to tell which library a result is in."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from ..adapters._records import DiGraph

if TYPE_CHECKING:
    import igraph
    from typing_extensions import TypeVar

    IgraphGraph: TypeAlias = igraph.Graph
    # The type of the graphs that a set of DAGs or a result gives.
    Out = TypeVar("Out", default=DiGraph, covariant=True)
else:
    from typing import TypeVar

    IgraphGraph = Any
    Out = TypeVar("Out", covariant=True)


class _HasIgraphEdges(Protocol):
    """By shape, since the class itself would match everything where it has no types."""

    def get_edgelist(self) -> Any: ...


class _GivesIgraph(Protocol):
    @property
    def graph(self) -> _HasIgraphEdges: ...

    def sample_orders(self, k: int) -> Any: ...


FromIgraph: TypeAlias = _HasIgraphEdges | _GivesIgraph
