"""The functions and dictionaries that a caller gives by label, on vertices."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable
from functools import cache
from typing import Any

import networkx as nx

from ..adapters._labelled import LabelledGraph
from ..adapters._records import Node
from ..core._base._errors import InvalidGraphError, callers_code, name_list
from ..core._base._validation import natural
from ..core._orders._known_arcs import OrderCounting
from ..core._orders._posets import OrderCounter
from ..core._weighing._decomposable import LocalScore

NodeScore = Callable[[Any, frozenset[Any]], float]


def on_vertices(score: NodeScore, source: LabelledGraph) -> LocalScore:
    """The score as an ``int`` or a ``float``, which is finite or −∞."""
    if not callable(score):
        if len(getattr(score, "shape", ())) == 2:
            raise TypeError(
                "score must be a function of a node and its parents, not a table. To "
                "make one from data, pass likelihood_score(data), with row_targets= if "
                "some rows come from experiments."
            )
        raise TypeError(
            f"score must be a function of a node and its parents, not {score!r}."
        )

    source.warn_of_indices()
    if hasattr(score, "_warn_of_targets_beyond"):
        score._warn_of_targets_beyond(source)

    def checked(v: int, parents: list[int]) -> Any:
        node, named = source.nodes[v], source.label_set(parents)
        with callers_code:
            value: Any = score(node, named)
        if type(value) is int or (type(value) is float and value < math.inf):
            return value
        if isinstance(value, numbers.Integral):
            return int(value)
        # causal-learn's scores are arrays of one number.
        if getattr(value, "size", None) == 1:
            value = value.item()
        if not isinstance(value, numbers.Real) or not float(value) < math.inf:
            raise ValueError(
                f"score({node!r}, {set(named) or 'set()'}) is {value!r}, but must be a "
                "finite number, or minus infinity to rule those parents out."
            )
        return float(value)

    return checked


def asked_once(score: LocalScore) -> LocalScore:
    """The score with a cache, since many graphs repeat a vertex's parents."""
    remembered = cache(lambda v, parents: score(v, list(parents)))
    return lambda v, parents: remembered(v, frozenset(parents))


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


def numbers_on_pairs(
    given: Any,
    name: str,
    form: str,
    source: LabelledGraph,
    *,
    number: Callable[[Any, str], float],
    exists: Callable[[int, int], bool],
    zero_anywhere: bool = False,
) -> list[tuple[int, int, float]]:
    """The argument `name`, a ``{(u, v): number}``, as checked triples on vertices.

    Parameters
    ----------
    form
        What the argument must be, in the words of an error.
    number
        Checks and converts a value. It also gets the words by which to name it.
    exists
        Whether a pair of vertices may have a number.
    zero_anywhere
        Lets the other pairs have 0.
    """
    if not hasattr(given, "items"):
        raise TypeError(f"{name} must be {form}, not {type(given).__name__}.")
    triples = []
    for pair, value in given.items():
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise ValueError(f"The keys of {name} must be pairs (u, v), not {pair!r}.")
        u, v = map(source.vertex, pair)
        checked = number(value, f"In {name}, the value of {pair!r}")
        if not exists(u, v) and not (zero_anywhere and checked == 0):
            raise InvalidGraphError(
                f"{name} names {pair!r}, but the graph has no such edge.", list(pair)
            )
        triples.append((u, v, checked))
    return triples
