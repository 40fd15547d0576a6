"""What an adapter hands over. Compiled, since every call makes one."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from ..core._base._graph import PDAG, Adjacency
from ._records import Attributes, Node


class RawGraph:
    """One pass over a graph.

    Attributes
    ----------
    library
        Names the writer for results: a string, or ``("matrix", coding, dtype)``.
    arcs
        The successors of each vertex, or the graph if it is checked and sorted already.
    distinct
        Vouches that no two nodes have the same label.
    caution
        Shown to a caller who names a node and may mean another.
    bidirected
        The edges that `arcs` holds as undirected, but that have two heads.
    """

    def __init__(
        self,
        library: Any,
        nodes: list[Node],
        arcs: Adjacency | PDAG,
        graph_attrs: Mapping[Any, Any],
        attributes: Callable[[], Attributes],
        distinct: bool = False,
        caution: str = "",
    ) -> None:
        self.library = library
        self.nodes = nodes
        self.arcs = arcs
        self.graph_attrs = graph_attrs
        self.attributes = attributes
        self.distinct = distinct
        self.caution = caution
        self.bidirected: Sequence[tuple[int, int]] = ()

    def give_role(self, role: str, vertices: list[int]) -> None:
        """For a library that keeps roles, such as latent, outside the attributes."""
        if vertices:
            self.attributes = partial(_with_role, self.attributes, role, vertices)


def _with_role(
    copy: Callable[[], Attributes], role: str, vertices: list[int]
) -> Attributes:
    attributes = copy()
    for v in vertices:
        attributes.node_attrs.setdefault(v, {})[role] = True
    return attributes
