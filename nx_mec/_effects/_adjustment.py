"""Sets of nodes to adjust for."""

from __future__ import annotations

from collections.abc import Iterable

import networkx as nx

from .._classes._meaning import members_of
from .._support._dispatch import dispatchable
from ..adapters import _networkx
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Graph, Node, no_attributes
from ..core._pdag._descendants import unidentified_effects
from ._ida import cause_and_effect


def _any_member(
    G: Graph, cause: Node, effect: Node
) -> tuple[LabelledGraph, Graph, int, int]:
    """The labels, one member on vertices, the cause and the effect.

    Where the members agree on the effect, they agree on the valid sets too. Where they
    do not, no set is valid, and the member is None.
    """
    members = members_of(G, dag_is_itself=True)
    x, y = cause_and_effect(members.source, cause, effect)
    closed = members.dags.closed
    dag = None
    if y not in unidentified_effects(closed, closed.successors(), x):
        arcs = members.dags.member().successors()
        dag = _networkx.write(list(range(closed.n)), arcs, no_attributes(), {})
    return members.source, dag, x, y


def _on_causal_paths(dag: Graph, x: int, y: int) -> set[int]:
    found: set[int] = nx.descendants(dag, x) & (nx.ancestors(dag, y) | {y})
    return found


@dispatchable()
def is_adjustment_set(
    G: Graph,
    cause: Node,
    effect: Node,
    nodes: Iterable[Node],
    *,
    backend: str | None = None,
) -> bool:
    """Return whether adjusting for `nodes` gives the total effect in every DAG of G.

    This holds for any distribution, linear or not. A DAG stands for itself.

    References
    ----------
    Perković, Textor, Kalisch and Maathuis, "Complete Graphical Characterization and
    Construction of Adjustment Sets in Markov Equivalence Classes of Ancestral Graphs",
    JMLR 18, 2018.

    Examples
    --------
    >>> D = nx_mec.parse_graph("z -> x -> y <- z")
    >>> [nx_mec.is_adjustment_set(D, "x", "y", nodes) for nodes in ([], ["z"])]
    [False, True]
    """
    source, dag, x, y = _any_member(G, cause, effect)
    adjusted = set(source.vertices(nodes))
    if dag is None or adjusted & {x, y}:
        return False
    causal = _on_causal_paths(dag, x, y)
    if any(adjusted.intersection(layer) for layer in nx.bfs_layers(dag, list(causal))):
        return False
    dag.remove_edges_from((x, v) for v in causal)
    return bool(nx.is_d_separator(dag, x, y, adjusted))


@dispatchable()
def adjustment_set(
    G: Graph, cause: Node, effect: Node, *, backend: str | None = None
) -> frozenset[Node] | None:
    """Return the best set to adjust for, or None if no set is valid in every DAG of G.

    It gives the least asymptotic variance in a linear model. Where there is no causal
    path the effect is 0, and this is the set that shields `effect` most closely.

    References
    ----------
    Henckel, Perković and Maathuis, "Graphical Criteria for Efficient Total Effect
    Estimation via Adjustment in Causal Linear Models", JRSS B 84, 2022.

    Examples
    --------
    >>> nx_mec.adjustment_set(nx_mec.parse_graph("w -> x -> y <- z"), "x", "y")
    frozenset({'z'})
    >>> nx_mec.adjustment_set(nx_mec.parse_graph("x -- y"), "x", "y") is None
    True
    """
    source, dag, x, y = _any_member(G, cause, effect)
    if dag is None or dag.has_edge(y, x):
        return None
    inner = _on_causal_paths(dag, x, y)
    if inner:
        chosen = {u for v in inner for u in dag.pred[v]} - inner
    else:
        # The Markov blanket of y among the ancestors of x and y.
        children = nx.ancestors(dag, x).intersection(dag[y])
        chosen = children.union(*(dag.pred[v] for v in (y, *children)))
    return source.label_set(chosen - {x, y})
