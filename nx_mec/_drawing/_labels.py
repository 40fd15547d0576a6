"""Places for labels on their edges, clear of other edges, nodes and labels."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ._picture import Edge, Point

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
    """From the start to each point."""
    return np.append(0, np.linalg.norm(np.diff(path, axis=0), axis=1).cumsum())


def _along(path: Any, shares: Any) -> Any:
    lengths = _lengths(path)
    wanted = np.multiply(shares, lengths[-1])
    return np.column_stack([np.interp(wanted, lengths, axis) for axis in path.T])
