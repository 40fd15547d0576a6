"""Essential graphs and Markov equivalence."""

from __future__ import annotations

from typing import overload

from .._support._dispatch import dispatchable
from ..adapters._convert import read, read_as_drawn, write_like
from ..adapters._labelled import LabelledGraph
from ..adapters._records import SOLVED, DiGraph, Graph, OwnGraph, ResultsIn
from ..core._base._arrays import Ints
from ..core._base._errors import InvalidGraphError
from ..core._base._graph import PDAG
from ..core._pdag import _essential
from ..core._pdag._extension import extension_order
from ._stands_for import Targets, members_of, read_experiments


def dag_order(source: LabelledGraph) -> Ints:
    """A topological order of a graph that must be a DAG."""
    with source.errors:
        order = extension_order(source.graph)
        if source.graph.undirected.size:
            raise InvalidGraphError._about(
                source.graph.undirected.pairs()[0],
                "Expected a DAG, but the edge {0!r} -- {1!r} is undirected. "
                "consistent_extension gives one of the graph's DAGs.",
            )
    return order


@overload
def essential_graph(
    G: ResultsIn[OwnGraph], *, backend: str | None = None
) -> OwnGraph: ...
@overload
def essential_graph(G: Graph, *, backend: str | None = None) -> DiGraph: ...
@dispatchable(returns_graph=True)
def essential_graph(G: Graph, *, backend: str | None = None) -> Graph:
    """Return the CPDAG of a DAG: what observational data can reveal of it.

    The CPDAG, or essential graph, directs the edges on which all Markov equivalent DAGs
    agree, and leaves the others undirected. For a DAG this takes linear time.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        A DAG, or a partially directed graph, whose extensions all share one CPDAG.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    directed graph
        The CPDAG, with two opposite arcs for each undirected edge. It is an
        ``nx.DiGraph``, or an igraph graph or a `Matrix` if the input is one.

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
    return write_like(source, _essential.essential_graph(source.graph, order, []), None)


@overload
def interventional_essential_graph(
    D: ResultsIn[OwnGraph], targets: Targets, *, backend: str | None = None
) -> OwnGraph: ...
@overload
def interventional_essential_graph(
    D: Graph, targets: Targets, *, backend: str | None = None
) -> DiGraph: ...
@dispatchable("D", returns_graph=True)
def interventional_essential_graph(
    D: Graph, targets: Targets, *, backend: str | None = None
) -> Graph:
    """Return what observation and the given experiments reveal of a DAG.

    An experiment shows the direction of each edge with just one end among the nodes
    that it sets, and other directions follow from those. This takes linear time.

    Parameters
    ----------
    D : NetworkX or other graph, Matrix, MEC or Extensions
        The true DAG.
    targets : list
        The experiments, each given as the node or the collection of nodes that it sets.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    directed graph
        The essential graph, with two opposite arcs for each undirected edge. Its
        attribute ``targets`` lists the experiments. It is an ``nx.DiGraph``, or an
        igraph graph or a `Matrix` if the input is one.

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
    return write_like(
        source, essential, SOLVED, [source.labels(e) for e in experiments]
    )


@dispatchable()
def is_cpdag(G: Graph, *, backend: str | None = None) -> bool:
    """Return whether G is the essential graph of a Markov equivalence class.

    This takes linear time. A graph with a bidirected edge is none.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        Any partially directed graph. Two opposite arcs are an undirected edge.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    bool
        True if G is the CPDAG of some DAG.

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
    source = read_as_drawn(G)
    graph = source.graph
    search = _essential.essential_search(graph)
    if source.bidirected or search is None:
        return False
    return _essential.essential_graph(graph, search.order, []).difference(graph) is None


@dispatchable("D1", "D2")
def is_markov_equivalent(
    D1: Graph, D2: Graph, targets: Targets | None = None, *, backend: str | None = None
) -> bool:
    """Return whether no data can tell two graphs apart.

    For DAGs and CPDAGs this takes linear time.

    Parameters
    ----------
    D1, D2 : NetworkX or other graph, Matrix, MEC or Extensions
        Each a DAG, a CPDAG or another partially directed graph.
    targets : list, optional
        The experiments, each given as the node or the collection of nodes that it sets.
        By default the data are only observations.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    bool
        True if the DAGs of both lie in one class. Graphs on different nodes are not
        equivalent.

    Raises
    ------
    InvalidGraphError
        If a graph has no extension, a target is not a node of D1, or an experiment
        would tell the DAGs of one graph apart.

    Examples
    --------
    >>> D1, D2 = nx.DiGraph([("a", "b")]), nx.DiGraph([("b", "a")])
    >>> nx_mec.is_markov_equivalent(D1, D2)
    True
    >>> nx_mec.is_markov_equivalent(D1, D2, targets=["a"])
    False
    """
    first, second = (
        members_of(D1, dag_is_itself=True),
        members_of(D2, dag_is_itself=True),
    )
    source = first.source
    experiments = [] if targets is None else read_experiments(source, targets)
    other = source.aligned(second.source.with_graph(second.dags.closed, None))
    if other is None:
        return False
    with source.errors:
        essential = _class_around(first.dags.closed, experiments)
        return essential.difference(_class_around(other, experiments)) is None


def _class_around(graph: PDAG, experiments: list[list[int]]) -> PDAG:
    """The essential graph that all extensions of a maximally oriented graph share."""
    group = _essential.target_groups(graph.n, experiments)
    cut = graph.undirected.select(graph.undirected.inside(group), 0)
    if cut.size:
        raise InvalidGraphError._about(
            cut.pairs()[0],
            "The targets would direct {0!r} -- {1!r}, so the DAGs of that graph are "
            "not equivalent to each other. Pass one of them, or leave out targets.",
        )
    return _essential.essential_graph(graph, extension_order(graph), experiments)
