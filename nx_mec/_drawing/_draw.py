"""A picture of a graph or a distribution over DAGs, by `draw` or in a notebook."""

from __future__ import annotations

import html
import io
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from .._support._extras import require
from .._support._messages import counted, html_table
from ..adapters._convert import read
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Graph, Node
from ._content import (
    FREQUENT,
    chances_of,
    occurrences,
    picture_of,
    unequal_dags,
)
from ._graphviz import QUICK_EDGES
from ._picture import Picture, percent
from ._rendering import render


def draw(
    G: Graph,
    *,
    pos: Mapping[Node, Any] | Sequence[Any] | None = None,
    ax: Any = None,
    probabilities: bool | Mapping[tuple[Node, Node], Any] = False,
    undecided: bool = False,
    threshold: float = FREQUENT,
    around: Iterable[Node] | None = None,
) -> Any:
    """Draw arcs as arrows and undirected edges as lines, tinted by component.

    For an `Ensemble`, or a `Posterior` of one, the width and label of an edge give its
    probability. A dark arrow is an arc with a probability of 90% or more, a light arrow
    only leans that way, and the direction of an orange line is open.

    A `Posterior` of one graph takes the arcs of that graph for granted, so they are
    grey. The edges that it settles are green arrows, and the others show their
    probabilities.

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
        Show only the nodes that have an undirected edge, and the edges among them. With
        many graphs, that is any edge that is drawn, but not as a dark arrow.
    threshold : float
        With many graphs, leave out the edges whose probability, both ways together, is
        below this. From 0 to 1. One graph has all of its edges for certain.
    around : list of nodes, optional
        Show only these nodes, in bold frames, their neighbours by the edges that pass
        `threshold`, and the edges among them all. With `undecided`, only those
        neighbours stay that have an undirected edge in that picture.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on. ``ax.figure.savefig(path)`` saves the picture.

    Examples
    --------
    >>> ax = nx_mec.draw(nx_mec.parse_graph("a -- b -- c"), probabilities=True)
    >>> ax.figure.savefig("chain.png")
    """
    source, picture = picture_of(G, probabilities, undecided, threshold, around)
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


_MOST_NODES = 40
_NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])


def html_of(G: Graph) -> str:
    """The picture of `draw` if it is small and matplotlib is there, else a table."""
    caption = repr(G)[1:-1]
    mixture = unequal_dags(G)
    source = read(G) if mixture is None else mixture.source
    graph, nodes = source.graph, source.nodes
    pairs = [] if mixture is None else occurrences(chances_of(mixture))
    weighed = mixture is not None and mixture.is_posterior
    if mixture is not None and mixture.sole is None:
        common = sum(pair.frequency > 0.5 + 1e-12 for pair in pairs)
        where = "more likely than not" if weighed else "in most graphs"
        caption += f": {counted(len(pairs), 'edge')} in all, {common:,} {where}"
    elif mixture is not None:
        graph = mixture.graphs[0].dags.closed
        pairs = [pair for pair in pairs if graph.undirected.contains(*pair.edge)]

    if len(nodes) <= _MOST_NODES:
        picture = picture_of(G)[1]
        if len(picture.pens) <= QUICK_EDGES:
            with suppress(ImportError):
                return f"<p>{html.escape(caption)}</p>{_svg(picture)}"
    if mixture is None:
        edges = ((nodes[u], nodes[v]) for u, v in graph.undirected.pairs() if u < v)
        total = graph.undirected.size // 2
        return html_table(caption, ["undirected", "edge"], edges, total)
    # The most frequent first, and among those the most doubtful.
    pairs.sort(key=lambda pair: (-pair.frequency, pair.sureness))
    rows = (
        (nodes[u], nodes[v], percent(frequency), percent(sureness))
        for (u, v), frequency, sureness in pairs
    )
    headings = [
        "from",
        "to",
        "is there" if weighed else "occurs",
        "then points this way",
    ]
    return html_table(caption, headings, rows, len(pairs))


def _svg(picture: Picture) -> str:
    """The picture as SVG. It avoids pyplot, so no notebook shows it twice."""
    matplotlib = require("matplotlib", "draw")
    new_figure = require("matplotlib.figure", "draw").Figure
    file = io.StringIO()
    # Text stays text, so the browser finds the letters that matplotlib's font lacks.
    with matplotlib.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = render(picture, None, None, new_figure).figure
        figure.savefig(file, format="svg", metadata=_NO_METADATA)
    style = "max-width:100%;max-height:50em;height:auto"
    return f'<svg style="{style}"{file.getvalue().partition("<svg")[2]}'
