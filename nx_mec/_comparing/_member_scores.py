"""The best member under a score, and the mean score."""

from __future__ import annotations

import math
from typing import overload

from .._classes._callbacks import NodeScore, asked_once, on_vertices
from .._classes._stands_for import members_of, mixture_of
from .._support._dispatch import dispatchable
from ..adapters._records import DiGraph, Graph, OwnGraph, ResultsIn
from ..core._base._arrays import as_ints
from ..core._base._validation import natural
from ..core._outcomes._budget import MAX_OUTCOMES


@overload
def best_dag(
    G: ResultsIn[OwnGraph],
    score: NodeScore,
    *,
    max_states: int = MAX_OUTCOMES,
    backend: str | None = None,
) -> OwnGraph: ...
@overload
def best_dag(
    G: Graph,
    score: NodeScore,
    *,
    max_states: int = MAX_OUTCOMES,
    backend: str | None = None,
) -> DiGraph: ...
@dispatchable(returns_graph=True)
def best_dag(
    G: Graph,
    score: NodeScore,
    *,
    max_states: int = MAX_OUTCOMES,
    backend: str | None = None,
) -> Graph:
    """Return the DAG of G with the highest sum of ``score(node, parents)``.

    Use it to choose within a class by a score that tells its DAGs apart, such as one
    from experiments. The work is exponential only in the largest clique of undirected
    edges.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        A CPDAG or other partially directed graph, which stands for the DAGs that extend
        it. A DAG stands for itself.
    score : callable
        From a node and a `frozenset` of parents to a number, such as the result of
        `likelihood_score`. It is called once for each set of parents that the node has
        in some DAG.
    max_states : int
        The most parent sets to score in one undirected component, beyond a few dozen
        for each node.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    directed graph
        A DAG with the highest score. It is an ``nx.DiGraph``, or an igraph graph or a
        `Matrix` if the input is one.

    Raises
    ------
    BudgetExceededError
        If a component needs more than `max_states`. The score has not been called then.

    Examples
    --------
    >>> G = nx_mec.parse_graph("a -- b -- c")
    >>> list(nx_mec.best_dag(G, lambda node, parents: "c" in parents).edges)
    [('b', 'a'), ('c', 'b')]
    """
    members = members_of(G, dag_is_itself=True)
    local = on_vertices(score, members.source)
    with members.source.errors:
        parts = members.scores(local, natural(max_states, "max_states"))
        order = [v for part in parts for v in part.best()[0]]
    return members.write(as_ints(order))


@dispatchable()
def mean_score(
    G: Graph,
    score: NodeScore,
    *,
    max_states: int = MAX_OUTCOMES,
    backend: str | None = None,
) -> float:
    """Return the mean, over the DAGs of G, of the sum of ``score(node, parents)``.

    This gives the exact expectation of anything that adds up over the nodes, without
    listing the DAGs. The work is exponential only in the largest clique of undirected
    edges.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC, Extensions, Ensemble or Posterior
        A CPDAG or other partially directed graph, which stands for the DAGs that extend
        it. A DAG stands for itself.
    score : callable
        From a node and a `frozenset` of parents to a number, such as the result of
        `likelihood_score`. It is called once for each set of parents that the node has
        in some DAG.
    max_states : int
        The most parent sets to score in one undirected component, beyond a few dozen
        for each node.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    float
        The mean, by the weights of an `Ensemble` or a `Posterior` if G is one.

    Raises
    ------
    BudgetExceededError
        If a component needs more than `max_states`.

    Examples
    --------
    >>> nx_mec.mean_score(nx.path_graph(4), lambda node, parents: node * (not parents))
    1.5
    """
    mixture = mixture_of(G, dag_is_itself=True)
    local = on_vertices(score, mixture.source)
    if len(mixture) > 1:
        local = asked_once(local)
    max_states = natural(max_states, "max_states")
    with mixture.source.errors:
        return math.fsum(
            weight * part.mean()
            for weight, members in mixture.distinct()
            for part in members.scores(local, max_states)
        )
