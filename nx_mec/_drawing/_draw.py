"""`draw`: a picture of a graph, or of a distribution over DAGs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._support._extras import require
from .._support._messages import counted
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Graph, Node
from ._content import picture_of
from ._rendering import render


def draw(
    G: Graph,
    *,
    pos: Mapping[Node, Any] | Sequence[Any] | None = None,
    ax: Any = None,
    probabilities: bool | Mapping[tuple[Node, Node], Any] = False,
    undecided: bool = False,
) -> Any:
    """Draw arcs as arrows and undirected edges as lines, tinted by component.

    For a `Posterior`, the edges that its evidence has settled are green arrows, and the
    others show their probabilities.

    For an `Ensemble`, draw the edges that occur in at least 25% of its graphs. The
    width and label of an edge say how often it occurs, and its colour and head how
    sure its direction is.

    This needs the extra ``draw``. Graphviz routes the edges around the nodes. The
    edges are straight without pygraphviz, with `pos`, beyond 1,500 nodes and edges, or
    if Graphviz takes over 20 seconds.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC, Extensions, Ensemble or Posterior
        What to draw.
    pos : dict or igraph.Layout, optional
        The (x, y) of each node. A layout or a list goes by node order.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure that fits the graph.
    probabilities : bool or dict
        Mark each undirected edge, or each edge of an ensemble, with its likelier
        direction and that direction's share of the DAGs. For one graph, a dictionary
        gives your own probability for each arc; unless those of an edge add up to 1,
        both are shown.
    undecided : bool
        Show only the nodes that have an undirected edge, and the edges among them. In
        an ensemble, that is an edge whose direction is less than 90% sure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on. ``ax.figure.savefig(path)`` saves the picture.

    Examples
    --------
    >>> ax = nx_mec.draw(nx_mec.parse_graph("a -- b -- c"), probabilities=True)
    >>> ax.figure.savefig("chain.png")
    """
    source, picture = picture_of(G, probabilities, undecided)
    points = None if pos is None else _positions(source, picture.nodes, pos)
    return render(picture, points, ax, require("matplotlib.pyplot", "draw").figure)


def _positions(source: LabelledGraph, shown: list[Node], pos: Any) -> Any:
    if not hasattr(pos, "keys"):
        if len(pos) != len(source.nodes):
            raise ValueError(
                f"pos has {counted(len(pos), 'position')} for "
                f"{counted(len(source.nodes), 'node')}."
            )
        pos = dict(zip(source.nodes, pos, strict=True))
    for node in shown:
        if node not in pos:
            raise ValueError(f"pos has no position for node {node!r}.")
    return np.array([pos[node] for node in shown], dtype=float).reshape(len(shown), 2)
