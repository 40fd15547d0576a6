"""A set of DAGs, or a distribution over them, as a notebook shows it."""

from __future__ import annotations

import html
import io
import warnings
from contextlib import suppress

from .._support._extras import require
from .._support._messages import counted, html_table
from ..adapters._convert import read
from ..adapters._records import Graph
from ._content import chances_of, occurrences, picture_of, unequal_dags
from ._graphviz import QUICK_EDGES
from ._picture import Picture, percent
from ._rendering import render

_MOST_NODES = 40
_NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])


def html_of(G: Graph) -> str:
    """The picture of `draw` if it is small and matplotlib is there, else a table."""
    caption = repr(G)[1:-1]
    mixture = unequal_dags(G)
    source = read(G) if mixture is None else mixture.source
    graph, nodes = source.graph, source.nodes
    pairs = [] if mixture is None else occurrences(chances_of(mixture))
    if mixture is not None and mixture.sole is None:
        common = sum(pair.frequency > 0.5 + 1e-12 for pair in pairs)
        caption += f": {counted(len(pairs), 'edge')} in all, {common:,} in most graphs"
    else:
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
    headings = ["from", "to", "occurs", "then points this way"]
    return html_table(caption, headings, rows, len(pairs))


def _svg(picture: Picture) -> str:
    """On a figure that pyplot does not know, so that no notebook shows it twice."""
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
