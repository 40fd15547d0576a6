"""Background knowledge on the vertices of one graph."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._support._messages import counted
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Node
from ..core._base._errors import InvalidGraphError
from ..core._base._graph import Adjacency
from ._knowledge_object import Knowledge, as_knowledge, nodes_of_tier
from ._wildcards import Block, IfAdjacent, spelt_out, warn_of_overruling

Arc = tuple[int, int]

_ARCS_SHOWN = 8
_USE_AMONG = (
    "If the knowledge is about more variables than the graph, "
    "Knowledge.among(nodes) leaves the others out."
)


class _Arcs(NamedTuple):
    """Single arcs, and blocks of them that may be too large to list.

    The dictionaries are sets that keep the caller's order, for errors.
    """

    single: dict[Arc, None]
    blocks: list[tuple[dict[int, None], dict[int, None]]]

    def has(self, u: int, v: int) -> bool:
        return (u, v) in self.single or any(
            u in tails and v in heads for tails, heads in self.blocks
        )

    def along(self, skeleton: Adjacency) -> Iterator[Arc]:
        """The arcs that lie along an edge of the skeleton."""
        yield from (arc for arc in self.single if skeleton.contains(*arc))
        for tails, heads in self.blocks:
            yield from ((u, v) for u in tails for v in skeleton.row(u) if v in heads)

    def mark(self, cells: NDArray[np.bool_]) -> None:
        for arc in self.single:
            cells[arc] = True
        for tails, heads in self.blocks:
            for u in tails:
                cells[u, list(heads)] = True


class _Bans(NamedTuple):
    """What one `Knowledge` forbids, except for the arcs that it exempts."""

    arcs: _Arcs
    tier_of: dict[int, int]
    exempt: set[Arc]

    def covers(self, u: int, v: int) -> bool:
        is_backward = v in self.tier_of and self.tier_of[v] < self.tier_of.get(u, -1)
        return is_backward or self.arcs.has(u, v)


class Rules:
    """What the arguments say, joined with what is `given` as ``knowledge``."""

    def __init__(self, source: LabelledGraph, arguments: Knowledge, given: Any) -> None:
        self._source = source
        self._nodes = dict.fromkeys(source.nodes)
        # Another library's object has no method `among`.
        self._can_narrow = given is None or isinstance(given, Knowledge)
        both = (arguments, as_knowledge(given, source))
        firm, loose = zip(*(self._required(part) for part in both), strict=True)
        # A dictionary, so that errors list arcs in the caller's order.
        self.required = firm[0] | firm[1]
        all_firm = list(self.required)
        self._bans = []
        self._if_adjacent = loose
        for part, required, optional in zip(both, firm, loose, strict=True):
            if optional.single or optional.blocks:
                required |= dict.fromkeys(optional.along(source.graph.skeleton()))
                required |= {(v, u): None for u, v in all_firm if optional.has(v, u)}
                self.required |= required
            self._bans.append(self._bans_of(part, required))

    def _vertex(self, node: Node) -> int:
        try:
            return self._source.vertex(node)
        except InvalidGraphError as error:
            if node in self._source or not self._can_narrow:
                raise
            raise InvalidGraphError(f"{error} {_USE_AMONG}", [node]) from None

    def _arc(self, pair: tuple[Node, Node]) -> Arc:
        return self._vertex(pair[0]), self._vertex(pair[1])

    def _add(self, rule: tuple[Node, Node] | Block, arcs: _Arcs) -> None:
        if not isinstance(rule, Block):
            arcs.single[self._arc(rule)] = None
            return
        tails = dict.fromkeys(map(self._vertex, rule.tails))
        heads = dict.fromkeys(map(self._vertex, rule.heads))
        if len(tails) == len(heads) == 1:
            arcs.single.update({(u, v): None for u in tails for v in heads if u != v})
        else:
            arcs.blocks.append((tails, heads))

    def _required(self, known: Knowledge) -> tuple[dict[Arc, None], _Arcs]:
        """The arcs that must exist, and those that only direct an edge."""
        firm, loose = _Arcs({}, []), _Arcs({}, [])
        for rule in spelt_out(known.required, self._nodes):
            is_loose = (
                rule.is_loose
                if isinstance(rule, Block)
                else isinstance(rule, IfAdjacent)
            )
            self._add(rule, loose if is_loose else firm)
        for tails, heads in firm.blocks:
            firm.single.update({(u, v): None for u in tails for v in heads if u != v})
        return firm.single, loose

    def _bans_of(self, known: Knowledge, required: dict[Arc, None]) -> _Bans:
        arcs = _Arcs({}, [])
        for rule in spelt_out(known.forbidden, self._nodes):
            self._add(rule, arcs)
        bans = _Bans(arcs, self._tier_of(known.tiers), set())
        if (announced := known._overruling) is not None:
            bans.exempt.update(arc for arc in required if bans.covers(*arc))
            nodes, seen = self._source.nodes, set(announced)
            pairs = [(nodes[u], nodes[v]) for u, v in sorted(bans.exempt)]
            if news := [(a, b) for a, b in pairs if (str(a), str(b)) not in seen]:
                warn_of_overruling(news)
        return bans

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
        for arcs, _, exempt in self._bans:
            for u, v in arcs.along(skeleton):
                if (u, v) not in exempt:
                    reasons.setdefault((v, u), "its reverse is forbidden")
        for _, tier_of, exempt in self._bans:
            for u, number in tier_of.items():
                for v in skeleton.row(u):
                    if number < tier_of.get(v, -1) and (v, u) not in exempt:
                        reasons.setdefault((u, v), "by the tiers")
        return reasons

    def impossible(self) -> NDArray[np.bool_]:
        """A matrix that flags each arc u -> v that the rules forbid in any graph."""
        n = len(self._nodes)
        found = np.zeros((n, n), dtype=bool)
        for loose in self._if_adjacent:
            loose.mark(found.T)
        for arcs, tier_of, _ in self._bans:
            arcs.mark(found)
            tiers = np.array([tier_of.get(v, np.nan) for v in range(n)])
            found |= tiers[:, None] > tiers
        return found

    def spell(self, arcs: list[Arc], reasons: dict[Arc, str]) -> str:
        nodes = self._source.nodes
        parts = [
            f"{nodes[u]!r} -> {nodes[v]!r} ({reasons[u, v]})"
            for u, v in arcs[:_ARCS_SHOWN]
        ]
        if len(arcs) > _ARCS_SHOWN:
            parts.append(counted(len(arcs) - _ARCS_SHOWN, "more arc"))
        return " and ".join(parts)
