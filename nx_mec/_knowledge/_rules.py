"""Background knowledge on the vertices of one graph."""

from __future__ import annotations

from typing import Any

from .._support._words import counted
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Node
from ..core._base._errors import InvalidGraphError
from ..core._base._graph import Adjacency
from ._knowledge_object import Knowledge, nodes_of_tier
from ._other_libraries import as_knowledge
from ._wildcards import IfAdjacent, spelt_out

Arc = tuple[int, int]

_ARCS_SHOWN = 8
_USE_AMONG = (
    "If the knowledge is about more variables than the graph, "
    "Knowledge.among(nodes) leaves the others out."
)


class Rules:
    """What the arguments say, joined with what is `given` as ``knowledge``."""

    def __init__(self, source: LabelledGraph, arguments: Knowledge, given: Any) -> None:
        self._source = source
        self._nodes = dict.fromkeys(source.nodes)
        # Another library's object has no method `among`.
        self._can_narrow = given is None or isinstance(given, Knowledge)
        both = (arguments, as_knowledge(given, source))
        # Dictionaries, so that errors list arcs in the caller's order.
        self.required = self._required([arc for part in both for arc in part.required])
        forbidden = [arc for part in both for arc in part.forbidden]
        self._forbidden = dict.fromkeys(
            map(self._arc, spelt_out(forbidden, self._nodes))
        )
        self._tierings = [self._tier_of(part.tiers) for part in both]

    def _vertex(self, node: Node) -> int:
        try:
            return self._source.vertex(node)
        except InvalidGraphError as error:
            if node in self._source or not self._can_narrow:
                raise
            raise InvalidGraphError(f"{error} {_USE_AMONG}", [node]) from None

    def _arc(self, pair: tuple[Node, Node]) -> Arc:
        return self._vertex(pair[0]), self._vertex(pair[1])

    def _required(self, pairs: list[tuple[Node, Node]]) -> dict[Arc, None]:
        pairs = spelt_out(pairs, self._nodes)
        arcs = {self._arc(x): None for x in pairs if not isinstance(x, IfAdjacent)}
        if optional := [self._arc(x) for x in pairs if isinstance(x, IfAdjacent)]:
            skeleton = self._source.graph.skeleton()
            for u, v in optional:
                if skeleton.contains(u, v) or (v, u) in arcs:
                    arcs[u, v] = None
        return arcs

    def _tier_of(self, tiers: list[Any]) -> dict[int, int]:
        tier_of: dict[int, int] = {}
        for number, tier in enumerate(tiers):
            for v in sorted(map(self._vertex, nodes_of_tier(tier, self._nodes))):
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
            parts.append(counted(len(arcs) - _ARCS_SHOWN, "more arc"))
        return " and ".join(parts)
