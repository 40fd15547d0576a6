"""Background knowledge on the vertices of one graph."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..adapters._labelled import LabelledGraph
from ..adapters._records import Node
from ..core._base._errors import InvalidGraphError
from ..core._base._graph import Adjacency
from ._statement import Knowledge, as_knowledge

Arc = tuple[int, int]

_ARCS_SHOWN = 8


class Rules:
    """What the arguments say, joined with what is `given` as ``knowledge``."""

    def __init__(self, source: LabelledGraph, arguments: Knowledge, given: Any) -> None:
        self._source = source
        both = (arguments, as_knowledge(given, source))
        # Dictionaries, so that errors list arcs in the caller's order.
        self.required = self._arcs(arc for part in both for arc in part.required)
        self._forbidden = self._arcs(arc for part in both for arc in part.forbidden)
        self._tierings = [self._tier_of(part.tiers) for part in both]

    def _arcs(self, pairs: Iterable[tuple[Node, Node]]) -> dict[Arc, None]:
        vertex = self._source.vertex
        return dict.fromkeys((vertex(u), vertex(v)) for u, v in pairs)

    def _tier_of(self, tiers: list[Any]) -> dict[int, int]:
        tier_of: dict[int, int] = {}
        for number, tier in enumerate(tiers):
            for v in self._source.vertices(tier):
                if tier_of.setdefault(v, number) != number:
                    node = self._source.nodes[v]
                    raise InvalidGraphError(f"Node {node!r} is in two tiers.", [node])
        return tier_of

    def demanded(self, skeleton: Adjacency) -> dict[Arc, str]:
        """The directions that the edges must have, each with its reason.

        An edge that is forbidden both ways is demanded both ways.
        """
        reasons = dict.fromkeys(self.required, "required")
        for u, v in self._forbidden:
            if skeleton.contains(u, v):
                reasons.setdefault((v, u), "its reverse is forbidden")
        for tier_of in self._tierings:
            for u, number in tier_of.items():
                for v in skeleton.row(u):
                    if number < tier_of.get(v, -1):
                        reasons.setdefault((u, v), "by the tiers")
        return reasons

    def spell(self, arcs: list[Arc], reasons: dict[Arc, str]) -> str:
        nodes = self._source.nodes
        parts = [
            f"{nodes[u]!r} -> {nodes[v]!r} ({reasons[u, v]})"
            for u, v in arcs[:_ARCS_SHOWN]
        ]
        if len(arcs) > _ARCS_SHOWN:
            parts.append(f"{len(arcs) - _ARCS_SHOWN} more arcs")
        return " and ".join(parts)
