"""Topological orders: the hard problem inside background knowledge."""

from __future__ import annotations

from typing import overload

from .._classes._callbacks import order_counting
from .._classes._equivalence import dag_order
from .._support._dispatch import dispatchable
from ..adapters._convert import read, write_like
from ..adapters._records import SOLVED, DiGraph, Graph, OwnGraph, ResultsIn
from ..core._base._errors import OFFER_MAX_STATES
from ..core._base._graph import PDAG, edgeless, from_rows
from ..core._orders._known_arcs import MAX_STATES, KnownArcs


@dispatchable("D")
def count_topological_orders(
    D: Graph, *, max_states: int = MAX_STATES, backend: str | None = None
) -> int:
    """Return the exact number of topological orders of a DAG.

    The problem is #P-complete. Trees, and graphs built from small pieces in series or
    in parallel, take polynomial time at any size. The rest is dynamic programming over
    the sets of nodes that can start an order.

    Parameters
    ----------
    D : NetworkX or other graph, Matrix, MEC or Extensions
        A DAG.
    max_states : int
        The most such sets to keep. The default stays under 2 GB.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    int
        The number of orders of the nodes in which every arc points forward.

    Raises
    ------
    InvalidGraphError
        If D is not a DAG.
    BudgetExceededError
        If the count needs more than `max_states`.

    Examples
    --------
    >>> nx_mec.count_topological_orders(nx_mec.parse_graph("a -> b; c -> d"))
    6
    """
    source = read(D)
    dag_order(source)
    knowledge = KnownArcs(source.graph.parents, order_counting(None, max_states, []))
    with source.errors_with(OFFER_MAX_STATES):
        return int(knowledge.orders(list(range(source.graph.n)), []))


@overload
def topological_orders_to_pdag(
    D: ResultsIn[OwnGraph], *, backend: str | None = None
) -> OwnGraph: ...
@overload
def topological_orders_to_pdag(D: Graph, *, backend: str | None = None) -> DiGraph: ...
@dispatchable("D", returns_graph=True)
def topological_orders_to_pdag(D: Graph, *, backend: str | None = None) -> Graph:
    """Return a PDAG with one consistent extension for each topological order of D.

    It is D with an undirected edge between all nodes that were not adjacent: the
    reduction that proves counting extensions #P-hard.

    Parameters
    ----------
    D : NetworkX or other graph, Matrix, MEC or Extensions
        A DAG.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    directed graph
        A graph in which all nodes are adjacent. It is an ``nx.DiGraph``, or an igraph
        graph or a `Matrix` if the input is one.

    Raises
    ------
    InvalidGraphError
        If D is not a DAG.

    Examples
    --------
    >>> G = nx_mec.topological_orders_to_pdag(nx_mec.parse_graph("a -> b; c -> d"))
    >>> nx_mec.count_extensions_pdag(G)
    6
    """
    source = read(D)
    dag_order(source)
    n = source.graph.n
    complete = from_rows([[w for w in range(n) if w != v] for v in range(n)])
    return write_like(
        source, PDAG(complete, edgeless(n)).directed(source.graph.parents), SOLVED
    )
