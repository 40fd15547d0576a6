"""The DAGs that extend any partially directed graph."""

from __future__ import annotations

from typing import overload

from .._classes._callbacks import Oracle, order_counting
from .._classes._stands_for import closure_of
from .._support._dispatch import dispatchable
from ..adapters._convert import read, write_like
from ..adapters._records import MEMBER, DiGraph, Graph, OwnGraph, ResultsIn
from ..core._base._errors import OFFER_MAX_STATES
from ..core._dag_sets._dag_set import DagSet
from ..core._orders._known_arcs import MAX_STATES
from ..core._pdag._extension import extension_order
from ..core._picking._class_size import class_size


@dispatchable()
def count_extensions_pdag(
    G: Graph,
    *,
    oracle: Oracle | None = None,
    max_states: int = MAX_STATES,
    backend: str | None = None,
) -> int:
    """Return the exact number of consistent extensions of a partially directed graph.

    Use it to count the DAGs that background knowledge leaves. A consistent extension
    directs every undirected edge without making a cycle or a new v-structure.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        Any partially directed graph. Two opposite arcs are an undirected edge.
    oracle : callable, optional
        Your own counter, from an ``nx.DiGraph`` to its number of topological orders. It
        is called once for each distinct connected group of known arcs inside a clique.
    max_states : int
        The most partial results that the built-in counter may keep. The default stays
        under 2 GB.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    int
        The exact number: 1 for a DAG, and 0 if there is no extension.

    Raises
    ------
    BudgetExceededError
        If a group of known arcs needs more than `max_states`.

    Notes
    -----
    The problem is #P-complete. This is Clique-Picking, polynomial but for the oracle.

    Examples
    --------
    >>> nx_mec.count_extensions_pdag(nx_mec.parse_graph("a -> b -- c -- a"))
    3
    >>> nx_mec.count_extensions_pdag(nx.cycle_graph(4))
    0
    """
    source = read(G)
    counting = order_counting(oracle, max_states, source.nodes)
    size = class_size(source.graph) if oracle is None else None
    if size is not None:
        return size
    # An oracle is promised every piece of known arcs, as the caller gave them.
    dags = DagSet.extending(source.graph, counting, simplify=oracle is None)
    with source.errors_with(OFFER_MAX_STATES):
        return 0 if dags is None else dags.counts.total


@overload
def consistent_extension(
    G: ResultsIn[OwnGraph], *, backend: str | None = None
) -> OwnGraph: ...
@overload
def consistent_extension(G: Graph, *, backend: str | None = None) -> DiGraph: ...
@dispatchable(returns_graph=True)
def consistent_extension(G: Graph, *, backend: str | None = None) -> Graph:
    """Return one DAG that directs the edges of G without a new v-structure.

    Use it where any DAG of the class will do, as for fitting parameters. For a random
    one, use `sample_dag`.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        Any partially directed graph. Two opposite arcs are an undirected edge.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    directed graph
        The DAG. It is an ``nx.DiGraph``, or an igraph graph or a `Matrix` if the input
        is one.

    Raises
    ------
    NotExtendableError
        If there is none. For a directed cycle it is a `CycleError` too.

    References
    ----------
    Dor and Tarsi, "A Simple Algorithm to Construct a Consistent Extension of a
    Partially Oriented Graph", 1992.

    Examples
    --------
    >>> list(nx_mec.consistent_extension(nx_mec.parse_graph("a -> b -- c")).edges)
    [('a', 'b'), ('b', 'c')]
    """
    source = read(G)
    with source.errors:
        return write_like(
            source, source.graph.oriented(extension_order(source.graph)), MEMBER
        )


@overload
def meek_closure(G: ResultsIn[OwnGraph], *, backend: str | None = None) -> OwnGraph: ...
@overload
def meek_closure(G: Graph, *, backend: str | None = None) -> DiGraph: ...
@dispatchable(returns_graph=True)
def meek_closure(G: Graph, *, backend: str | None = None) -> Graph:
    """Return G with every edge directed that all its extensions direct alike.

    This is the fixed point of Meek's four rules, the maximally oriented PDAG.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        Any partially directed graph. Two opposite arcs are an undirected edge.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    directed graph
        A new graph with the same extensions. It is an ``nx.DiGraph``, or an igraph
        graph or a `Matrix` if the input is one.

    Raises
    ------
    NotExtendableError
        If G has no consistent extension.

    Examples
    --------
    >>> list(nx_mec.meek_closure(nx_mec.parse_graph("a -> b -- c -- d")).edges)
    [('a', 'b'), ('b', 'c'), ('c', 'd')]
    """
    return closure_of(G)
