"""A picture of a partially directed graph."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import Any

import numpy as np

from .._classes._meaning import members_of
from .._support._extras import require
from ..adapters._graphviz import Edge, Point, Routes, route
from ..adapters._labelled import LabelledGraph, read
from ..adapters._records import Graph, Node
from ..core._base._graph import PDAG
from ..core._base._validation import probability
from ._layout import clear_spot, straight_layout

_TINTS = ("#cfe3f7", "#fde2c4", "#d3eccf", "#e7d9f2", "#f9d4d8", "#f3efc0", "#cdeceb")
_INK = "#30343b"
_INCHES_PER_EDGE = 1.25
_MOST_INCHES = 40
# In points, as are all lengths of a layout by Graphviz.
_FONT = 10
_SHARE_FONT = 8
_SHARE_BOX = (40, 13)
_MARGIN = 8
_ARROWS = "→↗↑↖←↙↓↘"
# Two shares that were rounded to whole percents can be off by this much together.
_ROUNDING = 0.0100001

Shares = dict[Edge, float]


def draw(
    G: Graph,
    *,
    pos: Mapping[Node, Any] | Sequence[Any] | None = None,
    ax: Any = None,
    probabilities: bool | Mapping[tuple[Node, Node], Any] = False,
    undecided: bool = False,
) -> Any:
    """Draw arcs as arrows and undirected edges as lines, tinted by component.

    This needs the extra ``draw``. Graphviz routes the edges around the nodes. The
    edges are straight without pygraphviz, with `pos`, beyond 1,500 nodes and edges, or
    if Graphviz takes over 20 seconds.

    Parameters
    ----------
    G : graph, MEC or Extensions
    pos : dict or igraph.Layout, optional
        The (x, y) of each node. A layout or a list goes by node order.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure that fits the graph.
    probabilities : bool or dict
        Mark each undirected edge with its likelier direction and that direction's
        share of the extensions of G. A dictionary gives your own probability for each
        arc; unless those of an edge add up to 1, both are shown.
    undecided : bool
        Show only the nodes that have an undirected edge, and the edges among them.

    Returns
    -------
    matplotlib.axes.Axes
    """
    source = read(G)
    graph = source.graph
    shown = [v for v in range(graph.n) if not undecided or graph.undirected.degree(v)]
    graph, nodes = graph.induced(shown), source.labels(shown)
    names = list(map(str, nodes))
    if probabilities is True:
        probabilities = members_of(G, dag_is_itself=True).edge_probabilities(False)
    shares = {} if probabilities is False else _given(source, shown, probabilities)

    routes = None
    if pos is None:
        routes = route(graph, _boxes(names), _share_box(shares) if shares else None)
    if routes is not None:
        return _draw_routed(ax, graph, names, routes, shares)
    at = straight_layout(graph) if pos is None else _positions(source, shown, pos)
    points = np.array([at[v] for v in range(graph.n)] or [(0.0, 0.0)])
    fitted = np.clip(_INCHES_PER_EDGE * np.ptp(points, axis=0) + 1, 2, 20)
    ax = ax or _new_axes(fitted if pos is None else None)
    edges = [(u, v) for v, u in graph.parents.pairs()]
    edges += [(u, v) for u, v in graph.undirected.pairs() if u < v]
    segments = np.array([(points[u], points[v]) for u, v in edges])
    _draw_graph(ax, graph, names, points, dict(zip(edges, segments, strict=True)))
    for i, edge in enumerate(edges):
        if shown_shares := _worth_showing(shares, edge):
            start, end = segments[i]
            _mark_shares(ax, start, end, clear_spot(segments, i), shown_shares)
    ax.update_datalim(points)
    ax.margins(0.12)
    ax.autoscale_view()
    return ax


def _given(source: LabelledGraph, shown: list[int], probabilities: Any) -> Shares:
    """The caller's probabilities on the undirected edges, by position in `shown`."""
    if probabilities is None:
        return {}
    if not hasattr(probabilities, "items"):
        raise TypeError(
            "probabilities must be True, or a dictionary from arcs (u, v) to numbers, "
            f"not {type(probabilities).__name__}."
        )
    position = {v: i for i, v in enumerate(shown)}
    skeleton = source.graph.skeleton()
    shares = {}
    for arc, share in probabilities.items():
        if not isinstance(arc, tuple) or len(arc) != 2:
            raise ValueError(f"The keys of probabilities are arcs (u, v), not {arc!r}.")
        u, v = map(source.vertex, arc)
        name = f"The probability of {arc[0]!r} -> {arc[1]!r}"
        share = probability(share, name)
        if share and not skeleton.contains(u, v):
            raise ValueError(f"{name} is {share:g}, but the graph has no such edge.")
        if source.graph.undirected.contains(u, v):
            shares[position[u], position[v]] = share
            both = share + shares.get((position[v], position[u]), 0)
            if both > 1 + _ROUNDING:
                raise ValueError(f"{name} and that of its reverse add up to {both:g}.")
    return shares


def _new_axes(inches: Any) -> Any:
    pyplot = require("matplotlib.pyplot", "draw")
    return pyplot.subplots(figsize=inches, layout="constrained")[1]


def _positions(source: LabelledGraph, shown: list[int], pos: Any) -> dict[int, Any]:
    if not hasattr(pos, "keys"):
        if len(pos) != source.graph.n:
            raise ValueError(
                f"pos has {len(pos)} positions for {source.graph.n} nodes."
            )
        pos = dict(zip(source.nodes, pos, strict=True))
    for node in source.labels(shown):
        if node not in pos:
            raise ValueError(f"pos has no position for node {node!r}.")
    return dict(enumerate(np.array(pos[x], dtype=float) for x in source.labels(shown)))


def _boxes(names: list[str]) -> list[Point]:
    """The room that each name takes, with its frame."""
    font = require("matplotlib.font_manager", "draw").FontProperties(size=_FONT)
    measure = require("matplotlib.textpath", "draw").text_to_path
    boxes = []
    for name in names:
        lines = name.split("\n")
        widths = [
            measure.get_text_width_height_descent(x, font, False)[0] for x in lines
        ]
        boxes.append(
            (1.05 * max(widths) + 1.4 * _FONT, (1.2 * len(lines) + 1.2) * _FONT)
        )
    return boxes


def _draw_graph(
    ax: Any, graph: PDAG, names: list[str], points: Any, paths: Mapping[Edge, Any]
) -> None:
    tint = {
        v: _TINTS[i % len(_TINTS)]
        for i, component in enumerate(graph.undirected.components())
        for v in component
    }
    boxes = []
    for v, name in enumerate(names):
        box = {"boxstyle": "round,pad=0.35", "fc": tint.get(v, "white"), "ec": _INK}
        text = ax.text(
            *points[v],
            name,
            ha="center",
            va="center",
            bbox=box,
            zorder=3,
            parse_math=False,
        )
        boxes.append(text.get_bbox_patch())
    for (u, v), path in paths.items():
        if graph.undirected.contains(u, v):
            xs, ys = np.transpose(path)
            ax.plot(xs, ys, color=tint[u], lw=7, solid_capstyle="round", zorder=1)
            ax.plot(xs, ys, color=_INK, lw=1, zorder=2)
            continue
        arrow = {
            "arrowstyle": "-|>",
            "color": _INK,
            "mutation_scale": 14,
            "shrinkA": 0,
            "shrinkB": 1,
        }
        if len(path) > 2:
            arrow["connectionstyle"] = _artists().Along(path, ax.transData)
        # Drawn after the labels, whose boxes have a size only once they are drawn.
        arrow.update(patchA=boxes[u], patchB=boxes[v])
        ax.annotate("", tuple(points[v]), tuple(points[u]), arrowprops=arrow, zorder=4)
    ax.set_axis_off()


def _artists() -> Any:
    """Imported on use, since it needs matplotlib."""
    return import_module("._artists", __package__)


def _draw_routed(
    ax: Any, graph: PDAG, names: list[str], routes: Routes, shares: Shares
) -> Any:
    size = np.add(routes.size, 2 * _MARGIN)
    ax = ax or _new_axes(size / max(72, size.max() / _MOST_INCHES) + 0.1)
    texts, lines = len(ax.texts), len(ax.lines)
    _draw_graph(ax, graph, names, routes.nodes, routes.paths)
    for text in ax.texts[texts:]:
        text.set_fontsize(_FONT)
    for edge, spot in routes.labels.items():
        path = np.array(routes.paths[edge])
        label = _shares_beside(path, spot, _worth_showing(shares, edge))
        ax.text(
            spot[0] - _SHARE_BOX[0] / 2 + 5,
            spot[1],
            label,
            va="center",
            fontsize=_SHARE_FONT,
        )
    ax.set(
        xlim=(-_MARGIN, size[0] - _MARGIN),
        ylim=(-_MARGIN, size[1] - _MARGIN),
        aspect="equal",
    )
    ax.add_artist(_artists().ToScale(ax.texts[texts:], ax.lines[lines:]))
    return ax


def _worth_showing(shares: Shares, edge: Edge) -> dict[int, float]:
    """The shares along the edge (1) and against it (−1), or the even one (0).

    Where the two add up to 1, the larger says it all.
    """
    arcs = {1: edge, -1: edge[::-1]}
    given = {way: shares[arc] for way, arc in arcs.items() if arc in shares}
    if len(given) < 2 or not math.isclose(sum(given.values()), 1):
        return given
    if given[1] == given[-1]:
        return {0: given[1]}
    likelier = max(given, key=given.__getitem__)
    return {likelier: given[likelier]}


def _share_box(shares: Shares) -> Point:
    lines = max(len(_worth_showing(shares, edge)) for edge in shares)
    return _SHARE_BOX[0], _SHARE_BOX[1] * lines


def _shares_beside(path: Any, spot: Point, shares: dict[int, float]) -> str:
    """Each share, with an arrow along the edge at `spot`."""
    i = int(np.linalg.norm(path - spot, axis=1).argmin())
    dx, dy = path[min(i + 2, len(path) - 1)] - path[max(i - 2, 0)]
    eighths = round(math.atan2(dy, dx) / (math.pi / 4))
    arrows = {0: "", 1: _ARROWS[eighths % 8], -1: _ARROWS[(eighths + 4) % 8]}
    return "\n".join(arrows[way] + _percent(share) for way, share in shares.items())


def _percent(share: float) -> str:
    text = f"{share:.0%}"
    if text == "0%" and share > 0:
        return "<1%"
    return ">99%" if text == "100%" and share < 1 else text


def _mark_shares(
    ax: Any, start: Any, end: Any, spot: Any, shares: dict[int, float]
) -> None:
    """Write along an edge how often it points each way."""
    if tuple(end) < tuple(start):
        start, end, shares = end, start, {-way: x for way, x in shares.items()}
    forms = {-1: "← {}", 0: "{}", 1: "{} →"}
    label = "  ".join(
        forms[way].format(_percent(shares[way])) for way in sorted(shares)
    )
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
