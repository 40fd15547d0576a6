"""How far a graph is from another, and how many of its edges are right."""

from __future__ import annotations

import math
from collections.abc import Set
from dataclasses import astuple, dataclass

from .._classes._equivalence import dag_order
from .._classes._stands_for import mixture_of
from .._support._dispatch import dispatchable
from .._support._messages import html_table
from ..adapters._convert import read, read_as_drawn
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Graph, Node
from ..core._base._graph import PDAG
from ..core._base._public_module import PublicModule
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

    __module__ = PublicModule(__name__)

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
        first.require_same_nodes(second, names)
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
        for weight, members in mixture.distinct():
            parts = members.scores(mistakes.count, max_states)
            found = [(part.best(-1)[1], part.mean(), part.best()[1]) for part in parts]
            lows.append(sum(low for low, _, _ in found))
            means += [weight * mean for _, mean, _ in found]
            highs.append(sum(high for _, _, high in found))
    low, high = min(lows), max(highs)
    return SIDResult(low, float(min(max(math.fsum(means), low), high)), high)


_HEADINGS = "precision", "recall", "f1"


@dataclass(frozen=True, repr=False)
class Accuracy:
    """How well a learned graph has one kind of feature, such as adjacencies.

    Attributes
    ----------
    precision : float
        The share of the learned features that are true, or NaN if there are none.
    recall : float
        The share of the true features that were learned, or NaN if there are none.
    f1 : float
        Their harmonic mean: 0 if nothing is right, or NaN if neither graph has any.

    Examples
    --------
    >>> truth, found = map(nx_mec.parse_graph, ["a -> b -> c", "a -- b; c"])
    >>> nx_mec.precision_recall(truth, found).adjacency
    Accuracy(precision=1.0, recall=0.5, f1=0.6667)
    """

    __module__ = PublicModule(__name__)

    precision: float
    recall: float
    f1: float

    def _cells(self) -> list[str]:
        return [str(round(share, 4)) for share in astuple(self)]

    def __repr__(self) -> str:
        return "Accuracy(precision={}, recall={}, f1={})".format(*self._cells())

    def _repr_html_(self) -> str:
        return html_table("Precision and recall", _HEADINGS, [self._cells()], 1)


@dataclass(frozen=True)
class PrecisionRecall:
    """What `precision_recall` found.

    Attributes
    ----------
    adjacency : Accuracy
        That of the pairs of nodes that are joined, whichever way.
    arrowhead : Accuracy
        That of the heads of the edges.

    Examples
    --------
    >>> truth, found = map(nx_mec.parse_graph, ["a -> b", "a <- b"])
    >>> result = nx_mec.precision_recall(truth, found)
    >>> result.adjacency.f1, result.arrowhead.f1
    (1.0, 0.0)
    """

    __module__ = PublicModule(__name__)

    adjacency: Accuracy
    arrowhead: Accuracy

    def _repr_html_(self) -> str:
        rows = [[kind, *accuracy._cells()] for kind, accuracy in vars(self).items()]
        return html_table("Precision and recall", ["", *_HEADINGS], rows, len(rows))


def _share(part: int, whole: int) -> float:
    return part / whole if whole else math.nan


def _accuracy(true: Set[object], found: Set[object]) -> Accuracy:
    right = len(true & found)
    return Accuracy(
        _share(right, len(found)),
        _share(right, len(true)),
        _share(2 * right, len(found) + len(true)),
    )


def _adjacencies(source: LabelledGraph) -> set[frozenset[Node]]:
    return {source.label_set(arc) for arc in source.graph.successors().pairs()}


def _arrowheads(source: LabelledGraph) -> set[tuple[Node, Node]]:
    """Each arrowhead, as the node that it points at and the edge's other end."""
    both = source.bidirected
    heads = [*source.graph.parents.pairs(), *both, *((v, u) for u, v in both)]
    nodes = source.nodes
    return {(nodes[v], nodes[u]) for v, u in heads}


@dispatchable("truth", "G")
def precision_recall(
    truth: Graph, G: Graph, *, backend: str | None = None
) -> PrecisionRecall:
    """Return the precision and recall of G's adjacencies, and of its arrowheads.

    The graphs are compared as they are drawn, valid or not, so pass `essential_graph`
    of a true DAG to judge a CPDAG. An undirected edge has no arrowhead, and a
    bidirected one has two. An arrowhead is right if the truth has the same edge with a
    head at the same end.

    Parameters
    ----------
    truth : NetworkX or other graph, Matrix, MEC or Extensions
        The graph to compare with.
    G : NetworkX or other graph, Matrix, MEC or Extensions
        The graph to judge. Nodes are matched by label.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    PrecisionRecall
        Its ``.adjacency`` and ``.arrowhead`` are each an `Accuracy`, with a
        ``.precision``, a ``.recall`` and their harmonic mean ``.f1``.

    Raises
    ------
    InvalidGraphError
        If the graphs have different nodes.

    Examples
    --------
    >>> truth = nx_mec.parse_graph("a -> b <- c")
    >>> result = nx_mec.precision_recall(truth, nx_mec.parse_graph("a -> b -- c -- a"))
    >>> result.adjacency
    Accuracy(precision=0.6667, recall=1.0, f1=0.8)
    >>> result.arrowhead.recall
    0.5
    """
    true, found = read_as_drawn(truth), read_as_drawn(G)
    true.warn_of_pairing(found)
    true.require_same_nodes(found, ("truth", "G"))
    return PrecisionRecall(
        _accuracy(_adjacencies(true), _adjacencies(found)),
        _accuracy(_arrowheads(true), _arrowheads(found)),
    )
