"""A layout with straight edges, for where Graphviz cannot help."""

from __future__ import annotations

import math
from typing import Any

import networkx as nx
import numpy as np

from .._support._extras import require
from ._picture import Edge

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
    """In linear time: the two main axes of the distances to a few nodes."""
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
