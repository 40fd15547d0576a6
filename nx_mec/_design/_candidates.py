"""The arguments ``candidates`` and ``max_size``: which experiments can be run."""

from __future__ import annotations

from typing import Any

from ..adapters._labelled import LabelledGraph
from ..core._base._validation import positive

# Sorted vertices.
Target = tuple[int, ...]


class Candidates:
    """The single nodes and the given sets that can be experimented on.

    Attributes
    ----------
    vertices, sets
        The single ones, sorted, and the sets in the caller's order.
    max_size
        How many of the single ones may be joined into one experiment; None for any.
    """

    def __init__(
        self, source: LabelledGraph, given: Any, max_size: int | None = 1
    ) -> None:
        self.source = source
        self.max_size = positive(max_size, "max_size")
        items = given
        if given is None or not source.is_collection(given):
            items = (
                []
                if given is None or (isinstance(given, tuple) and not given)
                else [given]
            )
        singles = set()
        sets: dict[Target, None] = {}
        for item in items:
            if source.is_collection(item):
                sets[tuple(source.vertices(item, "Candidate"))] = None
            else:
                singles.add(source.vertex(item, "Candidate"))
        self.vertices = (
            list(range(source.graph.n)) if given is None else sorted(singles)
        )
        self.sets: list[Target] = list(sets)
        self.all: list[Target] = [*[(v,) for v in self.vertices], *self.sets]

    def name(self, i: int) -> Any:
        """Candidate i as the caller knows it: a node, or a frozenset of them."""
        if i < len(self.vertices):
            return self.source.nodes[self.vertices[i]]
        return self.source.label_set(self.all[i])
