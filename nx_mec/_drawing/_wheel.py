"""A layout with a hub in the middle, since its edges would run together in ranks."""

from __future__ import annotations

import math
from collections import Counter
from itertools import chain

import networkx as nx
import numpy as np

from ._graphviz import Routes, framed
from ._picture import Edge, Picture, Point

_FEWEST_SPOKES = 10
# With more nodes that the hub does not reach, most edges would crowd around the rim.
_LEAST_SHARE = 2 / 3
# In points, as are all lengths here.
_SHORTEST_SPOKE = 110
_GAP = 12
_RISE = 20
_LEAN = 0.1
_STEPS_PER_BOW = 60


def hub_of(picture: Picture) -> int | None:
    """The vertex of the focus that is joined to most of the picture, if that is big."""
    degree = Counter(chain(*picture.pens))
    least = max(_FEWEST_SPOKES, _LEAST_SHARE * len(picture.nodes))
    hubs = [v for v in sorted(picture.focus) if degree[v] >= least]
    return max(hubs, key=degree.__getitem__, default=None)


def wheel(hub: int, boxes: list[Point], edges: list[Edge]) -> Routes:
    """The hub's edges are spokes, and all others bow around the outside of the rim."""
    rim = nx.empty_graph(len(boxes))
    rim.add_edges_from(edges)
    rim.remove_node(hub)
    # From the end of a path, so that joined nodes mostly sit side by side.
    place: dict[int, int] = {}
    for start in sorted(rim, key=rim.degree):
        if start not in place:
            for v in nx.dfs_preorder_nodes(rim, start):
                place[v] = len(place)
    n, widest = len(place), max(math.hypot(*box) for box in boxes)
    step = math.tau / n
    radius = max((widest + _GAP) / step, _SHORTEST_SPOKE + widest)
    nodes = np.zeros((len(boxes), 2))
    for v, i in place.items():
        nodes[v] = radius * math.sin(i * step), radius * math.cos(i * step)

    half_turn = np.linspace(0, math.pi, _STEPS_PER_BOW)
    paths = {}
    for u, v in edges:
        if hub in (u, v):
            paths[u, v] = nodes[[u, v]]
            continue
        span = (place[v] - place[u] + n // 2) % n - n // 2
        # Longer bows rise higher, so that they pass over the shorter ones.
        rise = widest / 2 + _RISE * (abs(span) ** 0.75 - 0.5)
        # Shorter ones lean more, so that the bows of a node do not share an arrowhead.
        lean = np.sign(span) * _LEAN * np.sin(2 * half_turn)
        angle = step * (place[u] + span * (1 - np.cos(half_turn)) / 2 + lean)
        distance = radius + rise * np.sin(half_turn)
        paths[u, v] = (distance * [np.sin(angle), np.cos(angle)]).T
    return framed(nodes, np.array(boxes), paths)
