"""Paints a `Picture` with matplotlib. Lengths are in typographic points."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from importlib.util import find_spec
from typing import Any

import numpy as np

from .._support._extras import require
from .._support._messages import counted
from ._graphviz import Routes, route
from ._layout import READABLE, Spot, place_labels, straight_layout
from ._picture import INK, Edge, Picture, Point
from ._wheel import hub_of, wheel

_INCHES_PER_EDGE = 1.25
_INCHES_PER_LABELLED_EDGE = 1.9
_MOST_INCHES = 40
_LABELS_IN_PLAIN_FIGURE = 8
_SPREADS = ((1, 1), (1.15, 1.05), (1.3, 1.15), (1.6, 1.3), (2, 1.7))
_FONT = 10
_SHARE_FONT = 8
_FOCUS_FRAME = 3
# Room for half a label on the outermost edge.
_MARGIN = 16


def render(
    picture: Picture, points: Any, ax: Any, new_figure: Callable[..., Any]
) -> Any:
    """Paint on `ax`, or on a new figure, with the nodes at `points` unless None."""
    boxes = [_box(str(node)) for node in picture.nodes]
    edges = list(picture.pens)
    routes, lacks_graphviz = None, False
    if points is None and (hub := hub_of(picture)) is not None:
        routes = wheel(hub, boxes, edges)
    elif points is None:
        routes = route(boxes, edges, bool(picture.shares))
        lacks_graphviz = find_spec("pygraphviz") is None
    inches = None
    if routes is not None:
        routes, spots = _with_room_for_labels(picture, boxes, routes)
        size = np.add(routes.size, 2 * _MARGIN)
        inches = size / max(72, size.max() / _MOST_INCHES) + 0.1
    elif points is None:
        points = straight_layout(len(boxes), edges)
        step = _INCHES_PER_LABELLED_EDGE if picture.shares else _INCHES_PER_EDGE
        inches = np.clip(step * np.ptp(points, axis=0) + 1, 2, 20) if boxes else (2, 2)
    elif len(picture.shares) > _LABELS_IN_PLAIN_FIGURE:
        growth = (len(picture.shares) / _LABELS_IN_PLAIN_FIGURE) ** 0.5
        inches = np.multiply((6.4, 4.8), min(growth, 3))

    is_ours = ax is None
    if is_ours:
        ax = new_figure(figsize=inches, layout="constrained").subplots()
    ax.set_axis_off()
    if routes is None:
        spots = _paint_straight(ax, picture, boxes, points)
    else:
        _paint_routed(ax, picture, routes, spots)
    legend, notes = picture.legend_of_drawn(spots), list(picture.notes)
    if missing := len(picture.shares) - len(spots):
        notes.append(f"No room for {counted(missing, 'label')}")
        if lacks_graphviz:
            notes.append("Install pygraphviz for a clearer layout")
    if legend or notes:
        _matplotlib_parts().add_legend(ax, legend, notes, is_ours)
    return ax


def _matplotlib_parts() -> Any:
    """The module `_artists`, loaded on use since it imports matplotlib."""
    from . import _artists

    return _artists


def _text_size(text: str, size: float) -> Point:
    font = require("matplotlib.font_manager", "draw").FontProperties(size=size)
    measure = require("matplotlib.textpath", "draw").text_to_path
    lines = text.split("\n")
    widths = [measure.get_text_width_height_descent(x, font, False)[0] for x in lines]
    return 1.05 * max(widths), 1.2 * size * len(lines)


def _box(name: str) -> Point:
    """The room that a name takes, with its frame."""
    width, height = _text_size(name, _FONT)
    return width + 1.4 * _FONT, height + 1.2 * _FONT


def _label(picture: Picture, edge: Edge, angle: float) -> str:
    return "\n".join(share.text(angle) for share in picture.shares[edge])


def _label_sizes(picture: Picture) -> dict[Edge, Point]:
    """The size of each edge's label, with a rim that keeps other edges away."""
    texts = {edge: _label(picture, edge, 0) for edge in picture.shares}
    sizes = {text: _text_size(text, _SHARE_FONT) for text in set(texts.values())}
    return {edge: (sizes[x][0] + 5, sizes[x][1] + 5) for edge, x in texts.items()}


def _with_room_for_labels(
    picture: Picture, boxes: list[Point], tight: Routes
) -> tuple[Routes, dict[Edge, Spot]]:
    """Spread a layout until all labels fit and are easy to read, if they ever do."""
    sizes = _label_sizes(picture)
    for factors in _SPREADS:
        routes = tight.spread(factors)
        spots = place_labels(routes.nodes, boxes, routes.paths, sizes)
        if sum(spot.scale >= READABLE for spot in spots.values()) == len(sizes):
            break
    return routes, spots


def _paint_routed(
    ax: Any, picture: Picture, routes: Routes, spots: dict[Edge, Spot]
) -> None:
    texts, lines = len(ax.texts), len(ax.lines)
    _paint(ax, picture, routes.nodes, routes.paths, spots, _FONT)
    width, height = routes.size
    ax.set(
        xlim=(-_MARGIN, width + _MARGIN),
        ylim=(-_MARGIN, height + _MARGIN),
        aspect="equal",
    )
    to_scale = _matplotlib_parts().ToScale
    ax.add_artist(to_scale(ax.texts[texts:], ax.lines[lines:]))


def _paint_straight(
    ax: Any, picture: Picture, boxes: list[Point], points: Any
) -> dict[Edge, Spot]:
    ax.update_datalim(points)
    ax.margins(0.12)
    ax.autoscale_view()
    spots = {}
    if picture.shares:
        # The caller's units may be any, and labels need room on the page.
        pixels = ax.figure.dpi / 72
        on_page = ax.transData.transform(points) / pixels
        segments = {edge: on_page[list(edge)] for edge in picture.pens}
        found = place_labels(on_page, boxes, segments, _label_sizes(picture))
        back = ax.transData.inverted().transform
        spots = {
            e: x._replace(centre=back(x.centre * pixels)) for e, x in found.items()
        }
    paths = {edge: points[list(edge)] for edge in picture.pens}
    _paint(ax, picture, points, paths, spots, None)
    return spots


def _paint(
    ax: Any,
    picture: Picture,
    points: Any,
    paths: Mapping[Edge, Any],
    spots: Mapping[Edge, Spot],
    font: float | None,
) -> None:
    centred = {"ha": "center", "va": "center", "parse_math": False}
    frames = []
    for v, node in enumerate(picture.nodes):
        tint = picture.tints.get(v, "white")
        box: dict[str, Any] = {"boxstyle": "round,pad=0.35", "fc": tint, "ec": INK}
        if v in picture.focus:
            box["lw"] = _FOCUS_FRAME
        text = ax.text(
            *points[v], str(node), color="k", size=font, bbox=box, zorder=3, **centred
        )
        frames.append(text.get_bbox_patch())
    for u, v in sorted(paths, key=lambda edge: picture.pens[edge].is_on_top):
        pen, path = picture.pens[u, v], paths[u, v]
        if not pen.has_head:
            if pen.halo:
                ax.plot(*path.T, color=pen.halo, lw=7, solid_capstyle="round", zorder=1)
            ax.plot(*path.T, color=pen.color, lw=pen.width, zorder=2)
            continue
        arrow = {
            "arrowstyle": "-|>",
            "color": pen.color,
            "linewidth": pen.width,
            "joinstyle": "miter",
            "capstyle": "butt",
            "mutation_scale": 13,
            "shrinkA": 0,
            "shrinkB": 1,
        }
        if len(path) > 2:
            along = _matplotlib_parts().Along
            arrow["connectionstyle"] = along(path, ax.transData)
        # Drawn after the names, whose frames have a size only once they are drawn.
        arrow.update(patchA=frames[u], patchB=frames[v])
        ax.annotate("", tuple(points[v]), tuple(points[u]), arrowprops=arrow, zorder=4)
    for edge, (centre, angle, scale) in spots.items():
        ax.text(
            *centre,
            _label(picture, edge, angle),
            color="k",
            size=_SHARE_FONT * scale,
            bbox={"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none"},
            zorder=5,
            **centred,
        )
