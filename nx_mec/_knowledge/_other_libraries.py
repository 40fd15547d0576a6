"""The knowledge objects of causal-learn and pgmpy."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, permutations
from typing import Any

from ..adapters._labelled import LabelledGraph
from ..adapters._records import Node
from ._knowledge_object import Knowledge
from ._wildcards import between, if_adjacent


def as_knowledge(
    given: Any, source: LabelledGraph, any_edges: bool = False
) -> Knowledge:
    """The argument ``knowledge``, as far as it bears on one graph.

    With `any_edges`, it holds for every graph on the same nodes.
    """
    if given is None or isinstance(given, Knowledge):
        return given or Knowledge()
    if hasattr(given, "forbidden_rules_specs"):
        return _from_causal_learn(given, source)
    if hasattr(given, "temporal_order"):
        return _from_pgmpy(given, source, any_edges)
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
            pairs += if_adjacent(between(matching(tails), matching(heads)))
        return pairs

    tiers = _tiers((v.get_name(), tier) for v, tier in given.tier_value_map.items())
    forbidden = arcs(given.forbidden_rules_specs, given.forbidden_pattern_rules_specs)
    for number in getattr(given, "forbidden_within_tiers", ()):
        forbidden += between(tiers.get(number, []), tiers.get(number, []))
    required = arcs(given.required_rules_specs, given.required_pattern_rules_specs)
    return Knowledge(required, forbidden, tiers.values())


def _from_pgmpy(given: Any, source: LabelledGraph, any_edges: bool) -> Knowledge:
    forbidden = sorted(given.forbidden_edges, key=repr)
    if allowed := set(getattr(given, "search_space", ())):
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
    return Knowledge(sorted(given.required_edges, key=repr), forbidden, tiers)


def _tiers(numbered: Iterable[tuple[Node, int]]) -> dict[int, list[Node]]:
    """The nodes of each tier, earliest first."""
    tiers = defaultdict(list)
    for node, number in numbered:
        tiers[number].append(node)
    return dict(sorted(tiers.items()))
