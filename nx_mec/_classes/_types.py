"""What a type checker needs to tell which library a result is in."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from ..adapters._records import DiGraph

if TYPE_CHECKING:
    import igraph
    from typing_extensions import TypeVar

    # The type of the graphs that a set of DAGs or a result gives.
    Out = TypeVar("Out", default=DiGraph, covariant=True)
    # What an object of ours says that it gives, and else, as for igraph, the default.
    Same = TypeVar("Same", default=igraph.Graph)
else:
    from typing import TypeVar

    Out = TypeVar("Out", covariant=True)
    Same = TypeVar("Same")


class _HasIgraphEdges(Protocol):
    """By shape, since the class itself would match everything where it has no types."""

    def get_edgelist(self) -> Any: ...


class _Ours(Protocol[Out]):
    def _gives(self) -> Out: ...


Giving: TypeAlias = _Ours[Same] | _HasIgraphEdges
