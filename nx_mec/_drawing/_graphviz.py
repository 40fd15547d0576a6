"""Graphviz places the nodes of a graph, and routes its edges around them."""

from __future__ import annotations

import math
import subprocess
import sys
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from ._picture import Edge, Point

# Beyond this, the layout takes minutes and the picture shows nothing.
_MOST_EDGES = 1500
QUICK_EDGES = 80
_MOST_SECONDS = 20
_STEPS_PER_CURVE = 16
# A layout that is wider than a page, in points, gets at least this height per width.
_PAGE_WIDTH = 600
_FLATTEST = 0.4
_LAYOUT_PROGRAM = """
import sys, pygraphviz
A = pygraphviz.AGraph(string=sys.stdin.read())
A.layout("dot")
print(A.string())
"""


class Routes(NamedTuple):
    """A layout in typographic points, with y upwards.

    Attributes
    ----------
    size
        The width and height of the picture.
    nodes
        The centre of each vertex.
    paths
        For each edge, its way from centre to centre.
    """

    size: Point
    nodes: Any
    paths: dict[Edge, Any]

    def spread(self, factors: Point) -> Routes:
        """A layout with more room across and down, for nodes of unchanged size."""
        size = self.size[0] * factors[0], self.size[1] * factors[1]
        paths = {edge: path * factors for edge, path in self.paths.items()}
        return Routes(size, self.nodes * factors, paths)


def route(boxes: list[Point], edges: list[Edge], has_labels: bool) -> Routes | None:
    """Lay out nodes of these sizes; None if Graphviz is missing or too slow.

    The edges lead down, as far as cycles allow.
    """
    if not 0 < len(boxes) + len(edges) <= _MOST_EDGES:
        return None
    try:
        pygraphviz = import_module("pygraphviz")
    except ImportError:
        return None
    A = pygraphviz.AGraph(directed=True, nodesep=0.22, ranksep=0.4)
    A.graph_attr.update(pack=8, packmode="array")
    A.node_attr.update(shape="box", fixedsize="true", label="")
    A.edge_attr.update(dir="none")
    if has_labels:
        # On a rank between those of the nodes, all edges run apart.
        A.graph_attr.update(nodesep=0.26, ranksep=0.34, pack=8)
        A.edge_attr.update(minlen=2)
        # An edge that passes a node needs room for its label there.
        boxes = [(width + 20, height) for width, height in boxes]
    for v, (width, height) in enumerate(boxes):
        A.add_node(v, width=f"{width / 72:.3f}", height=f"{height / 72:.3f}")
    A.add_edges_from(edges)
    if len(edges) <= QUICK_EDGES:
        A.layout("dot")
    elif text := _laid_out_elsewhere(A.string()):
        A = pygraphviz.AGraph(string=text)
    else:
        return None

    nodes = [_point(A.get_node(v).attr["pos"]) for v in range(len(boxes))]
    paths = {}
    for edge in A.edges():
        u, v = int(edge[0]), int(edge[1])
        controls = [_point(text) for text in (edge.attr["pos"] or "").split()]
        paths[u, v] = np.array(_path(nodes[u], controls, nodes[v]))
    return framed(np.array(nodes), np.array(boxes), paths)


def framed(nodes: Any, boxes: Any, paths: dict[Edge, Any]) -> Routes:
    """Move a layout to the origin, and pull the ranks of a flat one apart."""
    width, height = np.ptp(np.vstack([nodes, *paths.values()]), axis=0)
    is_flat = width > _PAGE_WIDTH and bool(paths) and height < _FLATTEST * width
    stretch = (1, _FLATTEST * width / height if is_flat else 1)
    nodes = nodes * stretch
    paths = {edge: path * stretch for edge, path in paths.items()}
    covered = np.vstack([nodes - boxes / 2, nodes + boxes / 2, *paths.values()])
    corner = covered.min(axis=0)
    width, height = np.ptp(covered, axis=0)
    paths = {edge: path - corner for edge, path in paths.items()}
    return Routes((width, height), nodes - corner, paths)


def _laid_out_elsewhere(dot: str) -> str | None:
    """Run Graphviz in a process of its own, since nothing else can stop it."""
    try:
        return subprocess.check_output(
            [sys.executable, "-P", "-c", _LAYOUT_PROGRAM],
            input=dot,
            text=True,
            stderr=subprocess.DEVNULL,
            timeout=_MOST_SECONDS,
        )
    except (OSError, subprocess.SubprocessError):
        return None


def _point(text: str) -> Point:
    x, y = text.split(",")
    return float(x), float(y)


def _path(start: Point, controls: list[Point], end: Point) -> list[Point]:
    """Points along Bézier curves, or only the ends where they are all but straight."""
    t = np.linspace(0, 1, _STEPS_PER_CURVE + 1)[:, None]
    weights = np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    curves = [weights @ controls[i : i + 4] for i in range(0, len(controls) - 3, 3)]
    points = np.vstack([start, *curves, end])
    (dx, dy), offsets = points[-1] - points[0], points - points[0]
    if np.abs(offsets @ [dy, -dx]).max() < 1.5 * math.hypot(dx, dy):
        return [start, end]
    return [(x, y) for x, y in points.tolist()]
