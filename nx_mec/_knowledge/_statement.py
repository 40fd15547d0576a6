"""Background knowledge as an object, from a file or from another library."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import permutations, product
from typing import Any

from .._io.formats._text import arc_columns
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Node
from ..core._base._errors import listed


@dataclass(frozen=True)
class Knowledge:
    """What is known of the arcs, for the argument ``knowledge``.

    Attributes
    ----------
    required, forbidden : list of pairs
        The arcs that every DAG must have, and that none may have. Either may be given
        as a table of two columns.
    tiers : list
        Collections of nodes, earliest first. No arc may lead to an earlier tier.

    Examples
    --------
    >>> known = nx_mec.Knowledge(required=[("a", "b")])
    >>> G = nx_mec.parse_graph("a -- b -- c")
    >>> list(nx_mec.add_background_knowledge(G, knowledge=known).edges)
    [('a', 'b'), ('b', 'c')]
    """

    __module__ = "nx_mec"

    required: list[tuple[Node, Node]]
    forbidden: list[tuple[Node, Node]]
    tiers: list[Any]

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
        vars(self).update(
            required=_pairs(required, "required"),
            forbidden=_pairs(forbidden, "forbidden"),
            # An iterator would be empty at the second use.
            tiers=[
                list(tier) if isinstance(tier, Iterator) else tier for tier in tiers
            ],
        )


def _pairs(arcs: Any, name: str) -> list[tuple[Node, Node]]:
    if arcs is None:
        return []
    if hasattr(arcs, "columns"):
        arcs = _rows(arcs, name)
    if not isinstance(arcs, Iterable):
        raise TypeError(
            f"{name} must hold pairs (u, v). If this {type(arcs).__name__} holds "
            "knowledge, pass it as knowledge=."
        )
    pairs = []
    for pair in arcs:
        is_sequence = isinstance(pair, Iterable) and not isinstance(
            pair, str | set | frozenset
        )
        ends = tuple(pair) if is_sequence else ()
        if len(ends) != 2:
            raise ValueError(f"{name} must hold pairs (u, v), but holds {pair!r}.")
        pairs.append((ends[0], ends[1]))
    return pairs


def _rows(table: Any, name: str) -> Iterator[tuple[Node, Node]]:
    columns = list(table.columns)
    if len(columns) != 2:
        raise ValueError(
            f"A table for {name} needs two columns, from and to, but has "
            f"{listed(columns)}."
        )
    if arc_columns(columns) == (1, 0):
        columns.reverse()
    return zip(*(table[column].to_list() for column in columns), strict=True)


def as_knowledge(given: Any, source: LabelledGraph) -> Knowledge:
    """The argument ``knowledge``, as far as it bears on one graph."""
    if given is None or isinstance(given, Knowledge):
        return given or Knowledge()
    if hasattr(given, "forbidden_rules_specs"):
        return _from_causal_learn(given, source)
    if hasattr(given, "temporal_order"):
        return _from_pgmpy(given, source)
    advice = (
        " For a file, use read_knowledge."
        if isinstance(given, str | os.PathLike)
        else ""
    )
    raise TypeError(
        "knowledge must be a Knowledge, causal-learn's BackgroundKnowledge or pgmpy's "
        f"ExpertKnowledge, not {type(given).__name__}.{advice}"
    )


def _from_causal_learn(given: Any, source: LabelledGraph) -> Knowledge:
    def matching(pattern: str) -> list[Node]:
        return [node for node in source.nodes if re.match(pattern, str(node))]

    def arcs(by_node: Any, by_pattern: Any) -> list[tuple[Node, Node]]:
        pairs = sorted((u.get_name(), v.get_name()) for u, v in by_node)
        for tails, heads in sorted(by_pattern):
            pairs += [
                (u, v) for u, v in product(matching(tails), matching(heads)) if u != v
            ]
        return pairs

    tiers = defaultdict(list)
    for node, number in given.tier_value_map.items():
        tiers[number].append(node.get_name())
    forbidden = arcs(given.forbidden_rules_specs, given.forbidden_pattern_rules_specs)
    for number in getattr(given, "forbidden_within_tiers", ()):
        forbidden += permutations(tiers[number], 2)
    required = arcs(given.required_rules_specs, given.required_pattern_rules_specs)
    return Knowledge(required, forbidden, [tiers[number] for number in sorted(tiers)])


def _from_pgmpy(given: Any, source: LabelledGraph) -> Knowledge:
    forbidden = sorted(given.forbidden_edges, key=repr)
    if allowed := set(getattr(given, "search_space", ())):
        arcs = (tuple(source.labels(arc)) for arc in source.graph.skeleton().pairs())
        forbidden += [arc for arc in arcs if arc not in allowed]
    return Knowledge(
        sorted(given.required_edges, key=repr), forbidden, given.temporal_order
    )
