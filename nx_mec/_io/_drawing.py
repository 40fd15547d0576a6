"""A picture of a partially directed graph."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np

from .._classes._prepared import members_of
from .._support._extras import require
from ..adapters._labelled import read
from ..adapters._records import Graph, Node
from ..core._base._graph import PDAG

_TINTS = ("#cfe3f7", "#fde2c4", "#d3eccf", "#e7d9f2", "#f9d4d8", "#f3efc0", "#cdeceb")
_INK = "#30343b"
_INCHES_PER_EDGE = 1.25


def _layout(graph: PDAG) -> dict[int, Any]:
    """Lay out each connected part with edges about 1 long, and set them in rows."""
    require("scipy", "draw")
    edges = graph.skeleton()
    skeleton = nx.empty_graph(graph.n)
    skeleton.add_edges_from(edges.pairs())
    position: dict[int, Any] = {}
    row_width = 1.6 * math.sqrt(graph.n)
    x = y = row_height = 0.0
    for part in sorted(edges.components(singles=True), key=len, reverse=True):
        piece = skeleton.subgraph(part)
        at = (
            nx.kamada_kawai_layout(piece) if len(part) > 1 else {min(part): np.zeros(2)}
        )
        lengths = [np.linalg.norm(at[u] - at[v]) for u, v in piece.edges]
        points = np.array(list(at.values())) / (np.median(lengths) if lengths else 1)
        # Turn the long side of the part to lie flat.
        points = points @ np.linalg.svd(points - points.mean(axis=0))[2].T
        points -= points.min(axis=0)
        width, height = points.max(axis=0) + 0.8
        if x and x + width > row_width:
            x, y, row_height = 0.0, y - row_height, 0.0
        position.update(zip(at, points * (1, -1) + (x, y), strict=True))
        x, row_height = x + width, max(row_height, height)
    return position


def _percent(share: float) -> str:
    text = f"{share:.0%}"
    return ">99%" if text == "100%" and share < 1 else text


def draw(
    G: Graph,
    *,
    pos: Mapping[Node, Any] | None = None,
    ax: Any = None,
    probabilities: bool | Mapping[tuple[Node, Node], Any] = False,
) -> Any:
    """Draw arcs as arrows and undirected edges as lines, tinted by component.

    This needs the extra ``draw``.

    Parameters
    ----------
    G : graph, MEC or Extensions
    pos : dict, optional
        The (x, y) of each node.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.
    probabilities : bool or dict
        Mark each undirected edge with its likelier direction and that direction's
        share: of the extensions of G if true, or as `edge_probabilities` gave them.

    Returns
    -------
    matplotlib.axes.Axes
    """
    source = read(G)
    graph = source.graph
    if pos is None:
        at = _layout(graph)
    else:
        for node in source.nodes:
            if node not in pos:
                raise ValueError(f"pos has no position for node {node!r}.")
        at = {
            v: np.array(pos[node], dtype=float) for v, node in enumerate(source.nodes)
        }
    if probabilities is True:
        probabilities = members_of(G, dag_is_itself=True).edge_probabilities(False)
    points = np.array(list(at.values()) or [(0.0, 0.0)])
    if ax is None:
        fitted = np.clip(_INCHES_PER_EDGE * np.ptp(points, axis=0) + 1, 2, 20)
        pyplot = require("matplotlib.pyplot", "draw")
        _, ax = pyplot.subplots(figsize=None if pos else fitted, layout="constrained")

    tint = {
        v: _TINTS[i % len(_TINTS)]
        for i, component in enumerate(graph.undirected.components())
        for v in component
    }
    boxes = []
    for v, node in enumerate(source.nodes):
        box = {"boxstyle": "round,pad=0.35", "fc": tint.get(v, "white"), "ec": _INK}
        text = ax.text(
            *at[v],
            str(node),
            ha="center",
            va="center",
            bbox=box,
            zorder=3,
            parse_math=False,
        )
        boxes.append(text.get_bbox_patch())
    for v, u in graph.parents.pairs():
        # Drawn after the labels, whose boxes have a size only once they are drawn.
        arrow = {
            "arrowstyle": "-|>",
            "color": _INK,
            "patchA": boxes[u],
            "patchB": boxes[v],
        }
        ax.annotate(
            "", at[v], at[u], arrowprops={**arrow, "mutation_scale": 14}, zorder=4
        )
    edges = [(u, v) for u, v in graph.skeleton().pairs() if u < v]
    segments = np.array([(at[u], at[v]) for u, v in edges])
    for i, (u, v) in enumerate(edges):
        if graph.undirected.contains(u, v):
            xs, ys = segments[i].T
            ax.plot(xs, ys, color=tint[u], lw=9, solid_capstyle="round", zorder=1)
            ax.plot(xs, ys, color=_INK, lw=1, zorder=2)
            if probabilities:
                share = float(probabilities[*source.labels([u, v])])
                _mark_share(ax, at[u], at[v], _clear_spot(segments, i), share)

    ax.update_datalim(points)
    ax.margins(0.12)
    ax.autoscale_view()
    ax.set_axis_off()
    return ax


def _clear_spot(segments: Any, i: int) -> Any:
    """A point near the middle of one segment that the others do not cross."""
    starts, spans = segments[:, 0], segments[:, 1] - segments[:, 0]
    spots = starts[i] + np.outer([0.5, 0.42, 0.58, 0.34, 0.66], spans[i])
    offsets = spots[:, None] - starts
    squares = np.maximum((spans**2).sum(axis=1), 1e-300)
    along = np.clip((offsets * spans).sum(axis=2) / squares, 0, 1)
    gaps = np.linalg.norm(offsets - along[:, :, None] * spans, axis=2)
    # This much room is enough, and then the first spot, the middle, wins.
    gaps[:, i] = 0.15 * np.median(squares) ** 0.5
    return spots[gaps.min(axis=1).argmax()]


def _mark_share(ax: Any, start: Any, end: Any, spot: Any, share: float) -> None:
    """Write along an edge how often it points the likelier way."""
    if tuple(end) < tuple(start):
        start, end, share = end, start, 1 - share
    if share == 0.5:
        label = "50%"
    else:
        label = f"{_percent(share)} →" if share > 0.5 else f"← {_percent(1 - share)}"
    dx, dy = end - start
    ax.text(
        *spot,
        label,
        rotation=math.degrees(math.atan2(dy, dx)),
        transform_rotates_text=True,
        rotation_mode="anchor",
        ha="center",
        va="center",
        fontsize=7,
        bbox={"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none"},
        zorder=2.5,
    )
