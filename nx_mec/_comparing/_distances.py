"""How far a graph is from another."""

from __future__ import annotations

import math
from dataclasses import dataclass

from .._classes._equivalence import dag_order
from .._classes._meaning import mixture_of
from .._support._dispatch import dispatchable
from .._support._messages import html_table
from ..adapters._convert import read, read_as_drawn
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Graph
from ..core._base._graph import PDAG
from ..core._base._validation import natural
from ..core._outcomes._budget import MAX_OUTCOMES
from ..core._pdag._wrong_effects import WrongEffectCounter


@dataclass(frozen=True)
class SIDResult:
    """The structural intervention distance over a set of DAGs.

    Attributes
    ----------
    low, high : int
        The distance of the best DAG, and of the worst.
    mean : float
        The mean over all the DAGs.

    Examples
    --------
    >>> result = nx_mec.sid(nx_mec.parse_graph("a -> b"), nx_mec.parse_graph("a -- b"))
    >>> result.low, result.mean, result.high
    (0, 1.0, 2)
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
    first.require_same_nodes(second, names)
    graph = first.aligned(second)
    assert graph is not None
    return graph


@dispatchable("G1", "G2")
def shd(G1: Graph, G2: Graph, *, backend: str | None = None) -> int:
    """Return the structural Hamming distance: the pairs of nodes whose edge differs.

    A missing, extra, reversed or undirected edge counts once. The graphs are compared
    as they are, valid or not, so pass `essential_graph` of a true DAG to judge a CPDAG.

    Parameters
    ----------
    G1, G2 : NetworkX or other graph, Matrix, MEC or Extensions
        The graphs to compare. Nodes are matched by label.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    int
        The number of such pairs.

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
    truth : NetworkX or other graph, Matrix, MEC or Extensions
        The true DAG.
    G : NetworkX or other graph, Matrix, MEC, Extensions, Ensemble or Posterior
        A CPDAG or other partially directed graph, which stands for the DAGs that extend
        it. A DAG stands for itself.
    max_states : int
        The most parent sets to score in one undirected component, beyond a few dozen
        for each node.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    SIDResult
        The ``low``, ``mean`` and ``high`` of the distance over the DAGs of G. The mean
        follows the weights of an `Ensemble` or a `Posterior`.

    Raises
    ------
    InvalidGraphError
        If `truth` is no DAG, no DAG extends G, or the graphs have different nodes.
    BudgetExceededError
        If a component needs more than `max_states`.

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
    mixture = mixture_of(G, dag_is_itself=True)
    mistakes = WrongEffectCounter(
        _matched(mixture.source, true, ("G", "truth")).parents
    )
    max_states = natural(max_states, "max_states")
    lows, means, highs = [], [], []
    with mixture.source.errors:
        for weight, members, _ in mixture:
            parts = members.scores(mistakes.count, max_states)
            found = [(part.best(-1)[1], part.mean(), part.best()[1]) for part in parts]
            lows.append(sum(low for low, _, _ in found))
            means += [weight * mean for _, mean, _ in found]
            highs.append(sum(high for _, _, high in found))
    low, high = min(lows), max(highs)
    return SIDResult(low, float(min(max(math.fsum(means), low), high)), high)
