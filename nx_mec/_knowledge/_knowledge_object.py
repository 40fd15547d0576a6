"""Background knowledge as an object: ours, causal-learn's or pgmpy's."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sized
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from itertools import chain, permutations
from typing import Any, cast

from .._io.formats._text import arc_columns
from .._support._warnings import warn
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Node
from ..core._base._errors import name_list
from ..core._base._public_module import PublicModule
from ._wildcards import (
    MOST_PAIRS,
    Block,
    IfAdjacent,
    between,
    if_adjacent,
    matching,
    spelt_out,
)


@dataclass(frozen=True)
class Knowledge:
    """Background knowledge of the arcs, to pass to several functions as ``knowledge``.

    The three arguments are kept as lists, in attributes of the same names.

    Parameters
    ----------
    required, forbidden : iterable of pairs, or table of two columns
        The arcs (u, v) that every DAG must have, and that none may have.
    tiers : list
        Collections of nodes, earliest first. No arc may lead to an earlier tier. Nodes
        in no tier are free.

    Examples
    --------
    >>> known = nx_mec.Knowledge(required=[("a", "b")])
    >>> G = nx_mec.parse_graph("a -- b -- c")
    >>> list(nx_mec.add_background_knowledge(G, knowledge=known).edges)
    [('a', 'b'), ('b', 'c')]
    """

    __module__ = PublicModule(__name__)

    required: list[tuple[Node, Node]]
    forbidden: list[tuple[Node, Node]]
    tiers: list[Any]
    # Only under Tetrad's rule, by which a required arc wins a contradiction: the arcs
    # of which the caller has been warned. An annotation would make it a field.
    _overruling = cast("list[tuple[Node, Node]] | None", None)

    def __init__(
        self,
        required: Iterable[tuple[Node, Node]] | None = (),
        forbidden: Iterable[tuple[Node, Node]] | None = (),
        tiers: Iterable[Any] | None = (),
    ) -> None:
        if isinstance(tiers, set | frozenset | dict | Knowledge):
            raise ValueError(
                "tiers must be a list of collections of nodes, earliest first."
            )
        tiers = () if tiers is None else tiers
        object.__setattr__(self, "required", _pairs(required, "required"))
        object.__setattr__(self, "forbidden", _pairs(forbidden, "forbidden"))
        object.__setattr__(self, "tiers", list(map(_kept_tier, tiers)))

    def among(self, nodes: Iterable[Node]) -> Knowledge:
        """Return this knowledge without what it says of other nodes.

        Use it where the knowledge names more variables than the graph has. It drops
        a misspelt name too, so look at what is left.

        Parameters
        ----------
        nodes : iterable
            The nodes to keep, such as a NetworkX graph or the columns of a table.

        Returns
        -------
        Knowledge
            With wildcards replaced by the nodes that fit, and no empty tier.

        Examples
        --------
        >>> known = nx_mec.Knowledge([("a", "b"), ("b", "z")], tiers=["a", ["b", "z"]])
        >>> known.among(["a", "b"])
        Knowledge(required=[('a', 'b')], forbidden=[], tiers=[['a'], ['b']])
        """
        if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
            raise TypeError(f"among needs a collection of nodes, not {nodes!r}.")
        kept = dict.fromkeys(nodes)
        required = _among(self.required, kept, may_be_loose=True)
        forbidden = _among(self.forbidden, kept, may_be_loose=False)
        tiers = (
            [node for node in nodes_of_tier(tier, kept) if node in kept]
            for tier in self.tiers
        )
        narrowed = Knowledge(required, forbidden, filter(None, tiers))
        if self._overruling is None:
            return narrowed
        return narrowed._letting_required_win(self._overruling)

    def _letting_required_win(self, announced: list[tuple[Node, Node]]) -> Knowledge:
        """A copy under Tetrad's rule."""
        known = copy(self)
        object.__setattr__(known, "_overruling", announced)
        return known


def _among(
    arcs: list[tuple[Node, Node]], kept: Collection[Node], *, may_be_loose: bool
) -> list[tuple[Node, Node]]:
    pairs: list[tuple[Node, Node]] = []
    for rule in spelt_out(arcs, kept):
        if isinstance(rule, Block):
            tails = [node for node in rule.tails if node in kept]
            heads = [node for node in rule.heads if node in kept]
            some = between(tails, heads, MOST_PAIRS - len(pairs))
            pairs += if_adjacent(some) if may_be_loose and rule.is_loose else some
        elif all(end in kept for end in rule):
            pairs.append(rule if may_be_loose else (rule[0], rule[1]))
    return pairs


def _kept_tier(tier: Any) -> Any:
    # Arrow's scalars equal no label, and an iterator would be empty at the second use.
    if hasattr(tier, "to_pylist"):
        return tier.to_pylist()
    return list(tier) if isinstance(tier, Iterator) else tier


def nodes_of_tier(tier: Any, nodes: Collection[Node]) -> list[Node]:
    """The nodes of a tier, which is one node or several and may hold wildcards."""
    is_one = isinstance(tier, str | bytes) or not isinstance(tier, Iterable)
    # An empty tuple means no nodes even where it is a label too.
    if not is_one and not (isinstance(tier, tuple) and not tier):
        with suppress(TypeError):
            is_one = tier in nodes
    return [x for name in ([tier] if is_one else tier) for x in matching(name, nodes)]


def _pairs(arcs: Any, name: str) -> list[tuple[Node, Node]]:
    if arcs is None:
        return []
    if hasattr(type(arcs), "collect") or hasattr(arcs, "columns"):
        arcs = _rows(arcs, name)
    if not isinstance(arcs, Iterable):
        raise TypeError(
            f"{name} must hold pairs (u, v). If this {type(arcs).__name__} holds "
            "knowledge, pass it as knowledge=."
        )
    pairs: list[tuple[Node, Node]] = []
    for pair in arcs:
        if type(pair) is tuple and len(pair) == 2:
            pairs.append(pair)
            continue
        is_sequence = isinstance(pair, Iterable) and not isinstance(
            pair, str | set | frozenset
        )
        ends = tuple(pair) if is_sequence else ()
        if len(ends) != 2:
            raise ValueError(f"{name} must hold pairs (u, v), but holds {pair!r}.")
        pairs.append(pair if isinstance(pair, IfAdjacent) else (ends[0], ends[1]))
    return pairs


def _rows(table: Any, name: str) -> Iterator[tuple[Node, Node]]:
    import narwhals

    # Of Arrow's types, narwhals takes only the table.
    if hasattr(table, "to_pydict"):
        table = narwhals.from_arrow(table, backend="pyarrow")
    frame = narwhals.from_native(table, pass_through=True)
    if isinstance(frame, narwhals.LazyFrame):
        frame = frame.collect()
    columns = list(frame.columns)
    if len(columns) != 2:
        raise ValueError(
            f"A table for {name} needs two columns, from and to, but has "
            f"{name_list(columns)}."
        )
    if arc_columns(columns) == (1, 0):
        columns.reverse()
    # To narwhals, a number in square brackets is a row.
    get_column = getattr(frame, "get_column", frame.__getitem__)
    return zip(*(get_column(column).to_list() for column in columns), strict=True)


def as_knowledge(
    given: Any,
    source: LabelledGraph,
    any_edges: bool = False,
    report: Callable[[str], None] = warn,
) -> Knowledge:
    """The argument ``knowledge``, as far as it bears on one graph.

    With `any_edges`, it holds for every graph on the same nodes. `report` is told of
    each part of another library's object that has no effect.
    """
    if given is None or isinstance(given, Knowledge):
        return given or Knowledge()
    if hasattr(given, "forbidden_rules_specs"):
        _report_other_fields(given, _FIELDS_OF_CAUSAL_LEARN, report)
        return _from_causal_learn(given, source, report)
    if hasattr(given, "temporal_order"):
        _report_other_fields(given, _FIELDS_OF_PGMPY, report)
        return _from_pgmpy(given, source, any_edges, report)
    advice = (
        " For a file, use read_knowledge."
        if isinstance(given, str | os.PathLike)
        else ""
    )
    raise TypeError(
        "knowledge must be a Knowledge, causal-learn's BackgroundKnowledge or pgmpy's "
        f"ExpertKnowledge, not {type(given).__name__}.{advice}"
    )


# What is read, and what only repeats that or steers the library's own search.
_FIELDS_OF_CAUSAL_LEARN = {
    "forbidden_rules_specs",
    "forbidden_pattern_rules_specs",
    "required_rules_specs",
    "required_pattern_rules_specs",
    "tier_map",
    "tier_value_map",
    "forbidden_within_tiers",
}
_FIELDS_OF_PGMPY = {
    "forbidden_edges",
    "required_edges",
    "search_space",
    "root_nodes",
    "temporal_order",
    "temporal_ordering",
    "ci_test",
    "significance_level",
}


def _report_other_fields(
    given: Any, known: set[str], report: Callable[[str], None]
) -> None:
    """Warn of fields that we do not read, as in a later release or a subclass."""
    others = [
        name
        for name, value in getattr(given, "__dict__", {}).items()
        # An underscore marks what is private, or what fitting has derived.
        if name not in known and name == name.strip("_") and _is_filled(value)
    ]
    if others:
        report(
            f"nx_mec does not read {name_list(others)} of this {type(given).__name__}. "
            "If that rules out any arc, say so with a Knowledge."
        )


def _is_filled(value: Any) -> bool:
    return value is not None and (not isinstance(value, Sized) or len(value) > 0)


def _from_causal_learn(
    given: Any, source: LabelledGraph, report: Callable[[str], None]
) -> Knowledge:
    idle: dict[str, None] = {}

    def matching(pattern: str) -> list[Node]:
        nodes = [node for node in source.nodes if re.match(pattern, str(node))]
        if not nodes:
            idle[pattern] = None
        return nodes

    def arcs(by_node: Any, by_pattern: Any) -> list[tuple[Node, Node]]:
        pairs = sorted((u.get_name(), v.get_name()) for u, v in by_node)
        for tails, heads in sorted(by_pattern):
            pairs += if_adjacent(between(matching(tails), matching(heads)))
        return pairs

    tiers = _tiers((v.get_name(), tier) for v, tier in given.tier_value_map.items())
    forbidden = arcs(given.forbidden_rules_specs, given.forbidden_pattern_rules_specs)
    for number in getattr(given, "forbidden_within_tiers", ()):
        forbidden += between(tiers.get(number, []), tiers.get(number, []))
    required = arcs(given.required_rules_specs, given.required_pattern_rules_specs)
    if idle:
        report(
            f"The knowledge has patterns that fit no node, so their rules are left "
            f"out: {name_list(list(idle))}. A pattern is a regular expression for the "
            f"start of a name, and the nodes are {name_list(source.nodes)}."
        )
    return Knowledge(required, forbidden, tiers.values())


def _from_pgmpy(
    given: Any, source: LabelledGraph, any_edges: bool, report: Callable[[str], None]
) -> Knowledge:
    forbidden = sorted(given.forbidden_edges or (), key=repr)
    roots = getattr(given, "root_nodes", None)
    for root in () if roots is None else sorted(roots, key=repr):
        source.vertex(root, "The root node")
        forbidden += between(source.nodes, [root], MOST_PAIRS - len(forbidden))
    space = getattr(given, "search_space", None) or ()
    if isinstance(space, str):
        report(
            f"The search space {space!r} depends on data, and is left out. To apply "
            "it, give search_space as a list of arcs."
        )
    elif allowed := set(space):
        # A misspelt name would forbid the edge that was meant to be allowed.
        for node in chain.from_iterable(sorted(allowed, key=repr)):
            source.vertex(node, "The search space's node")
        arcs = (tuple(source.labels(arc)) for arc in source.graph.skeleton().pairs())
        pairs = permutations(source.nodes, 2) if any_edges else arcs
        forbidden += [arc for arc in pairs if arc not in allowed]
    tiers = given.temporal_order
    if isinstance(tiers, Iterator) or any(isinstance(x, Iterator) for x in tiers or ()):
        # pgmpy has used the iterator up, to number the nodes.
        tiers = _tiers(given.temporal_ordering.items()).values()
    return Knowledge(sorted(given.required_edges or (), key=repr), forbidden, tiers)


def _tiers(numbered: Iterable[tuple[Node, int]]) -> dict[int, list[Node]]:
    """The nodes of each tier, earliest first."""
    tiers = defaultdict(list)
    for node, number in numbered:
        tiers[number].append(node)
    return dict(sorted(tiers.items()))
