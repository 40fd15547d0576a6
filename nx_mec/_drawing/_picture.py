"""What a picture shows, before anything has a place."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

from ..adapters._records import Node

INK = "#30343b"
# What stands in a legend for the numbers that have an arrow.
ALONG = "→x%"
_ARROWS = "→↗↑↖←↙↓↘"

Point = tuple[float, float]
Edge = tuple[int, int]


class Pen(NamedTuple):
    """How an edge is drawn. A `halo` is the colour of a band behind a line."""

    has_head: bool
    color: str = INK
    width: float = 1.0
    halo: str | None = None
    is_on_top: bool = False


Legend = list[tuple[Pen | str, str]]


class Share(NamedTuple):
    """A number on an edge, with an arrow along it (1), against it (−1) or none (0)."""

    value: float
    way: int = 0

    def text(self, angle: float) -> str:
        """The label, with its arrow turned for an edge that runs at this angle."""
        eighths = round(angle / (math.pi / 4)) + 4 * (self.way < 0)
        return _ARROWS[eighths % 8] * abs(self.way) + percent(self.value)


class Picture(NamedTuple):
    """Nodes and edges, with their looks and what those mean.

    Attributes
    ----------
    nodes
        The label of each vertex.
    tints
        The colour of the vertices that are not white.
    pens
        Each edge once: from tail to head, or the way that a layout should lead down.
    shares
        The lines of the label of each edge that has one.
    legend
        Each pen, or sample of a label, that may occur, with its meaning.
    notes
        What the legend says above those.
    focus
        The vertices that the picture is about, which stand out.
    """

    nodes: list[Node]
    tints: dict[int, str]
    pens: dict[Edge, Pen]
    shares: dict[Edge, list[Share]]
    legend: Legend
    notes: list[str]
    focus: frozenset[int] = frozenset()

    def legend_of_drawn(self, labelled: Iterable[Edge]) -> Legend:
        """The entries that occur, if only these edges found room for their labels."""
        pens = {(pen.has_head, pen.color): pen for pen in reversed(self.pens.values())}
        has_arrow = {bool(share.way) for e in labelled for share in self.shares[e]}
        entries: Legend = []
        for key, caption in self.legend:
            if isinstance(key, str):
                if (key == ALONG) in has_arrow:
                    entries.append((key, caption))
            elif pen := pens.get((key.has_head, key.color)):
                entries.append((key._replace(halo=pen.halo), caption))
        return entries

    def induced(self, vertices: list[int]) -> Picture:
        at = {v: i for i, v in enumerate(vertices)}
        kept = {(u, v): (at[u], at[v]) for u, v in self.pens if u in at and v in at}
        return self._replace(
            nodes=[self.nodes[v] for v in vertices],
            tints={at[v]: tint for v, tint in self.tints.items() if v in at},
            pens={new: self.pens[old] for old, new in kept.items()},
            shares={kept[e]: lines for e, lines in self.shares.items() if e in kept},
            focus=frozenset(at[v] for v in self.focus if v in at),
        )

    def near(self, vertices: frozenset[int]) -> set[int]:
        """The given vertices together with their neighbours."""
        touching = (edge for edge in self.pens if not vertices.isdisjoint(edge))
        return set(vertices).union(*touching)


def percent(share: float) -> str:
    text = f"{share:.0%}"
    if text == "0%" and share > 0:
        return "<1%"
    return ">99%" if text == "100%" and share < 1 else text
