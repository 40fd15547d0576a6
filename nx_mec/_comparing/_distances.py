"""How far a graph is from another."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import chain

from .._classes._equivalence import dag_order
from .._classes._prepared import members_of
from .._support._dispatch import dispatchable
from .._support._html import html_table
from ..adapters._labelled import LabelledGraph, read, read_as_drawn
from ..adapters._records import Graph
from ..core._base._errors import InvalidGraphError, listed
from ..core._base._graph import PDAG
from ..core._base._validation import natural
from ..core._decomposable import scores_by_part
from ..core._outcomes._budget import MAX_OUTCOMES
from ..core._pdag._misjudged import Misjudged


@dataclass(frozen=True)
class SIDResult:
    """The structural intervention distance over a set of DAGs.

    Attributes
    ----------
    low, high : int
        That of the best member, and of the worst.
    mean : float
        The mean over all members.
    """

    __module__ = "nx_mec"

    low: int
    mean: float
    high: int

    def _repr_html_(self) -> str:
        row = self.low, f"{self.mean:.6g}", self.high
        return html_table(
            "Structural intervention distance", ["low", "mean", "high"], [row], 1
        )


def _matched(
    first: LabelledGraph, second: LabelledGraph, names: tuple[str, str]
) -> PDAG:
    """The second graph on the vertices of the first."""
    graph = first.aligned(second)
    if graph is None:
        sides = zip(names, (first, second), (second, first), strict=True)
        extra = {
            name: [x for x in one.nodes if x not in other] for name, one, other in sides
        }
        parts = [
            f"only {name} has {listed(nodes)}" for name, nodes in extra.items() if nodes
        ]
        raise InvalidGraphError(
            f"The graphs must have the same nodes, but {' and '.join(parts)}.",
            [*chain.from_iterable(extra.values())],
        )
    return graph


@dispatchable("G1", "G2")
def shd(G1: Graph, G2: Graph, *, backend: str | None = None) -> int:
    """Return the structural Hamming distance: the pairs of nodes whose edge differs.

    A missing, extra, reversed or undirected edge counts once. The graphs are compared
    as they are, valid or not, so pass `essential_graph` of a true DAG to judge a CPDAG.

    Raises
    ------
    InvalidGraphError
        If the graphs have different nodes.

    Examples
    --------
    >>> nx_mec.shd(nx_mec.parse_graph("a -> b -> c"), nx_mec.parse_graph("c -- b <- a"))
    1
    """
    first, second = map(read_as_drawn, (G1, G2))
    arcs = first.graph.successors().pairs()
    other = _matched(first, second, ("G1", "G2")).successors().pairs()
    differing = {first.label_set(arc) for arc in set(arcs) ^ set(other)}
    clashes = {first.label_set(edge) for edge in first.bidirected}
    clashes ^= {second.label_set(edge) for edge in second.bidirected}
    return len(differing | clashes)


@dispatchable("truth", "G")
def sid(
    truth: Graph,
    G: Graph,
    *,
    max_states: int = MAX_OUTCOMES,
    backend: str | None = None,
) -> SIDResult:
    """Return the exact structural intervention distance from the truth to G's DAGs.

    For one DAG, that is the number of ordered pairs whose effect comes out wrong when
    one adjusts for the parents that it gives the cause.

    Parameters
    ----------
    truth : graph
        A DAG.
    G : graph, MEC or Extensions
        A DAG stands for itself.
    max_states : int
        As for `best_dag`.

    Raises
    ------
    InvalidGraphError
        If `truth` is no DAG, or the graphs have different nodes.

    References
    ----------
    Peters and Bühlmann, "Structural Intervention Distance for Evaluating Causal
    Graphs", Neural Computation 27, 2015.

    Examples
    --------
    >>> nx_mec.sid(nx_mec.parse_graph("a -> b"), nx_mec.parse_graph("a -- b"))
    SIDResult(low=0, mean=1.0, high=2)
    """
    true = read(truth)
    dag_order(true)
    members = members_of(G, dag_is_itself=True)
    mistakes = Misjudged(_matched(members.source, true, ("G", "truth")).parents)
    parts = scores_by_part(
        members.dags, mistakes.count, natural(max_states, "max_states")
    )
    with members.source.errors:
        found = [(part.best(-1)[1], part.mean(), part.best()[1]) for part in parts]
    lows, means, highs = zip(*found, strict=True)
    low, high = sum(lows), sum(highs)
    return SIDResult(low, float(min(max(math.fsum(means), low), high)), high)
