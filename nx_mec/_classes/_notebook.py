"""A set of DAGs as a notebook shows it."""

from __future__ import annotations

import html
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._support._html import html_table
from ..adapters._graphviz import QUICK_EDGES, Point, route
from ..adapters._records import Node
from ..core._base._graph import PDAG

_MOST_NODES = 40
# A monospaced font of 11 points.
_LETTER_WIDTH = 6.7


def html_of(caption: str, graph: PDAG, nodes: list[Node]) -> str:
    """A picture of a small graph, and else a table of the undirected edges."""
    names = list(map(str, nodes))
    boxes = [(_LETTER_WIDTH * len(name) + 12, 20.0) for name in names]
    is_small = graph.n <= _MOST_NODES and graph.skeleton().size <= 2 * QUICK_EDGES
    routes = route(graph, boxes) if is_small else None
    if routes is None:
        edges = ((names[u], names[v]) for u, v in graph.undirected.pairs() if u < v)
        return html_table(
            caption, ["undirected", "edge"], edges, graph.undirected.size // 2
        )

    width, height = routes.size
    shapes = [
        _edge(path, boxes[v], graph.undirected.contains(u, v))
        for (u, v), path in routes.paths.items()
    ]
    for (x, y), (w, h), name in zip(routes.nodes, boxes, names, strict=True):
        shapes.append(
            f'<rect x="{x - w / 2:.1f}" y="{-y - h / 2:.1f}" width="{w:.1f}" '
            f'height="{h}" rx="5" fill="white" stroke="gray"/>'
            f'<text x="{x}" y="{4 - y:.1f}" fill="black">{html.escape(name)}</text>'
        )
    return (
        f'<p>{html.escape(caption)}</p><svg xmlns="http://www.w3.org/2000/svg" '
        f'viewBox="-2 {-height - 2} {width + 4} {height + 4}" width="{width}pt" '
        'style="max-width:100%;max-height:30em" font-family="monospace" font-size="11" '
        f'text-anchor="middle">{"".join(shapes)}</svg>'
    )


def _edge(path: list[Point], box: Point, is_undirected: bool) -> str:
    """A line, with a head where an arc meets the `box` of its end."""
    points = np.array(path) * (1, -1)
    style = 'stroke="#4c8fd0" stroke-width="2.5"' if is_undirected else 'stroke="gray"'
    line = f'<polyline points="{_listed(points)}" fill="none" {style}/>'
    if is_undirected:
        return line
    # The last step leads from the rim, or from further away, to the centre.
    back = points[-2] - points[-1]
    tip = points[-1] + back / (2 * np.abs(back) / box).max()
    along = points[max(len(points) - 4, 0)] - tip
    along *= 7 / np.linalg.norm(along)
    across = along[::-1] * (0.4, -0.4)
    head = [tip, tip + along + across, tip + along - across]
    return f'{line}<polygon points="{_listed(head)}" fill="gray"/>'


def _listed(points: Iterable[Any]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
