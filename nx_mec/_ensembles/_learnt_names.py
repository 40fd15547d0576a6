"""Which columns a learner means by its nodes, in its graphs and in its knowledge."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from itertools import chain
from typing import Any

from .._knowledge._knowledge_object import Knowledge
from .._knowledge._other_libraries import as_knowledge
from .._knowledge._wildcards import IfAdjacent
from ..adapters._labelled import LabelledGraph
from ..adapters._positions import positions_of
from ..adapters._records import Node
from ..core._base._errors import InvalidGraphError, name_list


def columns_meant(
    i: int, nodes: list[Node], columns: list[Node], shuffle: bool
) -> list[Node]:
    """The column of each node of graph i. `columns` are in its resample's order."""
    positions = positions_of(nodes)
    if positions is None:
        return nodes
    is_node = set(nodes)
    namesakes = [column for column in columns if column in is_node]
    is_whole = len(nodes) == len(columns)
    if len(namesakes) == len(nodes):
        is_harmless = positions_of(namesakes) == sorted(positions)
        # A learner that counts lists its nodes in order, and not as the columns are.
        goes_by_name = namesakes == nodes and not is_whole
        if is_harmless or goes_by_name:
            return nodes
        advice = "Name them" if shuffle else "Sort the columns, or name them"
        raise InvalidGraphError(
            f"On resample {i}, the columns {name_list(namesakes)} are positions out of "
            f"order, so the nodes of its graph could mean either. {advice} otherwise."
        )
    if not is_whole:
        return nodes
    if shuffle:
        raise InvalidGraphError(
            f"On resample {i}, learn gave the nodes {name_list(nodes)}, which "
            "could be positions. With shuffle_columns it must name them by the "
            "columns of its resample, as pc(d.to_numpy(), node_names=list(d)) does."
        )
    return [columns[position] for position in positions]


def on_columns(knowledge: Any, learnt: LabelledGraph, named: LabelledGraph) -> Any:
    """Another library's knowledge may speak of the learner's nodes, or of columns."""
    is_ours = knowledge is None or isinstance(knowledge, Knowledge)
    if is_ours or learnt.nodes == named.nodes:
        return knowledge
    readings: list[Knowledge] = []
    for source in learnt, named:
        column_of = dict(zip(source.nodes, named.nodes, strict=True))
        with suppress(InvalidGraphError):
            read = as_knowledge(knowledge, source, any_edges=True)
            names = [*chain(*read.required, *read.forbidden, *read.tiers)]
            # A pattern that fits no node gives no rule, and no error either.
            if names and all(name in column_of for name in names):
                readings.append(_renamed(read, column_of))
    if len(readings) == 2 and readings[0] != readings[1]:
        raise InvalidGraphError(
            f"The knowledge could be about the nodes that learn gave, "
            f"{name_list(learnt.nodes)}, or about the columns {name_list(named.nodes)}."
            " Let learn name its nodes by the columns, as "
            "pc(d.to_numpy(), node_names=list(d)) does."
        )
    return readings[0] if readings else knowledge


def _renamed(knowledge: Knowledge, new: Mapping[Node, Node]) -> Knowledge:
    def renamed(arc: tuple[Node, Node]) -> tuple[Node, Node]:
        ends = new[arc[0]], new[arc[1]]
        return IfAdjacent(*ends) if isinstance(arc, IfAdjacent) else ends

    return Knowledge(
        map(renamed, knowledge.required),
        map(renamed, knowledge.forbidden),
        [[new[node] for node in tier] for tier in knowledge.tiers],
    )
