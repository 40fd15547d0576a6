"""What a repair did, and how that is shown."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Generic

from .._support._messages import counted, html_table, repr_of_fields
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Node, Out
from ..core._base._graph import PDAG
from ._rules import Arc

Difference = tuple[Node, Node, str | None, str | None]

_LINES_SHOWN = 10
_TIES = {
    True: "Tied: another set of changes costs as little.",
    False: "No other set of changes costs as little.",
    None: "Whether another set of changes costs as little is not known.",
}


@dataclass(frozen=True)
class RepairResult(Generic[Out]):
    """What `repair` did.

    Attributes
    ----------
    graph : directed graph
        The CPDAG of the repaired DAG, with the knowledge applied.
    changes : list of tuple
        ``(u, v, kind)`` for each edge that was overruled, as it now points. The kinds
        are ``"removed"``, ``"added"``, ``"reversed"`` and ``"directed"``.
    optimal : bool
        Whether no repair costs less. If the search gave up, this is
        false, and the graph is valid even so.
    tied : bool or None
        Whether another set of changes costs as little, so that the order of the nodes
        may have decided. None if the search left that open.
    differences : list of tuple
        ``(u, v, before, after)`` for each pair whose edge differs between G and
        `graph`, also where it only lost or gained a direction. An edge is ``"->"``,
        ``"<-"``, ``"--"`` or ``"<->"``, and None is no edge. A result that was pickled
        without them has None here.

    Examples
    --------
    >>> fixed = nx_mec.repair(nx_mec.parse_graph("a -> b -> c"), required=[("c", "b")])
    >>> fixed.changes, fixed.optimal
    ([('c', 'b', 'reversed')], True)
    """

    __module__ = "nx_mec"

    graph: Out
    changes: list[tuple[Node, Node, str]]
    optimal: bool
    # The defaults also serve pickles that lack these two.
    tied: bool | None = None
    differences: list[Difference] | None = None

    def _verdict(self) -> str:
        proof = "the least" if self.optimal else "perhaps not the least"
        changes = counted(len(self.changes), "change")
        return f"{changes}, at {proof} cost. {_TIES[self.tied]}"

    def _difference_caption(self) -> str:
        if self.differences is None:
            return "The differences from the given graph were not recorded."
        return f"{counted(len(self.differences), 'difference')} from the given graph."

    def __repr__(self) -> str:
        return repr_of_fields(self)

    def __str__(self) -> str:
        changes = [
            _edge(u, v, "--" if kind == "removed" else "->") + f" ({kind})"
            for u, v, kind in self.changes
        ]
        differences = [
            f"{_edge(u, v, before)} became {_edge(u, v, after)}"
            for u, v, before, after in self.differences or ()
        ]
        return "\n".join(
            [
                self._verdict(),
                *_indented(changes),
                self._difference_caption(),
                *_indented(differences),
            ]
        )

    def _repr_html_(self) -> str:
        rows = [
            (u, v, before or "no edge", after or "no edge")
            for u, v, before, after in self.differences or ()
        ]
        return html_table(
            self._verdict(), ["from", "to", "change"], self.changes, len(self.changes)
        ) + html_table(
            self._difference_caption(), ["u", "v", "before", "after"], rows, len(rows)
        )


def _edge(u: Node, v: Node, symbol: str | None) -> str:
    return f"{u} {symbol} {v}" if symbol else "no edge"


def _indented(lines: list[str]) -> list[str]:
    if len(lines) > _LINES_SHOWN:
        lines = [*lines[:_LINES_SHOWN], f"and {len(lines) - _LINES_SHOWN:,} more"]
    return [f"  {line}" for line in lines]


def differences(source: LabelledGraph, repaired: PDAG) -> list[Difference]:
    """The pairs whose edge differs, in the order of the nodes."""
    before, after = _symbols(source.graph), _symbols(repaired)
    before.update({(min(edge), max(edge)): "<->" for edge in source.bidirected})
    nodes = source.nodes
    return [
        (nodes[u], nodes[v], before.get((u, v)), after.get((u, v)))
        for u, v in sorted({edge for edge, _ in before.items() ^ after.items()})
    ]


def _symbols(graph: PDAG) -> dict[Arc, str]:
    symbols = {(u, v): "--" for u, v in graph.undirected.pairs() if u < v}
    for v, u in graph.parents.pairs():
        symbols[(u, v) if u < v else (v, u)] = "->" if u < v else "<-"
    return symbols
