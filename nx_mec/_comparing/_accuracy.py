"""How many of a graph's edges and arrowheads are right."""

from __future__ import annotations

import math
from collections.abc import Set
from dataclasses import astuple, dataclass

from .._support._dispatch import dispatchable
from .._support._messages import html_table
from ..adapters._convert import read_as_drawn
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Graph, Node

_HEADINGS = "precision", "recall", "f1"


@dataclass(frozen=True, repr=False)
class Accuracy:
    """The precision and recall of one kind of feature, and their harmonic mean."""

    __module__ = "nx_mec"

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
    """The accuracy of a graph's adjacencies, and that of its arrowheads."""

    __module__ = "nx_mec"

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
    """Each as the node that it points at, and the other end of its edge."""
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
    result
        Its ``.adjacency`` and ``.arrowhead`` each have three numbers. ``.precision`` is
        the share of those in G that are right, or NaN if G has none. ``.recall`` is the
        share of those in the truth that G has, or NaN if the truth has none. ``.f1`` is
        their harmonic mean: 0 if nothing is right, or NaN if neither graph has any.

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
    true.require_same_nodes(found, ("truth", "G"))
    return PrecisionRecall(
        _accuracy(_adjacencies(true), _adjacencies(found)),
        _accuracy(_arrowheads(true), _arrowheads(found)),
    )
