"""Rules about all nodes whose names fit a pattern."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from fnmatch import fnmatchcase
from itertools import product
from typing import NamedTuple

from ..adapters._records import Node


# Pickles of a Knowledge name these two classes, so they must stay importable here.
class Wildcard(str):
    """A name from Tetrad's file, in which ``*`` stands for any text."""

    __slots__ = ()


class IfAdjacent(NamedTuple):
    """A required arc that directs an edge, but does not ask for one to exist."""

    tail: Node
    head: Node


def matching(name: Node, nodes: Collection[Node]) -> list[Node]:
    """The nodes that fit a wildcard. Any other name stands for itself, as does a
    wildcard that is a node's own name or fits none.
    """
    if not isinstance(name, Wildcard) or name in nodes:
        return [name]
    pattern = name.replace("[", "[[]").replace("?", "[?]")
    return [node for node in nodes if fnmatchcase(str(node), pattern)] or [name]


def between(tails: Iterable[Node], heads: Iterable[Node]) -> list[IfAdjacent]:
    return [IfAdjacent(u, v) for u, v in product(tails, heads) if u != v]


def spelt_out(
    arcs: Iterable[tuple[Node, Node]], nodes: Collection[Node]
) -> list[tuple[Node, Node]]:
    """The arcs, with each wildcard replaced by the nodes that fit it."""
    pairs: list[tuple[Node, Node]] = []
    for arc in arcs:
        if any(isinstance(end, Wildcard) and end not in nodes for end in arc):
            tails, heads = (matching(end, nodes) for end in arc)
            # A wildcard that fits no node is kept, to be reported.
            is_unknown = tails[0] not in nodes
            pairs += [arc] if is_unknown else between(tails, heads)
        elif not isinstance(arc[0], Wildcard) or arc[0] != arc[1]:
            pairs.append(arc)
    return pairs
