"""The best member under a score, and the mean score."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Iterator
from typing import Any, overload

from .._classes._members import Members
from .._classes._prepared import members_of
from .._classes._types import Giving, Same
from .._support._dispatch import dispatchable
from ..adapters._records import DiGraph, Graph
from ..core._base._arrays import as_ints
from ..core._base._errors import callers_code
from ..core._base._validation import natural
from ..core._decomposable import PartScores, scores_by_part
from ..core._outcomes._budget import MAX_OUTCOMES

NodeScore = Callable[[Any, frozenset[Any]], float]


def _parts(members: Members, score: NodeScore, max_states: int) -> Iterator[PartScores]:
    if not callable(score):
        raise TypeError(
            f"score must be a function of a node and its parents, not {score!r}."
        )
    source = members.source

    def on_vertices(v: int, parents: list[int]) -> Any:
        node, named = source.nodes[v], source.label_set(parents)
        with callers_code:
            value: Any = score(node, named)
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

    return scores_by_part(members.dags, on_vertices, natural(max_states, "max_states"))


@overload
def best_dag(
    G: Giving[Same],
    score: NodeScore,
    *,
    max_states: int = MAX_OUTCOMES,
    backend: str | None = None,
) -> Same: ...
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
    """Return the DAG of a set with the highest sum of ``score(node, parents)``.

    The work is exponential only in the largest clique of undirected edges.

    Parameters
    ----------
    G : graph, MEC or Extensions
        A DAG stands for itself.
    score : callable
        From a node and a `frozenset` of parents to a number. It is called once for each
        set of parents that the node has in some DAG.
    max_states : int
        The most parent sets in one undirected component.

    Raises
    ------
    BudgetExceededError
        If there are more. The score has not been called then.

    Examples
    --------
    >>> G = nx_mec.parse_graph("a -- b -- c")
    >>> list(nx_mec.best_dag(G, lambda node, parents: "c" in parents).edges)
    [('b', 'a'), ('c', 'b')]
    """
    members = members_of(G, dag_is_itself=True)
    with members.source.errors:
        order = [
            v for part in _parts(members, score, max_states) for v in part.best()[0]
        ]
    return members.write(as_ints(order))


@dispatchable()
def mean_score(
    G: Graph,
    score: NodeScore,
    *,
    max_states: int = MAX_OUTCOMES,
    backend: str | None = None,
) -> float:
    """Return the mean, over the DAGs of a set, of the sum of ``score(node, parents)``.

    The arguments and errors are as for `best_dag`.

    Examples
    --------
    >>> nx_mec.mean_score(nx.path_graph(4), lambda node, parents: node * (not parents))
    1.5
    """
    members = members_of(G, dag_is_itself=True)
    with members.source.errors:
        return math.fsum(part.mean() for part in _parts(members, score, max_states))
