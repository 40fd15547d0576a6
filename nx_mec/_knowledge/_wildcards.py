"""Names in a rule that stand for nodes only once the graph is known."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from fnmatch import fnmatchcase
from itertools import product
from typing import NamedTuple

from .._io.formats._text import whole_number
from .._support._warnings import warn
from ..adapters._records import Node
from ..core._base._errors import name_list

# Past this many pairs, a rule names its two groups of nodes instead.
MOST_PAIRS = 2_000_000


class Wildcard(str):
    """A name from Tetrad's file, in which ``*`` stands for any text."""

    __slots__ = ()


class Numeral(str):
    """A whole number in a file. Tetrad's graphs have it as text, and others as int."""

    __slots__ = ()


class Group(tuple[Node, ...]):
    """Many names at one end of a rule."""

    __slots__ = ()


class TierName(str):
    """A name in tiers with wildcards, whose nodes a later line may move elsewhere."""

    name: str
    tier: int
    placing: Placing


class Placing:
    """The tier of each name, in the order in which the file last mentions them."""

    def __init__(self, tier_of: dict[str, int]) -> None:
        self._last = {name: place for place, name in enumerate(tier_of)}
        self._tiers = list(tier_of.values())
        self._wildcards = [name for name in tier_of if isinstance(name, Wildcard)]

    def tier_name(self, name: str) -> TierName:
        placed = TierName(name)
        placed.name, placed.placing = name, self
        placed.tier = self._tiers[self._last[name]]
        return placed

    def staying(self, name: TierName, nodes: Collection[Node]) -> list[Node]:
        """The nodes of this name that no later line puts in another tier."""
        place = self._last[name]
        later = [x for x in self._wildcards if self._last[x] > place and x not in nodes]
        stay, moved = [], []
        for node in matching(name.name, nodes):
            places = [self._last[x] for x in later if _fits(node, x)]
            last = max(place, self._last.get(str(node), place), *places)
            if self._tiers[last] == name.tier or node not in nodes:
                stay.append(node)
            else:
                moved.append(node)
        if moved:
            warn_of_two_tiers(moved)
        return stay


class IfAdjacent(NamedTuple):
    """A required arc that directs an edge, but does not ask for one to exist."""

    tail: Node
    head: Node


class Block(NamedTuple):
    """The arcs from each tail to each other head. Loose ones are all `IfAdjacent`."""

    tails: list[Node]
    heads: list[Node]
    is_loose: bool


def warn_of_two_tiers(names: Iterable[Node]) -> None:
    warn(
        f"The knowledge file puts {name_list(list(names))} in several tiers. As in "
        "Tetrad, the later line wins."
    )


def warn_of_overruling(arcs: Iterable[tuple[Node, Node]]) -> None:
    warn(
        f"The knowledge file requires {name_list(list(arcs))}, which its tiers or "
        "rules also forbid. As in Tetrad, a required arc wins."
    )


def _fits(node: Node, wildcard: str) -> bool:
    return fnmatchcase(str(node), wildcard.replace("[", "[[]").replace("?", "[?]"))


def matching(name: Node, nodes: Collection[Node]) -> list[Node]:
    """The nodes that a name stands for. One that fits none is kept, to be reported."""
    if isinstance(name, Group):
        return [node for member in name for node in matching(member, nodes)]
    if isinstance(name, TierName):
        return name.placing.staying(name, nodes)
    if isinstance(name, Wildcard) and name not in nodes:
        return [node for node in nodes if _fits(node, name)] or [name]
    if isinstance(name, Numeral) and name not in nodes:
        number = whole_number(name)
        return [next((x for x in (number, str(number)) if x in nodes), name)]
    return [name]


def between(
    tails: Sequence[Node], heads: Sequence[Node], room: int = MOST_PAIRS
) -> list[tuple[Node, Node]]:
    """The arcs from each tail to each other head; one rule if `room` is too small."""
    if len(tails) * len(heads) > max(room, 1):
        return [(Group(tails), Group(heads))]
    # A wildcard may stand for two different nodes.
    return [
        arc for arc in product(tails, heads) if arc[0] != arc[1] or _is_wild(arc[0])
    ]


def if_adjacent(arcs: Iterable[tuple[Node, Node]]) -> list[tuple[Node, Node]]:
    return [IfAdjacent(*arc) for arc in arcs]


def _is_wild(name: Node) -> bool:
    return isinstance(name.name if isinstance(name, TierName) else name, Wildcard)


def spelt_out(
    arcs: Iterable[tuple[Node, Node]], nodes: Collection[Node]
) -> Iterator[tuple[Node, Node] | Block]:
    """The rules, in the nodes' own labels: a pair for a single arc, else a block."""
    # By identity, since a name of a tier equals the wildcard that it was made from.
    found: dict[int, list[Node]] = {}
    for arc in arcs:
        if not any(isinstance(end, _STAND_INS) for end in arc):
            yield arc
            continue
        for end in arc:
            if id(end) not in found:
                found[id(end)] = matching(end, nodes)
        is_loose = isinstance(arc, IfAdjacent) or any(
            isinstance(end, Wildcard) and end not in nodes for end in arc
        )
        yield Block(found[id(arc[0])], found[id(arc[1])], is_loose)


_STAND_INS = (Wildcard, Numeral, Group, TierName)

# A pickled Knowledge holds these, by these names and with these attributes.
for _stored in *_STAND_INS, Placing, IfAdjacent:
    _stored.__module__ = "nx_mec"
