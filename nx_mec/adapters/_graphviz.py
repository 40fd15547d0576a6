"""Graphviz places the nodes of a graph, and routes its edges around them."""

from __future__ import annotations

import math
import subprocess
import sys
from importlib import import_module
from typing import NamedTuple

import numpy as np

from ..core._base._graph import PDAG
from ..core._chordal._search import Search
from ..core._pdag._extension import try_extension

# Beyond this, the layout takes minutes and the picture shows nothing.
_MOST_EDGES = 1500
QUICK_EDGES = 80
_MOST_SECONDS = 20
_STEPS_PER_CURVE = 12
_LAYOUT_PROGRAM = """
import sys, pygraphviz
A = pygraphviz.AGraph(string=sys.stdin.read())
A.layout("dot")
print(A.string())
"""

Point = tuple[float, float]
Edge = tuple[int, int]


class Routes(NamedTuple):
    """A layout in typographic points, with y upwards.

    Attributes
    ----------
    size
        The width and height of the picture.
    nodes
        The centre of each vertex.
    paths
        For each arc, and each undirected edge one way, its way from centre to centre.
    labels
        The centre of each label of an edge.
    """

    size: Point
    nodes: list[Point]
    paths: dict[Edge, list[Point]]
    labels: dict[Edge, Point]


def route(
    graph: PDAG, boxes: list[Point], label_box: Point | None = None
) -> Routes | None:
    """Lay out nodes of these sizes; None if Graphviz is missing or too slow.

    With a `label_box`, each undirected edge gets that much room beside it.
    """
    if not 0 < graph.n + graph.parents.size + graph.undirected.size // 2 <= _MOST_EDGES:
        return None
    try:
        pygraphviz = import_module("pygraphviz")
    except ImportError:
        return None
    # Arcs point down. So do undirected edges, as one member would have them.
    order = try_extension(graph)
    lines = graph.undirected.earlier(
        Search(graph.undirected).order if order is None else order
    )
    A = pygraphviz.AGraph(directed=True, nodesep=0.22, ranksep=0.4)
    # Packing sets many components in rows, but loses the places of labels.
    if label_box is None:
        A.graph_attr.update(pack=8, packmode="array")
    A.node_attr.update(shape="box", fixedsize="true", label="")
    A.edge_attr.update(dir="none")
    for v, (width, height) in enumerate(boxes):
        A.add_node(v, width=f"{width / 72:.3f}", height=f"{height / 72:.3f}")
    A.add_edges_from((u, v) for v, u in graph.parents.pairs())
    room = {} if label_box is None else {"label": _spacer(*label_box)}
    A.add_edges_from(((u, v) for v, u in lines.pairs()), **room)
    if A.number_of_edges() <= QUICK_EDGES:
        A.layout("dot")
    elif text := _laid_out_elsewhere(A.string()):
        A = pygraphviz.AGraph(string=text)
    else:
        return None

    nodes = [_point(A.get_node(v).attr["pos"]) for v in range(graph.n)]
    paths, labels = {}, {}
    for edge in A.edges():
        u, v = int(edge[0]), int(edge[1])
        controls = [_point(text) for text in (edge.attr["pos"] or "").split()]
        paths[u, v] = _path(nodes[u], controls, nodes[v])
        if edge.attr["lp"]:
            labels[u, v] = _point(edge.attr["lp"])
    *_, width, height = map(float, A.graph_attr["bb"].split(","))
    return Routes((width, height), nodes, paths, labels)


def _laid_out_elsewhere(dot: str) -> str | None:
    """In a process of its own, since nothing else can stop Graphviz."""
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


def _spacer(width: float, height: float) -> str:
    """An empty label of a fixed size, since Graphviz's fonts are not ours."""
    cell = f'<td fixedsize="true" width="{width:.0f}" height="{height:.0f}"></td>'
    return (
        f'<<table border="0" cellspacing="0" cellpadding="0"><tr>{cell}</tr></table>>'
    )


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
