"""Places for nodes where Graphviz cannot help, and for labels on their edges."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from .._support._extras import require
from ._picture import Edge, Point

# Kamada and Kawai's layout keeps, and moves by, all distances.
_MOST_EXACT = 300
_LANDMARKS = 30


def straight_layout(n: int, edges: list[Edge]) -> Any:
    """Lay out each connected part with edges about 1 long, and set them in rows."""
    require("scipy", "draw")
    skeleton = nx.empty_graph(n)
    skeleton.add_edges_from(edges)
    position = np.zeros((n, 2))
    row_width = 1.6 * math.sqrt(n)
    x = y = row_height = 0.0
    for part in sorted(nx.connected_components(skeleton), key=len, reverse=True):
        piece = skeleton.subgraph(part).copy()
        lay_out = _by_landmarks if len(part) > _MOST_EXACT else _by_all_distances
        points = lay_out(piece)
        # Turn the long side of the part to lie flat.
        points = points @ np.linalg.svd(np.cov(points.T, bias=True))[2].T
        points -= points.min(axis=0)
        width, height = points.max(axis=0) + 0.8
        if x and x + width > row_width:
            x, y, row_height = 0.0, y - row_height, 0.0
        position[list(piece)] = points * (1, -1) + (x, y)
        x, row_height = x + width, max(row_height, height)
    return position


def _by_all_distances(piece: nx.Graph[int]) -> Any:
    if len(piece) == 1:
        return np.zeros((1, 2))
    at = nx.kamada_kawai_layout(piece)
    lengths = [np.linalg.norm(at[u] - at[v]) for u, v in piece.edges]
    return np.array([at[v] for v in piece]) / np.median(lengths)


def _by_landmarks(piece: nx.Graph[int]) -> Any:
    """A layout in linear time, by the two main axes of distances to a few nodes."""
    nodes = list(piece)
    landmarks = nodes[:: len(nodes) // _LANDMARKS]
    rows = [nx.single_source_shortest_path_length(piece, v) for v in landmarks]
    squares = np.array([[row[v] for row in rows] for v in nodes]) ** 2.0
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    axes, weights, _ = np.linalg.svd(squares, full_matrices=False)
    points = axes[:, :2] * np.sqrt(weights[:2])
    # Nodes with the same distances would hide each other.
    points += np.random.default_rng(0).normal(0, points.std() / 8, points.shape)
    # Its edges are long, so the nodes need more room than edges of 1 would give.
    return points * (math.sqrt(len(nodes)) / 2 / points.std(axis=0).max())


# A label that finds no room tries again in smaller type.
READABLE = 0.85
_SCALES = (1.0, READABLE, 0.62)
# Shares of an edge's length, from its middle outwards.
_STOPS = 0.5 + np.array(sorted(range(-22, 23), key=abs)) / 50
# In points, as are all lengths here.
_ROOM_FOR_HEADS = 7
_CELL = 1.5
_MOST_CELLS_ACROSS = 2500


class Spot(NamedTuple):
    """The centre of a label, the angle of its edge there, and the scale of its type."""

    centre: Any
    angle: float
    scale: float


class _Sheet:
    """A grid that counts what covers each of its cells."""

    def __init__(self, points: Any) -> None:
        self._corner = points.min(axis=0)
        extent = np.ptp(points, axis=0)
        self.cell = max(_CELL, extent.max() / _MOST_CELLS_ACROSS)
        self._counts = np.zeros((extent // self.cell).astype(int) + 2, np.int32)

    def cover_path(self, path: Any, count: int) -> None:
        steps = np.linspace(0, 1, int(_lengths(path)[-1] / self.cell) + 2)
        cells = (_along(path, steps) - self._corner) / self.cell
        self._counts[tuple(cells.astype(int).T)] += count

    def under(self, centre: Any, size: Any) -> Any:
        """A view of the cells that a box touches."""
        (x, y), (width, height) = centre - self._corner, size
        columns, rows = (
            slice(
                max(int((middle - side / 2) / self.cell), 0),
                int((middle + side / 2) / self.cell) + 1,
            )
            for middle, side in ((x, width), (y, height))
        )
        return self._counts[columns, rows]


def place_labels(
    nodes: Any,
    boxes: list[Point],
    paths: Mapping[Edge, Any],
    sizes: Mapping[Edge, Point],
) -> dict[Edge, Spot]:
    """A spot for each label of these `sizes`, but none where its edge has no room."""
    if not sizes:
        return {}
    sheet = _Sheet(np.vstack([nodes, *paths.values()]))
    for centre, box in zip(nodes, boxes, strict=True):
        sheet.under(centre, np.add(box, 2 * _ROOM_FOR_HEADS))[:] += 1
    for path in paths.values():
        sheet.cover_path(path, 1)
    spots = {}
    # Short edges have the least choice.
    for edge in sorted(sizes, key=lambda edge: _lengths(paths[edge])[-1]):
        sheet.cover_path(paths[edge], -1)
        if spot := _claim_spot(sheet, paths[edge], np.array(sizes[edge])):
            spots[edge] = spot
        sheet.cover_path(paths[edge], 1)
    return spots


def _claim_spot(sheet: _Sheet, path: Any, size: Any) -> Spot | None:
    centres = _along(path, _STOPS)
    for scale in _SCALES:
        for stop, centre in zip(_STOPS, centres, strict=True):
            cells = sheet.under(centre, size * scale)
            if not cells.any():
                cells += 1
                before, after = _along(path, [stop - 0.02, stop + 0.02])
                dx, dy = after - before
                return Spot(centre, math.atan2(dy, dx), scale)
    return None


def _lengths(path: Any) -> Any:
    """The length of a path from its start to each of its points."""
    return np.append(0, np.linalg.norm(np.diff(path, axis=0), axis=1).cumsum())


def _along(path: Any, shares: Any) -> Any:
    lengths = _lengths(path)
    wanted = np.multiply(shares, lengths[-1])
    return np.column_stack([np.interp(wanted, lengths, axis) for axis in path.T])
