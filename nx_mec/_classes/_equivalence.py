"""Essential graphs and Markov equivalence."""

from __future__ import annotations

from .._support._dispatch import dispatchable
from ..adapters._labelled import LabelledGraph, read
from ..adapters._records import Graph
from ..core._base._errors import InvalidGraphError
from ..core._base._graph import PDAG, Ints
from ..core._pdag import _essential
from ..core._pdag._extension import extension_order
from ._targets import Targets, read_experiments


def dag_order(source: LabelledGraph) -> Ints:
    """A topological order of a graph that must be a DAG."""
    with source.errors:
        if source.graph.undirected.size:
            raise InvalidGraphError._about(
                source.graph.undirected.pairs()[0],
                "Expected a DAG, but the edge {0!r} -- {1!r} is undirected.",
            )
        return _essential.topological_order(source.graph.parents)


def _essential_of_dag(graph: PDAG, experiments: list[list[int]]) -> PDAG:
    order = _essential.topological_order(graph.parents)
    return _essential.essential_graph(graph, order, experiments)


@dispatchable(returns_graph=True)
def essential_graph(G: Graph) -> Graph:
    """Return the CPDAG of a DAG, or of the extensions of a partially directed graph.

    For a DAG this takes linear time.

    Parameters
    ----------
    G : graph

    Returns
    -------
    graph
        Directed, with both arcs for each edge that the class leaves undirected.

    Raises
    ------
    CycleError, NotExtendableError
        If G has a directed cycle, or no consistent extension.

    References
    ----------
    Chickering, "A Transformational Characterization of Equivalent Bayesian Network
    Structures", UAI 1995.

    Examples
    --------
    >>> list(nx_mec.essential_graph(nx.DiGraph([("a", "b")])).edges)
    [('a', 'b'), ('b', 'a')]
    """
    source = read(G)
    with source.errors:
        order = extension_order(source.graph)
    return source.write(_essential.essential_graph(source.graph, order, []))


@dispatchable("D", returns_graph=True)
def interventional_essential_graph(D: Graph, targets: Targets) -> Graph:
    """Return what observation and the given experiments reveal of a DAG.

    This takes linear time.

    Parameters
    ----------
    D : graph
        A DAG.
    targets : list
        The experiments, each a collection of nodes or one node.

    Returns
    -------
    graph
        The essential graph. Its attribute ``targets`` lists the experiments.

    Raises
    ------
    InvalidGraphError
        If D is not a DAG, or a target is not one of its nodes.

    Examples
    --------
    >>> D = nx.DiGraph([("a", "b"), ("b", "c")])
    >>> list(nx_mec.interventional_essential_graph(D, ["c"]).edges)
    [('a', 'b'), ('b', 'a'), ('b', 'c')]
    """
    source = read(D)
    experiments = read_experiments(source, targets)
    essential = _essential.essential_graph(source.graph, dag_order(source), experiments)
    return source.write(essential, [source.labels(e) for e in experiments])


@dispatchable()
def is_cpdag(G: Graph) -> bool:
    """Return whether G is the essential graph of a Markov equivalence class.

    This takes linear time.

    Raises
    ------
    InvalidGraphError
        If G has self-loops or parallel edges.

    Examples
    --------
    >>> nx_mec.is_cpdag(nx_mec.parse_graph("a -> b <- c"))
    True
    >>> nx_mec.is_cpdag(nx_mec.parse_graph("a -> b -> c"))
    False
    """
    graph = read(G).graph
    try:
        order = _essential.check_essential(graph).order
    except InvalidGraphError:
        return False
    return _essential.essential_graph(graph, order, []).difference(graph) is None


@dispatchable("D1", "D2")
def is_markov_equivalent(D1: Graph, D2: Graph, targets: Targets | None = None) -> bool:
    """Return whether no data, from these experiments either, tells two DAGs apart.

    DAGs on different nodes are not equivalent. This takes linear time.

    Raises
    ------
    InvalidGraphError
        If a graph is not a DAG, or a target is not a node of D1.

    Examples
    --------
    >>> D1, D2 = nx.DiGraph([("a", "b")]), nx.DiGraph([("b", "a")])
    >>> nx_mec.is_markov_equivalent(D1, D2)
    True
    >>> nx_mec.is_markov_equivalent(D1, D2, targets=["a"])
    False
    """
    first, second = read(D1), read(D2)
    dag_order(first)
    dag_order(second)
    experiments = [] if targets is None else read_experiments(first, targets)
    other = first.aligned(second)
    if other is None:
        return False
    essential = _essential_of_dag(first.graph, experiments)
    return essential.difference(_essential_of_dag(other, experiments)) is None
