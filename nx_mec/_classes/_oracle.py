"""A caller's counter of topological orders, in the core's terms."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

import networkx as nx

from ..adapters._records import Node
from ..core._base._errors import callers_code, name_list
from ..core._base._validation import natural
from ..core._orders._known_arcs import OrderCounting
from ..core._orders._posets import OrderCounter

Oracle = Callable[[Any], int]


def _on_vertices(oracle: Oracle | None, nodes: list[Node]) -> OrderCounter | None:
    if oracle is None:
        return None
    if not callable(oracle):
        raise TypeError(f"oracle must be callable, not {oracle!r}.")

    def count(vertices: list[int], arcs: list[tuple[int, int]]) -> int:
        labels = [nodes[v] for v in vertices]
        D = nx.DiGraph()
        D.add_nodes_from(labels)
        D.add_edges_from((nodes[u], nodes[v]) for u, v in arcs)
        with callers_code:
            answer = oracle(D)
        if not hasattr(answer, "__index__"):
            raise TypeError(
                f"The oracle must return an exact integer, not {type(answer).__name__}."
            )
        orders = operator.index(answer)
        if not 1 <= orders <= math.factorial(len(labels)):
            raise ValueError(
                f"The oracle's answer for the DAG on {name_list(labels)} is "
                f"impossible: it must lie between 1 and {len(labels)}!."
            )
        return orders

    return count


def order_counting(
    oracle: Oracle | None, max_states: int, nodes: list[Node]
) -> OrderCounting:
    """The arguments ``oracle`` and ``max_states``, checked."""
    return OrderCounting(_on_vertices(oracle, nodes), natural(max_states, "max_states"))
